kairos_runtime::kairos_node! {
    node gate(x: i16) returns (y: i16)
    ghosts rounds: int;
    states Idle(init), Busy;
    transitions Idle: to Busy when rounds > 9 { y := x; }
    end
}

fn main() {}
