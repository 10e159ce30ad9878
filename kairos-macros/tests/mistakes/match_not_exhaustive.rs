kairos_runtime::kairos_node! {
    type Gear = Park | Low | High;
    node gate(gear: Gear) returns (y: i16)
    states Idle(init), Busy;
    transitions Idle: to Busy { match gear with | Park { y := 0; } | Low { y := 1; } end; }
    end
}

fn main() {}
