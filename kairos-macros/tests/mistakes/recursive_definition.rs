kairos_runtime::kairos_node! {
    node gate(x: i16) returns (y: i16)
    predicate high() = x > 9 or high();
    states Idle(init), Busy;
    transitions Idle: to Busy when high() { y := x; }
    end
}

fn main() {}
