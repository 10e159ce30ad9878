//! The automata of clauses as users write them, and the words of their guards.

use std::path::Path;

use kairos_lang::automata::{Automaton, Target};

/// Each edge as `from -> to: guard`.
fn edges(formula: &str) -> Vec<String> {
    let source = format!(
        "node n(a: bool, b: bool, c: bool, d: bool, x: int) returns (y: bool)
         predicate hot() = x > 90;  predicate ready() = a and not b;
         contracts ensures: {formula};  states S(init);  transitions end"
    );
    let unit = kairos_lang::compile_source(Path::new("n.kairos"), source.as_bytes()).unwrap();
    let automaton = Automaton::new(&unit, unit.nodes[0].ensures[0].formula).unwrap();
    let mut lines = Vec::new();
    for (from, state) in automaton.states.iter().enumerate() {
        for edge in &state.edges {
            let to = if let Target::State(to) = edge.target { to.to_string() } else { "bad".to_owned() };
            lines.push(format!("{from} -> {to}: {}", automaton.guard_text(&unit, edge.guard)));
        }
    }
    lines.sort();
    lines
}

#[test]
fn a_formula_that_nothing_satisfies_starts_bad() {
    for formula in ["G false", "X X (a and not a)", "G a and X not a", "X (x == 1) and X (x != 1)"] {
        assert_eq!(edges(formula), [""; 0], "{formula}");
    }
}

#[test]
fn a_formula_that_everything_satisfies_never_goes_bad() {
    for formula in ["true", "G (a or not a)", "a W not a", "during(5, a) => within(3, a)"] {
        assert_eq!(edges(formula), ["0 -> 0: true"], "{formula}");
    }
}

#[test]
fn a_condition_without_time_stays_whole() {
    assert_eq!(
        edges("G (a and b => y or x > 3)"),
        ["0 -> 0: a and b => y or x > 3", "0 -> bad: not (a and b => y or x > 3)"]
    );
}

#[test]
fn predicates_keep_their_names() {
    let expected = [
        "0 -> 0: not ready()",
        "0 -> 1: ready()",
        "1 -> 0: not ready() and not hot()",
        "1 -> 1: ready() and not hot()",
        "1 -> bad: hot()",
    ];
    assert_eq!(edges("G (ready() => X not hot())"), expected);
}

#[test]
fn a_guard_that_spans_subformulas_is_factored() {
    let edges = edges("(a => (b => X y)) and (c => (d => X y))");
    assert!(edges.contains(&"0 -> 1: (a and b) or (c and d)".to_owned()), "{edges:?}");
}

#[test]
fn an_equation_and_its_negation_are_one_atom() {
    let edges = edges("G (x == 1 => X (x != 1))");
    assert_eq!(edges, ["0 -> 0: x != 1", "0 -> 1: x == 1", "1 -> 0: x != 1", "1 -> bad: x == 1"]);
}
