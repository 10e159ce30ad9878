//! The expansion means the same, and draws no warning, wherever it stands.
#![deny(warnings, clippy::pedantic)]

#[path = "nodes/shadowed.rs"]
mod shadowed;

use self::shadowed::{Lane, Shadowed, ShadowedInputs, ShadowedMonitor};

#[test]
fn shadowed_names_do_not_reach_the_expansion() {
    let inputs = ShadowedInputs { lane: Lane::Far, level: 17, count: 5 };
    let outputs = Shadowed::new().step(inputs);
    assert_eq!((outputs.levels, outputs.log[5], outputs.busy), ([0, 2], 8, true));
    assert_eq!(ShadowedMonitor::new().check(&inputs), Ok(()));
}

#[test]
fn a_node_can_stand_inside_a_function() {
    kairos_runtime::kairos_node! {
        type Edge = Flat | Rising;

        #[derive(serde::Serialize)]
        node detector(level: bool) returns (edge: Edge)
        locals last: bool;
        states Only(init);
        transitions Only: to Only { edge, last := if level and not last then Rising else Flat end, level; }
        end
    }
    let mut detector = Detector::new();
    assert_eq!([true, true].map(|level| detector.step(DetectorInputs { level }).edge), [Edge::Rising, Edge::Flat]);
}

kairos_runtime::kairos_node! {
    /// Every tick ends in the same way, and the last two transitions can never be taken.
    node tallying(on: bool, by: u8) returns (total: u8, seen: bool)
    action add() { total := total.wrapping_add(by); }
    action subtract() { total := total.wrapping_sub(by); }
    states Only(init);
    transitions Only:
        to Only when on { seen := true; add(); }
        to Only { add(); }
        to Only when seen { subtract(); }
        to Only { subtract(); }
    end
}

#[test]
fn an_ending_that_all_transitions_share_leaves_no_unreachable_code() {
    let mut node = Tallying::new();
    assert_eq!([false, true].map(|on| node.step(TallyingInputs { on, by: 3 }).total), [3, 6]);
}

use kairos_runtime as renamed;

mod relative {
    kairos_runtime::kairos_node! {
        #[kairos(crate = super::renamed)]
        node echo(x: u8) returns (y: u8) states Only(init); transitions Only: to Only { y := x; } end
    }
}

#[no_implicit_prelude]
mod bare {
    ::kairos_runtime::kairos_node! { import "nodes/workout.kairos"; }
}

#[test]
fn the_runtime_can_have_another_path_and_the_prelude_can_be_absent() {
    assert_eq!(relative::Echo::new().step(relative::EchoInputs { x: 4 }).y, 4);
    assert_eq!(bare::Counter::new().step(bare::CounterInputs { step: 4 }).count, 4);
}
