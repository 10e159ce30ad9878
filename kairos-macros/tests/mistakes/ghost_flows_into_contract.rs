kairos_runtime::kairos_node! {
    node gate(x: i16) returns (y: i16)
    ghosts rounds: int;
    contracts ensures: G (rounds >= 0);
    states Idle(init), Busy;
    transitions Idle: to Busy { y := x; }
    end
}

fn main() {}
