//! Names that mean something else to Rust, or to the generated code.

kairos_runtime::kairos_node! {
    type Option = Some | Self | fn | lower_case;

    #[kairos(monitor)]
    node self(r#type: i8, self: i8, crate: bool, gen: Option, Température: i8, inputs: i8)
    returns (loop: i8, super: bool, state: Option, value0: i8)
    locals state_: i8; Self_: bool;
    contracts requires async: X G (self >= pre(self));
    states Ok(init), None, super, struct;
    transitions
        Ok: to None { loop, super, state, value0 := r#type + self, crate, gen, Température - inputs; }
        None: to super { state := Self; state_ := 1; }
        super: to struct { state := fn; }
    end
}

kairos_runtime::kairos_node! {
    #[kairos(name = "Pump")]
    node p() returns ()
    states Only(init);
    transitions
    end
}

#[test]
fn keywords_and_unusual_letters_are_good_names() {
    let inputs =
        SelfInputs { r#type: 1, self_: 2, crate_: true, r#gen: Option::lower_case, Température: 9, inputs: 4 };
    let mut node = Self_::new();
    assert_eq!(node.step(inputs), SelfOutputs { r#loop: 3, super_: true, state: Option::lower_case, value0: 5 });
    assert_eq!((node.state(), node.step(inputs).state), (SelfState::None, Option::Self_));
    assert_eq!((node.state(), node.step(inputs).state), (SelfState::super_, Option::r#fn));
    assert_eq!((node.state(), SelfState::default()), (SelfState::r#struct, SelfState::Ok));

    let mut monitor = SelfMonitor::new();
    assert_eq!(monitor.check(&inputs), Ok(()));
    assert_eq!(monitor.check(&SelfInputs { self_: 1, ..inputs }).unwrap_err().name(), Some("async"));
}

#[test]
fn an_option_renames_every_type_of_a_node() {
    let mut pump = Pump::new();
    assert_eq!((pump.step(PumpInputs {}), pump.state()), (PumpOutputs {}, PumpState::Only));
}

kairos_runtime::kairos_node! {
    type Millivolts = u16;
    type Cells = [Millivolts; Side];
    type Side = Half;
    type Half = Left | Right;

    node pack(cells: Cells, side: Side) returns (chosen: Millivolts)
    states Only(init);
    transitions Only: to Only { chosen := cells[side]; }
    end
}

#[test]
fn an_alias_is_the_rust_type_that_it_names() {
    let cells: Cells = [3300_u16, Millivolts::MAX];
    let side: Half = Side::Right;
    assert_eq!(Pack::new().step(PackInputs { cells, side }).chosen, u16::MAX);
}
