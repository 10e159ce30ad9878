//! Nodes that hold other nodes.

use kairos_runtime::FaultKind;

kairos_runtime::kairos_node! {
    node accumulate(amount: u8) returns (sum: u8)
    states Only(init);
    transitions Only: to Only { sum := sum + amount; }
    end

    node cascade(amount: u8, parts: u8) returns (share: u8)
    instances
        speed = accumulate(amount);
        distance = accumulate(speed.sum);
    states Only(init);
    transitions Only: to Only when distance.sum > 1 { share := distance.sum / parts; }
    end
}

#[test]
fn instances_tick_in_order_before_the_guards() {
    let mut cascade = Cascade::new();
    assert_eq!([1, 1, 1, 0].map(|amount| cascade.step(CascadeInputs { amount, parts: 1 }).share), [0, 3, 6, 9]);
}

#[test]
fn a_fault_anywhere_leaves_every_instance_as_it_was() {
    let mut cascade = Cascade::new();
    cascade.step(CascadeInputs { amount: 100, parts: 1 });
    let before = cascade.clone();
    for (amount, parts, kind) in
        [(200, 1, FaultKind::Overflow), (100, 1, FaultKind::Overflow), (1, 0, FaultKind::DivisionByZero)]
    {
        assert_eq!(cascade.try_step(CascadeInputs { amount, parts }).unwrap_err().kind(), kind);
        assert_eq!(cascade, before);
    }
}

#[test]
fn a_parent_holds_its_instances_and_no_copy_of_their_outputs() {
    assert_eq!(size_of::<Cascade>(), 2 * size_of::<Accumulate>() + size_of::<u8>());
}
