//! What accepted source expands to: its sites, the effect of its statements, and the parts of its clauses.

use kairos_lang::core::SiteKind::*;
use kairos_lang::core::{NodeId, Op, SiteKind, Stmt, Unit};
use kairos_lang::interpreter::Machine;

use crate::{accept, code, ensures, node, refuse, sections};

/// The sites that the code of the first transition reaches.
fn sites(unit: &Unit) -> Vec<(SiteKind, &str)> {
    let (mut roots, mut sites) = (Vec::new(), Vec::new());
    Stmt::walk(&unit.nodes[0].states[0].transitions[0].body, &mut |stmt| {
        roots.extend(stmt.exprs());
        if let Stmt::Assert(site, _) = stmt {
            sites.push(*site);
        }
    });
    sites.extend(unit.reachable(roots).into_iter().flat_map(|id| unit[id].sites.clone()));
    sites.sort();
    sites.dedup();
    sites.into_iter().map(|site| (unit[site].kind, unit[site].failure.as_str())).collect()
}

#[test]
fn code_has_a_site_wherever_it_can_go_wrong_and_nowhere_else() {
    let rows: &[(&str, &[SiteKind])] = &[
        ("b := a + 1;", &[Overflow]),
        ("y := x * x;", &[IntOverflow]),
        ("t := -s;", &[Overflow]),
        ("t := s.abs();", &[Overflow]),
        ("t := -i8::MIN;", &[Overflow]),
        ("b := u8::MAX + 1;", &[Overflow]),
        ("b := a / b;", &[DivisionByZero]),
        ("b := a / 0;", &[DivisionByZero]),
        ("y := 1 / 0;", &[DivisionByZero]),
        ("t := s % t;", &[DivisionByZero, Overflow]),
        ("y := x / y;", &[DivisionByZero, IntOverflow]),
        ("t := s / -1;", &[Overflow]),
        ("t := -128 % -1;", &[Overflow]),
        ("t := -128 / -1 / 2;", &[]),
        ("t := i8::MIN / -1;", &[Overflow]),
        ("t := 5 / s;", &[DivisionByZero]),
        ("t := s / 2 % -3;", &[]),
        ("b := w as u8;", &[LossyCast]),
        ("b := s as u8;", &[LossyCast]),
        ("r := x as i64 > 0;", &[LossyCast]),
        ("y := w as u64 as int;", &[IntOverflow]),
        ("y := w as i64 as int; b := p as u8; t := gear as i8;", &[]),
        ("b := a.clamp(b, 9);", &[CrossedBounds]),
        ("b := a.clamp(9, 1);", &[CrossedBounds]),
        ("b := a.clamp(1, 9).min(b).wrapping_mul(3).saturating_sub(b);", &[]),
        ("buf[a] := 0;", &[IndexOutOfBounds]),
        ("buf[3] := 0; open[gear] := p;", &[]),
        ("for k in 0..=4 { buf[k] := 0; }", &[IndexOutOfBounds]),
        ("for k in 0..=3 { b := k * 100; }", &[LossyCast]),
        ("for k in 0..=3 { y := y + k; }", &[IntOverflow]),
        ("match 1 / a with | _ { } end;", &[DivisionByZero]),
    ];
    for (body, expected) in rows {
        let unit = accept(&code(body));
        assert_eq!(sites(&unit).iter().map(|site| site.0).collect::<Vec<_>>(), *expected, "{body}");
    }
}

#[test]
fn sites_speak_in_the_words_of_the_source() {
    let source = node(
        "ghosts g: int; predicate big() = (a + b) > 9; action set() contracts requires: p; ensures: r; { r := big(); }",
        "set(); y := half(x); g := g / x + half(g);",
    );
    let unit = accept(&(source + " function half(n: int): int requires: n >= 0; = n / 2;"));
    assert_eq!(
        sites(&unit),
        [
            (Precondition, "this use of `set` does not meet its `requires` `p`"),
            (Postcondition, "`set` does not keep its `ensures` `r`"),
            (Overflow, "`a + b` overflows u8"),
            (Precondition, "`half(x)` does not meet the function's `requires`"),
        ]
    );
}

#[test]
fn a_predicate_keeps_its_sites_in_code_after_a_formula_has_used_it() {
    let unit =
        accept(&node("ghosts g: bool; predicate big() = a + b > 9;", "g := big(); if big() then r := true; end;"));
    assert_eq!(sites(&unit), [(Overflow, "`a + b` overflows u8")]);
}

/// The cells of all outputs after one tick.
fn run(outputs: &str, definitions: &str, body: &str) -> Vec<i128> {
    let unit = accept(&format!(
        "node n() returns ({outputs}) {definitions} states S(init); transitions S: to S {{ {body} }} end"
    ));
    let mut machine = Machine::new(&unit, NodeId(0)).unwrap();
    assert_eq!(machine.step(&[]).stop, None);
    unit.nodes[0].outputs.iter().flat_map(|&var| machine.value(var).to_vec()).collect()
}

#[test]
fn arguments_go_by_value_by_reference_or_by_name() {
    let actions = "action value(v: int) { a := 10; b := b + v; }
        action name(v) { a := 10; b := v; }
        action both(inout v: int, by: int) { a := 0; v := v + by; value(by + 1); }
        action apply(step) { step(a); }";
    let run = |body| run("a: int = 1, b: int, row: [int; 2]", actions, body);
    assert_eq!(run("value(a);"), [10, 1, 0, 0]);
    assert_eq!(run("value(a); value(a);"), [10, 11, 0, 0]);
    assert_eq!(run("name(a);"), [10, 10, 0, 0]);
    assert_eq!(run("both(row[a], a + 4);"), [10, 6, 0, 5]);
    assert_eq!(run("apply(value);"), [10, 1, 0, 0]);
}

#[test]
fn match_and_else_if_take_the_first_arm_that_fits() {
    for (value, expected) in [(-1, 1), (2, 1), (3, 2), (4, 3)] {
        let outputs = format!("v: int = {value}, m: int, i: int");
        let body = "match v with | -1 | 2 { m := 1; } | 3 { m := 2; } | _ { m := 3; } end;
            if v < 3 then i := 1; else if v < 4 then i := 2; else i := 3; end; end;";
        assert_eq!(run(&outputs, "", body), [value, expected, expected]);
    }
}

#[test]
fn equality_of_temporal_formulas_keeps_its_meaning() {
    for formula in ["(X p) == q", "(X p) != not q", "if q then X p else X not p end"] {
        let unit = accept(&format!("node n(p: bool, q: bool) contracts ensures: {formula}; states S(init); end"));
        for (p, q) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let mut machine = Machine::new(&unit, NodeId(0)).unwrap();
            machine.step(&[0, q]);
            assert_eq!(machine.step(&[p, 0]).breaches.is_empty(), p == q, "{formula}");
        }
    }
}

#[test]
fn definitions_built_on_one_another_stay_shared() {
    let ladder: String = (1..100).map(|n| format!("predicate p{n}() = p{0}() and (q or p{0}());\n", n - 1)).collect();
    let unit = accept(&node(&format!("predicate p0() = x > 0; {ladder}"), "r := p99();"));
    assert!(unit.exprs.len() < 250, "{}", unit.exprs.len());
}

#[test]
fn only_compound_predicates_are_labelled() {
    let unit = accept(&sections(
        "predicate bare() = p = true; predicate off() = not q; predicate stuck(g) = open[g] and p;
         contracts ensures: G (bare() or off() or exists g in Gear: stuck(g));",
    ));
    let labels: Vec<&str> = unit.labels.iter().map(|label| label.1.as_str()).collect();
    assert_eq!(labels, ["stuck(Park)", "stuck(Low)", "stuck(High)"]);
}

#[test]
fn an_int_parameter_takes_no_width_from_its_argument_and_shows_no_cast() {
    let with = |body: &str| sections(&format!("predicate fits(n: int) = {body} < w; contracts ensures: G fits(a);"));
    let unit = accept(&with("n + 1"));
    let formula = unit.nodes[0].ensures[0].formula;
    assert_eq!(unit.expr_text(formula), "G fits(a)");
    assert!(unit.reachable([formula]).into_iter().all(|id| unit[id].op != Op::Cast));
    let errors = refuse(&with("(n + 1).wrapping_add(1)"));
    assert!(errors[0].message.contains("needs a sized integer"), "{errors:?}");
}

#[test]
fn a_clause_is_split_only_if_its_automaton_is_large() {
    let parts = |formula: &str| {
        let unit = accept(&ensures(formula));
        unit.nodes[0].ensures[0].parts.iter().map(|&part| unit.expr_text(part)).collect::<Vec<_>>()
    };
    assert_eq!(parts("G (p => X q and X X r)"), ["G (p => X q and X X r)"]);
    assert_eq!(
        parts("X G (p => within(20, q) and within(20, r))"),
        ["X G (p => within(20, q))", "X G (p => within(20, r))"]
    );
}

#[test]
fn assumptions_are_watched_together_only_if_they_can_doom_each_other() {
    let joint = |second: &str| {
        let source = sections(&format!("contracts requires: x > 0; requires: G (p => X q); requires: {second};"));
        accept(&source).nodes[0].joint_assumption.map(|joint| joint.0)
    };
    assert_eq!(joint("G (a > 0)"), None);
    assert_eq!(joint("G (a > 0 => X not q)"), Some(1));
}
