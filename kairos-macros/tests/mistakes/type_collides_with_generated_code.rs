kairos_runtime::kairos_node! {
    type __runtime = Open | Shut;
    node gate(x: i16) returns (y: i16)
    states Idle(init), Busy;
    transitions Idle: to Busy { y := x; }
    end
}

fn main() {}
