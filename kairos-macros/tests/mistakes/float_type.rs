kairos_runtime::kairos_node! {
    node gate(x: f32) returns (y: i16)
    states Idle(init), Busy;
    transitions Idle: to Busy { skip; }
    end
}

fn main() {}
