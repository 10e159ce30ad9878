kairos_runtime::kairos_node! {
    node gate(self: bool, self_: bool) returns (y: i16)
    states Idle(init), Busy;
    transitions Idle: to Busy { skip; }
    end
}

fn main() {}
