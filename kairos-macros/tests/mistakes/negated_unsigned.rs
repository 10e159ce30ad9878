kairos_runtime::kairos_node! {
    node gate(x: u8) returns (y: u8)
    states Idle(init), Busy;
    transitions Idle: to Busy { y := -x; }
    end
}

fn main() {}
