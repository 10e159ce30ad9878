//! Each limit admits its bound, and refuses what is just past it, at the source.

use kairos_lang::limits::*;

use crate::{accept, code, ensures, node, refuse, sections};

#[track_caller]
fn assert_refused(source: &str, message: &str) {
    let errors = refuse(source);
    assert!(
        errors[0].message.contains(message) && errors[0].span.is_some() && !errors[0].help.is_empty(),
        "{errors:#?}"
    );
}

#[track_caller]
fn assert_bound(bound: usize, message: &str, source: impl Fn(usize) -> String) {
    accept(&source(bound));
    assert_refused(&source(bound + 1), message);
}

/// `link(1)` to `link(count - 1)`, one a line.
fn chain(count: usize, link: impl Fn(usize, usize) -> String) -> String {
    (1..count).map(|n| link(n, n - 1) + "\n").collect()
}

#[test]
fn brackets_and_blocks() {
    let message = "nested more than 128 deep";
    assert_bound(NESTING, message, |n| format!("const A: int = {}1{};", "(".repeat(n), ")".repeat(n)));
    assert_bound(NESTING, message, |n| ensures(&("X ".repeat(n) + "p")));
    // The transition's own block and the innermost statement are levels too.
    assert_bound(NESTING - 2, message, |n| code(&("if p then ".repeat(n) + "y := 1;" + &" end;".repeat(n))));
    assert_refused(&format!("const A: int = {}1{};", "[".repeat(20_000), "]".repeat(20_000)), message);
}

#[test]
fn definitions_and_instances() {
    let message = "nested more than 128 deep";
    assert_bound(NESTING, message, |n| {
        let predicates = chain(n, |n, before| format!("predicate p{n}() = p{before}();"));
        node(&format!("predicate p0() = p; {predicates}"), &format!("r := p{}();", n - 1))
    });
    assert_bound(NESTING - 1, message, |n| {
        let actions = chain(n, |n, before| format!("action a{n}() {{ a{before}(); }}"));
        node(&format!("action a0() {{ y := 1; }} {actions}"), &format!("a{}();", n - 1))
    });
    assert_bound(NESTING + 1, message, |n| {
        let nodes = chain(n, |n, before| format!("node n{n}() instances i = n{before}(); states S(init); end"));
        nodes + "node n0() states S(init); end"
    });
}

#[test]
fn height() {
    assert_bound(HEIGHT as usize, "1024 operations deep", |n| code(&format!("y := x{};", " + x".repeat(n))));
    assert_bound(HEIGHT as usize - 1, "1024 operations deep", |n| {
        format!("function f(x: int): int = x{}; function g(x: int): int = f(x);", " + x".repeat(n))
    });
}

#[test]
fn expansion() {
    let message = "more than 500000 operations";
    // Each round of the inner loop is one operation.
    assert_bound(EXPANSION / 4000 - 1, message, |n| code(&format!("for i in 1..={n} {{ for j in 1..=4000 {{ }} }}")));
    let doubling = chain(60, |n, before| format!("action a{n}() {{ a{before}(); a{before}(); }}"));
    let errors = refuse(&node(&format!("action a0() {{ }} {doubling}"), "a59();"));
    assert!(
        matches!(&errors[..], [error] if error.message.contains(message) && error.span.unwrap().line == 65),
        "{errors:#?}"
    );
    let doubling = chain(60, |n, before| format!("function f{n}(x: int): int = f{before}(x) + f{before}(x + 1);"));
    assert_refused(&format!("function f0(x: int): int = x; {doubling} const A: int = f59(0);"), message);
}

#[test]
fn a_definition_counts_at_each_use_and_a_constant_array_once() {
    let node = |options: &str, sections: &str| {
        format!(
            "const TABLE: [u8; 4096] = [1; 4096];
             node child(p: bool) states S(init); end
             {options} node n(x: u8, p: bool) returns (r: bool)
             predicate wide() = (exists k in 0..=255: x + k == k + x) as u8 > 0;
             {sections} states S(init); end"
        )
    };
    let repeated = |body: &str, times| format!("transitions S: to S {{ for k in 1..={times} {{ {body} }} }}");
    accept(&node("", &repeated("r := TABLE[x] > 0;", 2000)));
    let instances = chain(500, |n, _| format!("c{n} = child(wide());"));
    // Code has used up most of the limit, so that few automata are built.
    let monitored = format!("contracts {} {}", "requires: wide();".repeat(60), repeated("r := wide();", 420));
    for (source, culprit) in [
        (node("", &repeated("r := wide();", 500)), "to S"),
        (node("", &format!("instances {instances}")), "c"),
        (node("#[kairos(monitor)]", &monitored), "requires"),
    ] {
        let error = refuse(&source).remove(0);
        let span = error.span.unwrap();
        let at = &source.lines().nth(span.line as usize - 1).unwrap()[span.column as usize - 1..];
        assert!(error.message.contains("more than 500000 operations") && at.starts_with(culprit), "{error:?}");
    }
}

#[test]
fn history() {
    let source = |n: usize| {
        let delay = "spec def later(f: Formula) = X X X X X X X X X X X X X X X X f;";
        ensures(&format!("{}pre(pre_k(p, {})){}", "later(".repeat(17), n - 1, ")".repeat(17))) + delay
    };
    assert_bound(HISTORY as usize, "more than 256 ticks back", source);
    assert_refused(&ensures("prev99999999999999999999 p"), "more than 256 ticks back");
}

#[test]
fn arrays_and_ranges() {
    assert_bound(ARRAY, "more than 4096 elements", |n| sections(&format!("locals big: [u8; {n}];")));
    assert_bound(ARRAY / 64, "more than 4096 elements", |n| sections(&format!("locals big: [[u8; 64]; {n}];")));
    assert_bound(ARRAY, "more than 4096 values", |n| code(&format!("for k in 1..={n} {{ }}")));
    assert_bound(DIMENSIONS, "more than 8 dimensions", |n| {
        sections(&format!("locals deep[1{}]: u8;", "*1".repeat(n - 1)))
    });
    assert_refused(&code(&format!("for k in -{0}..={0} {{ }}", i128::MAX)), "more than 4096 values");
    assert_refused(&code(&format!("buf := [0; {}];", i128::MAX)), "more than 4096 elements");
}

#[test]
fn cells() {
    let message = "more than 100000 values";
    let rows = chain(25, |n, _| format!("row{n}: [u8; 4000];"));
    // The control state is a value too.
    assert_bound(CELLS - 96_001, message, |n| format!("node n() locals {rows} last: [u8; {n}]; states S(init); end"));
    assert_bound(23, message, |n| {
        format!(
            "node n(row: [u8; 4000]) contracts ensures: {} pre_k(row[0], {n}) > 0; states S(init); end",
            "X ".repeat(n)
        )
    });
    let doubling =
        chain(60, |n, before| format!("node n{n}() instances a = n{before}(); b = n{before}(); states S(init); end"));
    assert_refused(&(doubling + "node n0() states S(init); end"), message);
}

#[test]
fn automata() {
    assert_bound(u32::MAX as usize, "longer than the limit", |n| ensures(&format!("G (p => within({n}, q))")));
    for (formula, message) in [
        (format!("G (p => {} q)", "X ".repeat(40)), format!("{AUTOMATON_STATES} states")),
        ("G (p => within(30_000, during(500, q)))".to_owned(), format!("more than {OVERLAPPING_DEADLINES} deadlines")),
    ] {
        let errors = refuse(&ensures(&formula));
        assert!(errors[0].message.contains(&message) && errors[0].span.unwrap().line == 4, "{errors:#?}");
    }
}

#[test]
fn all_automata_together() {
    // Each of these is lost before its deadline runs out, which only a state for each tick can tell.
    let formula = "forall k in 0..=4095: within(15000 + k, X X q and X X not q)";
    assert_refused(&ensures(formula), &format!("more than {AUTOMATA_WORK} steps of work"));
}

#[test]
fn text() {
    assert_bound(WORD_BYTES, "longer than 256 bytes", |n| format!("const {}: int = 1;", "A".repeat(n)));
    assert_refused(&";".repeat(TOKENS + 1), "passes 1000000 tokens");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("large.kairos");
    std::fs::File::create(&path).unwrap().set_len(FILE_BYTES + 1).unwrap();
    assert!(kairos_lang::compile_file(&path).unwrap_err().errors[0].message.contains("limit of 8 MiB"));
}

#[test]
fn errors() {
    assert_eq!(refuse(&code(&"y := nope;".repeat(10 * ERRORS))).len(), ERRORS);
}
