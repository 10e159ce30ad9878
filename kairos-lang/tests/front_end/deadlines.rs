//! The contracts whose long deadlines get timers, at any length.

use kairos_lang::automata::Automaton;
use kairos_lang::core::NodeId;
use kairos_lang::interpreter::{Breach, Machine};

use crate::accept;

/// The timers of each automaton that watches `clause`, in which `N` and `M` are constants.
fn timers(clause: &str, n: u32, m: u32) -> Vec<usize> {
    let unit = accept(&format!(
        "import \"kairos/patterns\"; const N: u32 = {n}; const M: u32 = {m};
         node n(a: bool, b: bool, c: bool, row: [bool; 16]) contracts {clause}; states S(init); end"
    ));
    let node = &unit.nodes[0];
    let count = |(_, part)| {
        let automaton = Automaton::new(&unit, part).unwrap();
        assert!(automaton.is_prompt && automaton.states.len() < 100, "{clause}");
        automaton.timers.len()
    };
    [node.assumptions(), node.guarantees()].concat().into_iter().map(count).collect()
}

#[track_caller]
fn assert_timers(clause: &str, expected: &[usize]) {
    for (n, m) in [(100, 300), (30_000, 3_600_000), (4_000_000_000, 100)] {
        assert_eq!(timers(clause, n, m), expected, "{clause}, with {n} and {m}");
    }
}

#[test]
fn the_library_patterns() {
    for kind in ["ensures", "requires"] {
        assert_timers(&format!("{kind}: responds(a, b, N)"), &[1]);
        assert_timers(&format!("{kind}: debounces(a, b, N)"), &[0, 0, 1, 1, 1, 1]);
        assert_timers(&format!("{kind}: min_on_time(a, N) and min_off_time(a, M)"), &[1, 1, 1]);
    }
}

#[test]
fn deadlines_under_other_operators() {
    for formula in [
        "G within(N, a)",
        "G (a => X during(N, b))",
        "G (a => not within(N, b))",
        "G (within(N, a) => b)",
        "G (during(N, a) => within(N, b))",
        "(a => within(N, b)) W c",
        "c R (a => during(N, b))",
        "G (a => within(N, X b))",
        "G (a => within(N, b W c))",
        "G (a => exists k in 0..=15: within(N, row[k]))",
        "within(N, a)",
    ] {
        let timers = timers(&format!("ensures: {formula}"), u32::MAX, 0);
        assert!(timers.len() == 1 && (1..=2).contains(&timers[0]), "{formula}: {timers:?}");
    }
    assert_timers("ensures: forall k in 0..=15: G (row[k] => within(N + k, a))", &[1; 16]);
}

#[test]
fn two_deadlines_in_one_automaton() {
    for formula in [
        "G (during(N, a) => within(M, b))",
        "within(N, during(M, a))",
        "during(N, a => within(M, b))",
        "G (c => during(N, a => within(M, b)))",
        "G (a => within(N, b) or within(M, c))",
        "(during(N, not a) and within(N + 1, a)) or b",
    ] {
        assert_timers(&format!("ensures: {formula}"), &[2]);
    }
}

#[test]
fn deadlines_that_begin_on_every_tick_and_do_not_imply_each_other() {
    for formula in ["G (during(N, a) => during(M, b))", "G (within(N, a) => within(M, b))", "G within(N, during(M, a))"]
    {
        for (n, m) in [(30_000, 3_600_000), (3_600_000, 30_000), (3_600_000, 5), (u32::MAX, u32::MAX)] {
            let timers = timers(&format!("ensures: {formula}"), n, m);
            assert!(timers.len() == 1 && timers[0] <= 4, "{formula}, with {n} and {m}: {timers:?}");
        }
    }
}

#[test]
fn a_short_stay_within_a_long_deadline() {
    assert_timers("ensures: G (a => within(N, during(3, b)))", &[3]);
}

#[test]
fn assumptions_that_cannot_doom_each_other_are_judged_apart() {
    assert_timers("requires: G within(N, a); requires: G (a => X during(N - 1, not a))", &[1, 1]);
    assert_timers("requires: responds(a, c, N); requires: responds(b, c, M)", &[1, 1]);
}

#[test]
fn assumptions_that_doom_each_other_whatever_the_timers_say_are_judged_together() {
    assert_timers("requires: G (a => X b); requires: G (c => X not b); requires: responds(a, c, N)", &[0, 0, 1, 1]);
}

#[test]
fn deadlines_too_long_to_unfold_do_not_hide_that_other_assumptions_doom_each_other() {
    // The short clauses share no atom with the long ones, and then they share `d`.
    for atom in ["b", "d"] {
        let unit = accept(&format!(
            "node n(a, b, c, d, e: bool) contracts
               requires: G (c => within(100000, d)); requires: G (e => during(100001, not d));
               requires: G (a => X {atom}); requires: G (a => X not {atom});
             states S(init); end"
        ));
        let mut machine = Machine::new(&unit, NodeId::new(0)).unwrap();
        assert_eq!(machine.step(&[0; 5]).breaches, [], "{atom}");
        assert_eq!(machine.step(&[1, 0, 0, 0, 0]).breaches, [Breach::Requires(0)], "{atom}");
    }
}
