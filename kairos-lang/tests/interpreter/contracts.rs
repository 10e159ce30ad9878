//! History, observers, and when each kind of clause breaks.

use kairos_lang::core::Unit;
use kairos_lang::interpreter::Breach::{Ensures, Invariant, Requires};

use crate::{Rig, compile};

/// A node that copies its input, with `sections` added.
fn copier(sections: &str) -> Unit {
    compile(&format!(
        "node n(x: int) returns (y: int) {sections} states S(init); transitions S: to S {{ y := 100 / x * 0 + x; }} end"
    ))
}

#[test]
fn observers_run_in_order_after_the_body_and_on_idle_ticks() {
    let unit = compile(
        "node n(x: int) returns (y: int)
         observers sum: int = y -> pre(sum) + y; twice: int init { twice := -1; } step { twice := 2 * sum; }
         states S(init); transitions S: to S when x > 0 { y := x; } end",
    );
    assert_eq!(Rig::new(&unit).series("twice", &[1, 0, 5, 0]), [-1, 4, 14, 24]);
}

#[test]
fn history_reaches_back_as_far_as_it_is_asked() {
    for back in [1, 2, 3, 4, 5, 8, 9] {
        let ahead = "X ".repeat(back);
        let unit =
            copier(&format!("contracts ensures: {ahead} G (y == pre_k(x, {back}) + {back} and x == pre(y) + 1);"));
        let inputs: Vec<i128> = (1..40).chain([7]).collect();
        assert_eq!(Rig::new(&unit).breaches(&inputs), [(39, Ensures(0))], "{back} ticks back");
    }
}

#[test]
fn arrays_have_history_too() {
    let unit = compile(
        "node n(x: int) returns (row: [int; 2]) contracts ensures: X X G (row[1] == pre(row[0]) and row != pre_k(row, 2));
         states S(init); transitions S: to S { row := [x, row[0]]; } end",
    );
    assert_eq!(Rig::new(&unit).breaches(&[1, 2, 3, 4, 3, 4]), [(5, Ensures(0))]);
}

#[test]
fn a_clause_is_listed_on_the_tick_that_first_breaks_it() {
    let unit = copier(
        "contracts requires: G x < 9; ensures: y == 1; ensures: G (y == 2 => within(2, y == 3)); ensures: G y < 9;",
    );
    let breaches = Rig::new(&unit).breaches(&[1, 2, 1, 3, 2, 1, 1, 9, 9]);
    assert_eq!(breaches, [(6, Ensures(1)), (7, Requires(0)), (7, Ensures(2))]);
}

#[test]
fn a_guarantee_that_nothing_can_keep_breaks_on_tick_zero() {
    assert_eq!(Rig::new(&copier("contracts ensures: X X G false;")).breaches(&[1, 1, 1]), [(0, Ensures(0))]);
}

#[test]
fn assumptions_are_judged_on_a_tick_that_faults_and_guarantees_are_not() {
    let unit = copier("contracts requires: G x != 0; ensures: G x != 0; ensures: G (x == 1 => X x == 2);");
    assert_eq!(Rig::new(&unit).breaches(&[1, 0, 2]), [(1, Requires(0))]);
}

#[test]
fn assumptions_that_are_lost_together_blame_one_clause() {
    let unit = copier(
        "contracts requires: G (x == 1 => X x == 2); requires: G (x == 1 => X not (x == 2)); requires: G x < 9;",
    );
    assert_eq!(Rig::new(&unit).breaches(&[3, 1]), [(1, Requires(0))]);
    assert_eq!(Rig::new(&unit).breaches(&[3, 9, 3]), [(1, Requires(2))]);
}

#[test]
fn an_invariant_is_judged_in_the_new_state_and_read_from_the_next_tick() {
    let unit = compile(
        "node n(x: int) returns (y: int) states A(init), B, C;
         invariants in {B, C}: y == pre(y) and y == pre(x); in C: pre_k(x, 2) < y;
         transitions A: to B { y := x; } B: to C { y := x; } C: to C when x > 0 { y := x; } end",
    );
    let breaches = Rig::new(&unit).breaches(&[-5, 6, 6, 7, 0]);
    assert_eq!(breaches, [(2, Invariant(1)), (4, Invariant(0)), (4, Invariant(1))]);
}
