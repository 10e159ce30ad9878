kairos_runtime::kairos_node! {
    node gate(speed: i16) returns (y: i16)
    states Idle(init), Busy;
    transitions Idle: to Busy { y := sped; }
    end
}

fn main() {}
