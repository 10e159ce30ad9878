kairos_runtime::kairos_node! {
    node gate(x: i16) returns (y: i16)
    contracts ensures: G (x > 0 => within(30_000, during(500, y > 0)));
    states Idle(init), Busy;
    transitions Idle: to Busy { y := x; }
    end
}

fn main() {}
