//! The premises that a guarantee records for the verifier.

use crate::{accept, sections};

/// Each premise as `text [through use]: case, case`.
fn premises(definitions: &str, formula: &str) -> Vec<String> {
    let node = sections(&format!("{definitions} contracts ensures: {formula};"));
    let unit = accept(&format!("import \"kairos/patterns\";\n{node}"));
    let show = |premise: &kairos_lang::core::Premise| {
        let through = premise.through.as_ref().map_or_else(String::new, |call| format!(" through {call}"));
        let cases: Vec<String> = premise.cases.iter().map(|&case| unit.expr_text(case)).collect();
        format!("{}{through}: {}", premise.text, cases.join(", "))
    };
    unit.nodes[0].ensures[0].premises.iter().map(show).collect()
}

#[test]
fn each_written_implication_has_one() {
    assert_eq!(premises("", "G (p => q => r) and G (X p => r)"), ["q: q", "p: p", "X p: X p"]);
    assert_eq!(premises("", "X G pre(p => r)"), ["p: pre(p)"]);
    assert_eq!(premises("", "G (if p then X q else r end)"), [""; 0]);
}

#[test]
fn the_values_of_a_quantifier_are_cases_of_one() {
    assert_eq!(premises("", "G forall k in 0..=1: x > k => r"), ["x > k: x > 0, x > 1"]);
    assert_eq!(premises("", "G forall k in 0..=1: k > 1 => r"), ["k > 1: false"]);
    assert_eq!(premises("", "G forall k in 0..=1: k > 0 => r"), [""; 0]);
    assert_eq!(premises("", "G forall k in 1..=0: p => r"), [""; 0]);
}

#[test]
fn each_use_of_a_definition_has_its_own() {
    let expected = ["trigger through responds(p, r, 1): p", "trigger through responds(q, r, 1): q"];
    assert_eq!(premises("", "responds(p, r, 1) and responds(q, r, 1)"), expected);
    let nested = "predicate one(c: bool) = c => r; predicate both() = one(p) and one(q); invariants in Run: true;";
    assert_eq!(premises(nested, "G both() and G both()"), ["c through both(): p", "c through both(): q"]);
    assert_eq!(premises("predicate drops(f: Formula) = r;", "G drops(p => q)"), [""; 0]);
}
