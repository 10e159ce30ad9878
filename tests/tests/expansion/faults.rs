//! What a fault says, and what it leaves behind.

use kairos_runtime::{FaultKind, Node};

const FIRST_LINE: u32 = line!();
kairos_runtime::kairos_node! {
    node ledger(slot: u8, amount: u8) returns (total: u8, entries: [u8; 16])
    states Empty(init), Used;
    transitions
        Empty: to Used { entries[slot], total := amount, 250; }
        Used: to Empty {
            entries[slot] := amount;
            entries[slot] := entries[slot] / 2;
            total := total + amount;
        }
    end

    node square(n: int) returns (area: int)
    states Only(init);
    transitions Only: to Only { area := n * n; }
    end
}

fn used_ledger() -> Ledger {
    let mut ledger = Ledger::new();
    ledger.step(LedgerInputs { slot: 3, amount: 9 });
    ledger
}

#[test]
fn a_fault_names_its_kind_and_line() {
    let fault = used_ledger().try_step(LedgerInputs { slot: 3, amount: 6 }).unwrap_err();
    let line = FIRST_LINE + 9;
    assert_eq!((fault.kind(), fault.line()), (FaultKind::Overflow, line));
    assert_eq!(format!("{fault:?}"), format!("Fault {{ kind: Overflow, line: {line} }}"));
    assert_eq!(Box::<dyn std::error::Error>::from(fault).to_string(), format!("overflow on line {line}"));
}

#[test]
fn a_fault_undoes_the_writes_before_it() {
    let mut ledger = used_ledger();
    assert!(ledger.try_step(LedgerInputs { slot: 3, amount: 6 }).is_err());
    assert_eq!(ledger, used_ledger());
    let outputs = ledger.step(LedgerInputs { slot: 4, amount: 5 });
    assert_eq!((outputs.total, &outputs.entries[3..5], ledger.state()), (255, &[9, 2][..], LedgerState::Empty));
}

#[test]
fn a_simultaneous_assignment_that_faults_writes_nothing() {
    let mut ledger = Ledger::new();
    let fault = ledger.try_step(LedgerInputs { slot: 16, amount: 1 }).unwrap_err();
    assert_eq!((fault.kind(), ledger), (FaultKind::IndexOutOfBounds, Ledger::default()));
}

#[test]
fn an_int_is_a_checked_i64() {
    assert_eq!(Square::new().step(SquareInputs { n: -3_000_000_000 }).area, 9_000_000_000_000_000_000);
    assert_eq!(Square::new().try_step(SquareInputs { n: 4_000_000_000 }).unwrap_err().kind(), FaultKind::Overflow);
}

#[test]
#[should_panic(expected = "index out of bounds on line")]
fn step_panics_on_a_fault() {
    Ledger::new().step(LedgerInputs { slot: 99, amount: 0 });
}

#[test]
fn generic_code_steps_any_node() {
    fn once<N: Node>(mut node: N, inputs: N::Inputs) -> (N::Outputs, N::State) {
        (node.step(inputs), node.state())
    }
    const START: Square = Square::new();
    assert_eq!(once(START, SquareInputs { n: 3 }), (SquareOutputs { area: 9 }, SquareState::Only));
}
