kairos_runtime::kairos_node! {
    node gate(x: i16) returns (y: i16)
    locals x: bool;
    states Idle(init), Busy;
    transitions Idle: to Busy { skip; }
    end
}

fn main() {}
