kairos_runtime::kairos_node! {
    const LIMIT: i16 = 30;
    node gate(x: i16) returns (y: i16)
    states Idle(init), Busy;
    transitions Idle: to Busy { y := x; }
    end
}

fn main() {
    let _ = LIMIT;
}
