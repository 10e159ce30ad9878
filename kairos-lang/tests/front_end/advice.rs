//! Following the help of an error gives a program that compiles.

use crate::{accept, code, ensures, refuse, sections};

/// `source` has one error, whose help spells out `right`. With that in place of `wrong`, it compiles.
#[track_caller]
fn mend(source: &str, wrong: &str, right: &str) {
    let errors = refuse(source);
    assert!(matches!(&errors[..], [error] if error.help.contains(&format!("`{right}`"))), "{source}\n{errors:#?}");
    assert!(source.contains(wrong));
    accept(&source.replacen(wrong, right, 1));
}

#[test]
fn trans_is_transitions() {
    for before in ["", "locals z: int;", "contracts ensures: G p;", "invariants in Run: r;", "predicate f() = p;"] {
        for first in ["Run: to Run;", "from Run: to Run;", ""] {
            let source = code("").replace("transitions Start: to Run {  }", &format!("{before} trans {first}"));
            mend(&source, "trans", "transitions");
        }
    }
    assert_eq!(refuse("node n() states S(init); trans S -> S; end")[0].help, "write `transitions`");
    accept("node n(trans: bool) locals t, u: int; states S(init), T; invariants in T: true; transitions end");
    accept(
        "node n() locals trans: bool; states S(init), trans; invariants in trans: trans; transitions trans: to S; end",
    );
}

#[test]
fn an_array_over_a_range_is_given_its_length() {
    for (wrong, right) in [
        ("v[0..3]: int", "v: [int; 4]"),
        ("v[1..=3]: bool", "v: [bool; 4]"),
        ("v[0..N]: u8", "v: [u8; N + 1]"),
        ("v[0..2 * N - 1]: u8", "v: [u8; 2 * N]"),
        ("v[0..1, 0..2]: int", "v: [[int; 3]; 2]"),
        ("v[0..1 * 0..2]: int", "v: [[int; 3]; 2]"),
        ("v[Gear * 0..2]: int", "v: [[int; 3]; Gear]"),
        ("v[0, 1, 2]: int", "v: [int; 3]"),
    ] {
        mend(&format!("const N: int = 3; {}", sections(&format!("locals {wrong};"))), wrong, right);
    }
    mend("node n(v[0..3]: int) states S(init); end", "v[0..3]: int", "v: [int; 4]");
}

#[test]
fn an_array_over_a_list_is_given_its_index_type() {
    for (wrong, right) in [
        ("v[Gear, Gear]: bool", "v[Gear * Gear]: bool"),
        ("v[Park, Low, High]: bool", "v[Gear]: bool"),
        ("v[2, 3]: bool", "v[2 * 3]: bool"),
    ] {
        mend(&sections(&format!("locals {wrong};")), wrong, right);
    }
    let source = "node n(occupied[A, B]: bool) contracts requires: G not occupied[B]; states S(init); end";
    let errors = refuse(source);
    assert_eq!(errors.len(), 1, "{errors:#?}");
    let spelt_out: Vec<&str> = errors[0].help.split('`').skip(1).step_by(2).collect();
    assert_eq!(spelt_out, ["type OccupiedIndex = A | B;", "occupied[OccupiedIndex]: bool"]);
    accept(&format!("{} {}", spelt_out[0], source.replace("occupied[A, B]: bool", spelt_out[1])));
}

#[test]
fn an_arrow_in_a_formula_is_an_implication() {
    for formula in ["G (p -> r)", "p -> G r", "G (x > 0 -> X r)", "G forall k in 0..=3: p -> buf[k] > 0"] {
        mend(&ensures(formula), "->", "=>");
    }
    mend(&sections("invariants in Run: r -> y > 0;"), "->", "=>");
    mend(&sections("observers o: bool = (p -> q) -> pre(o);"), "->", "=>");
    assert!(refuse(&code("y := 0 -> y + 1;"))[0].help.contains("only an observer"));
    accept(&sections("observers o: bool = p => q -> forall k in 0..=1: pre(o);"));
}

#[test]
fn other_advice_leads_to_no_second_error() {
    mend(&sections("ghosts g: [u8; 2];"), "[u8; 2]", "[int; 2]");
    mend(&sections("predicate f(v) = v; contracts ensures: G f(X p);").replace("f(v)", "f( v)"), " v", "v: Formula");
    let help = |source: String| refuse(&source).remove(0).help;
    assert!(help(code("b := p + a;")).contains("`as u8`"));
    assert!(help(code("y := x < 3;")).contains("`(...) as int`"));
    assert!(help(ensures("G p and pre(q) and pre_k(q, 2)")).contains("`X X (...)`"));
    assert!(!help(code("y := buf.len;")).contains("brackets"));
    assert!(!help(code("pree(x);")).contains("did you mean"));
    assert!(!help(crate::node("action step() { }", "r := steps();")).contains("did you mean"));
}
