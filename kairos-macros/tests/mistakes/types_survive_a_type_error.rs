kairos_runtime::kairos_node! {
    type Gear = Park | Low;

    #[kairos(monitor)]
    node gate(x: i16, gear: Gear) returns (y: i16)
    states Idle(init), Busy;
    transitions Idle: to Busy { y := gear; }
    end
}

fn main() {
    let mut gate = Gate::new();
    let inputs = GateInputs { x: 1, gear: Gear::Low };
    let _: Result<(), kairos_runtime::Violation> = GateMonitor::new().check(&inputs);
    let _: i16 = gate.step(inputs).y;
    let _: Result<GateOutputs, kairos_runtime::Fault> = gate.try_step(inputs);
    assert_eq!(gate.state(), GateState::Busy);
}
