kairos_runtime::kairos_node! {
    node gate(x: int) returns (y: int)
    states Idle(init), Busy;
    transitions Idle: to Busy { y := x.saturating_add(1); }
    end
}

fn main() {}
