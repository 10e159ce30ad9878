kairos_runtime::kairos_node! {
    node gate(x: i16) returns (y: i16)
    locals z: i16;
    states Idle(init), Busy;
    transitions Idle: to Busy { y, z := x; }
    end
}

fn main() {}
