kairos_runtime::kairos_node! {
    node gate(x: i16) returns (y: i16)
    states Idle(init), Busy;
    transitions Idle: to Busy { y := 40000; }
    end
}

fn main() {}
