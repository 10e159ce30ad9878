kairos_runtime::kairos_node! {
    node gate(x: u8) returns (y: i16)
    states Idle(init), Busy;
    transitions Idle: to Busy { y := y + x; }
    end
}

fn main() {}
