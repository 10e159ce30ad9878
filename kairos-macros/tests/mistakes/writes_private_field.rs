kairos_runtime::kairos_node! {
    node gate(x: i16) returns (y: i16)
    locals count: u8;
    states Idle(init), Busy;
    transitions Idle: to Busy { y := x; }
    end
}

fn main() {
    let mut gate = Gate::new();
    gate.y = 7;
    gate.count = 1;
    gate.state = GateState::Busy;
}
