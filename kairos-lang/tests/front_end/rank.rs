//! Which meaning a name takes when several files are loaded together.

use kairos_lang::core::{ExprId, Unit};

use crate::imports::compile;

const PATTERNS: &str = "import \"kairos/patterns\";";
const HELPERS: &str = "import \"helpers\";";

/// The file `user` has a node and `imports`. `helpers` is loaded in any case.
fn load(helpers: &str, imports: &str, sections: &str) -> Unit {
    let node =
        format!("{imports} node n(a, b: bool, x: int) returns (y: int, r: bool) states S(init), T; {sections} end");
    let root = "import \"user\"; import \"helpers\";";
    compile(&[("root", root), ("user", &node), ("helpers", helpers), ("middle", HELPERS)])
        .unwrap_or_else(|failure| panic!("{sections}: {:#?}", failure.errors))
}

fn meaning(helpers: &str, imports: &str, formula: &str) -> String {
    let unit = load(helpers, imports, &format!("contracts ensures: {formula};"));
    unit.expr_text(unit.nodes[0].ensures[0].formula)
}

#[test]
fn a_pattern_ranks_below_an_imported_item_and_above_a_stranger() {
    let meaning = |imports: &str| meaning("function exclusive(p, q: bool): bool = p;", imports, "exclusive(a, b)");
    assert_eq!(meaning(PATTERNS), "G not (a and b)");
    assert_eq!(meaning(&format!("{PATTERNS} {HELPERS}")), "exclusive(a, b)");
    assert_eq!(meaning(&format!("{PATTERNS} import \"middle\";")), "exclusive(a, b)");
    assert_eq!(meaning(""), "exclusive(a, b)");
}

#[test]
fn a_stranger_captures_no_operator_in_a_formula() {
    for (helpers, formula) in [
        ("function next(p: bool): bool = p;", "G (a => next(r))"),
        ("function next(n: int): int = n;", "G (next(y) == x)"),
        ("spec def always(p: Formula) = p;", "always(a => r)"),
        ("function G(p: bool): bool = p;", "G (a => r)"),
        ("function prev(n: int): int = n;", "X G (y == prev(x))"),
        ("function pre(n: int): int = n;", "X G (y == pre(x))"),
        ("function within(n: int, p: bool): bool = p;", "G within(2, r)"),
        ("const G: int = 9;", "G -x < 0"),
        ("type Axis = X | Y;", "G X [r]"),
    ] {
        assert_eq!(meaning(helpers, "", formula), meaning("", "", formula), "{helpers}");
    }
    assert_eq!(meaning("function next(p: bool): bool = p;", HELPERS, "G next(r)"), "G next(r)");
}

#[test]
fn a_stranger_is_meant_where_the_operator_cannot_be() {
    let next = "function next(n: int): int = n + 1; function always(p, q: bool): bool = p;";
    assert_eq!(meaning(next, "", "G (y == next(x))"), "G y == next(x)");
    assert_eq!(meaning(next, "", "G always(a, b)"), "G always(a, b)");
    let exclusive = "function exclusive(p: bool): bool = p;";
    let unit = load(exclusive, PATTERNS, "contracts ensures: G exclusive(a);");
    assert!(unit.warnings[0].message.contains("replaces the pattern"));
    load(next, "", "locals v: [int; 9]; action set(inout n: int) { n := 1; } transitions S: to T { set(v[next(1)]); }");
}

#[test]
fn one_predicate_reads_as_code_in_a_guard_and_as_a_formula_in_a_contract() {
    let sections =
        "predicate p() = next(r); contracts ensures: G p(); invariants in T: p(); transitions S: to T when p();";
    let unit = load("function next(p: bool): bool = p;", "", sections);
    let node = &unit.nodes[0];
    let op = |id: ExprId| unit[id].op;
    assert!(op(unit[node.ensures[0].formula].args[0]).is_temporal());
    assert!(!op(node.invariants[0].clause.formula).is_temporal());
    assert!(!op(node.states[0].transitions[0].guard.as_ref().unwrap().0).is_temporal());
}

#[test]
fn a_newer_word_ranks_last_and_draws_no_warning() {
    for imports in ["", HELPERS] {
        let unit = load("function initially(p: bool): bool = not p;", imports, "contracts ensures: G initially(a);");
        assert_eq!(unit.expr_text(unit.nodes[0].ensures[0].formula), "G initially(a)");
        assert_eq!(unit.warnings, []);
    }
    crate::accept("spec def both(initially) = initially(true, false);");
}

#[test]
fn own_constants_and_variants_come_before_a_strangers_enum() {
    let unit = load("type N = One | Two;", "const N: int = 3;", "locals v: [bool; N];");
    assert_eq!(unit[unit.nodes[0].locals[0]].ty.cells(), 3);
    assert_eq!(meaning("type Far = Off | Up;", "type Near = On | Off;", "G (x == Off as int)"), "G x == 1");
}

#[test]
fn only_what_a_file_can_see_is_shadowed_in_it() {
    assert_eq!(load("const x: int = 1; function latches(p: bool): bool = p;", PATTERNS, "").warnings, []);
    assert_eq!(load("const x: int = 1;", HELPERS, "").warnings.len(), 1);
}
