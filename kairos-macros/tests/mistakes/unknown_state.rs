kairos_runtime::kairos_node! {
    node gate(x: i16) returns (y: i16)
    states Idle(init), Buzy;
    transitions Idle: to Busy { y := x; }
    end
}

fn main() {}
