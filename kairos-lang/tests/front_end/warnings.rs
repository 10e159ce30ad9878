//! The warnings of the front end, and `allow`.

use kairos_lang::core::{NodeId, Unit};
use kairos_lang::warning::Code;

use crate::{accept, code, ensures, refuse, sections};

fn compile(source: &str) -> Unit {
    accept(&format!("import \"kairos/patterns\"; {source}"))
}

/// The messages of the warnings of this code that no `allow` silences.
fn messages(source: &str, code: Code) -> Vec<String> {
    let unit = compile(source);
    let shown =
        unit.warnings.iter().filter(|warning| !unit.is_allowed(code, warning.span, warning.nodes.first().copied()));
    shown.filter(|warning| warning.code == code).map(|warning| warning.message.clone()).collect()
}

#[test]
fn a_clause_that_stops_mattering_is_named() {
    for (formula, message) in [
        ("p => r", "this clause covers only tick 0"),
        ("X r", "this clause covers only the first 2 ticks"),
        ("p => X within(3, r)", "this clause covers only the first 5 ticks"),
        ("G p and r", "`r` covers only tick 0"),
        ("G p and r and initially(q)", "`r` covers only tick 0"),
        ("latches(r, p) and X q", "`X q` covers only the first 2 ticks"),
        ("forall k in 0..=1: G p and buf[k] == 0", "`buf[1] == 0` covers only tick 0"),
        ("initially(p) and q", "this clause covers only tick 0"),
    ] {
        assert_eq!(messages(&ensures(formula), Code::FirstTicksOnly), [message], "{formula}");
    }
    assert_eq!(messages(&sections("contracts requires: x > 0;"), Code::FirstTicksOnly).len(), 1);
}

#[test]
fn a_clause_that_always_matters_or_is_marked_is_quiet() {
    for formula in [
        "G r",
        "not r and X G p",
        "G p and q and G r",
        "p => G r",
        "r W p",
        "if p then G r else q end",
        "initially(p and X r)",
        "initially(G p and r)",
        "G p and initially(r)",
        "forall k in 0..=3: initially(buf[k] == 0)",
        "min_on_time(r, 3) and debounces(p, r, 2) and holds_until(p, r, q)",
        "1 < 2",
    ] {
        assert_eq!(compile(&ensures(formula)).warnings, [], "{formula}");
    }
    assert_eq!(compile(&ensures("initially(p => X r)")).exprs, compile(&ensures("p => X r")).exprs);
}

#[test]
fn a_range_is_empty_only_if_it_is_for_all_values_around_it() {
    let upto = "spec def upto(n: Nat, v: HExpr) = forall k in 1..=n: v != k;";
    for (source, count) in [
        (ensures("G forall k in 3..=0: buf[k] > 0"), 1),
        (ensures("G forall i in 0..=3: forall j in i + 1..=3: buf[i] <= buf[j]"), 0),
        (ensures("G forall i in 0..=3: forall j in i + 4..=3: buf[i] <= buf[j]"), 1),
        (upto.to_owned() + &ensures("G (upto(2, x) and upto(0, y))"), 1),
        (upto.to_owned() + &ensures("G forall n in 0..=1: upto(n, x)"), 0),
        (sections("invariants in Run: exists k in 1..=0: r;"), 1),
        (code("for k in 3..=0 { buf[k] := 0; }"), 1),
        ("function f(n: int): int ensures: forall k in 1..=0: result > k; = n;".to_owned(), 1),
    ] {
        assert_eq!(messages(&source, Code::SaysNothing).len(), count, "{source}");
    }
}

#[test]
fn an_invariant_cannot_compare_a_value_with_its_past() {
    for (invariant, count) in [
        ("y >= pre(y)", 1),
        ("r => (y - pre(y)).abs() <= 1", 1),
        ("pre(r) => r", 1),
        ("forall k in 0..=3: buf[k] == pre(buf[k])", 1),
        ("buf[0] == pre(buf[1])", 0),
        ("y == pre(x)", 0),
        ("y > 0 and pre(y) < 9", 0),
    ] {
        let found = messages(&sections(&format!("invariants in Run: {invariant};")), Code::SaysNothing);
        assert_eq!(found.len(), count, "{invariant}");
    }
}

#[test]
fn what_hides_a_name_is_shadowed() {
    for (source, message) in [
        ("const x: int = 1;".to_owned() + &code(""), "hides the constant `x`"),
        (sections("locals Low: int;"), "hides the variant `Low`"),
        ("const k: int = 1;".to_owned() + &ensures("G forall k in 0..=3: x > k"), "hides the constant `k`"),
        ("const N: int = 1; function f(N: int): int = N;".to_owned(), "hides the constant `N`"),
        ("const N: int = 1; spec def f(N: Nat) = N > 0;".to_owned(), "hides the constant `N`"),
        ("function next(n: int): int = n;".to_owned(), "replaces the operator `next`"),
        ("spec def within(p: Formula) = p;".to_owned(), "replaces the operator `within`"),
        ("function exclusive(n: int): int = n;".to_owned(), "replaces the pattern `exclusive`"),
        (sections("predicate latches() = r;"), "replaces the pattern `latches`"),
    ] {
        let found = messages(&source, Code::Shadowed);
        assert!(matches!(&found[..], [only] if only.contains(message)), "{source}: {found:?}");
    }
    let harmless = "type Axis = X | Y; const ticks: int = 1; function release(next: int): int = next;";
    assert_eq!(compile(harmless).warnings, []);
}

#[test]
fn a_warning_in_an_item_concerns_the_nodes_that_use_it() {
    let unit = compile(
        "function next(n: int): int = n; const C: int = next(1); function prev(n: int): int = n;
        node a() states S(init); end  node b() returns (y: int = C) states S(init); end",
    );
    let nodes: Vec<&[NodeId]> = unit.warnings.iter().map(|warning| &warning.nodes[..]).collect();
    assert_eq!(nodes, [&[NodeId(1)][..], &[]]);
}

#[test]
fn allow_silences_its_codes_where_it_stands() {
    let allow = "#[kairos(allow(shadowed, first_ticks_only))] #[kairos(allow(says_nothing))]";
    for (source, code) in [
        (sections("contracts @ ensures: p; ensures: q;"), Code::FirstTicksOnly),
        (sections("contracts requires: p; @ requires: q;"), Code::FirstTicksOnly),
        (sections("invariants @ in Run: y == pre(y); r == pre(r);"), Code::SaysNothing),
        (sections("invariants in Run: @ y == pre(y); r == pre(r);"), Code::SaysNothing),
        (sections("locals @ Low: int; High: int;"), Code::Shadowed),
        (sections("@ predicate next() = p; predicate prev() = p;"), Code::Shadowed),
        ("@ function next(n: int): int = n; function prev(n: int): int = n;".to_owned(), Code::Shadowed),
        (
            "@ node a(p: bool) contracts ensures: p; states S(init); end
            node b(p: bool) contracts ensures: p; states S(init); end"
                .to_owned(),
            Code::FirstTicksOnly,
        ),
    ] {
        assert_eq!(messages(&source.replace('@', allow), code).len(), 1, "{source}");
        assert_eq!(messages(&source.replace('@', "#[kairos(allow(dead_end))]"), code).len(), 2, "{source}");
    }
}

#[test]
fn a_wrong_allow_is_an_error() {
    for (source, message, help) in [
        (sections("contracts #[kairos(allow(dead_ends))] ensures: p;"), "unknown warning", "`dead_end`"),
        (sections("contracts #[kairos(allow(all))] ensures: p;"), "unknown warning", "`shadowed`"),
        (sections("contracts #[kairos(allow(\"dead_end\"))] ensures: p;"), "the code of a warning", "quotes"),
        (sections("contracts #[kairos(allow(contradicted_proof))] ensures: p;"), "cannot be allowed", "remove"),
        (sections("contracts #[allow(dead_end)] ensures: p;"), "unknown attribute", "`#[kairos(allow(...))]`"),
        (sections("contracts #[kairos(allow(dead_end), monitor)] ensures: p;"), "no effect", "before `node`"),
        (sections("#[kairos(allow(dead_end))] contracts ensures: p;"), "no effect", "before the clause"),
    ] {
        let errors = refuse(&source);
        assert!(matches!(&errors[..], [one] if one.message.contains(message) && one.help.contains(help)), "{errors:?}");
    }
}

#[test]
fn the_manual_lists_every_code() {
    let manual = include_str!("../../../docs/warnings.md");
    assert!(Code::ALL.iter().all(|code| manual.contains(&format!("\n| `{}` |", code.name()))));
}
