kairos_runtime::kairos_node! {
    node gate(x: i16) returns (y: i16)
    observers
        early: int = late -> late;
        late: int = 0 -> pre(late) + 1;
    states Idle(init), Busy;
    transitions Idle: to Busy { y := x; }
    end
}

fn main() {}
