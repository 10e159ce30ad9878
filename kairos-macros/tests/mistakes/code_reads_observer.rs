kairos_runtime::kairos_node! {
    node gate(x: i16) returns (y: i16)
    observers total: int = x -> pre(total) + x;
    states Idle(init), Busy;
    transitions Idle: to Busy when total > 9 { y := x; }
    end
}

fn main() {}
