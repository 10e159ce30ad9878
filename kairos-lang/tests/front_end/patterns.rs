//! The pattern library needs no file, and keeps out of the user's way.

use std::path::Path;

use kairos_lang::core::{NodeId, Unit};
use kairos_lang::diagnostic::Diagnostic;
use kairos_lang::interpreter::Machine;

const IMPORT: &str = "import \"kairos/patterns\";";

/// `items` on line 1, and a node whose one guarantee is on line 2.
fn compile(items: &str, guarantee: &str) -> Result<Unit, Vec<Diagnostic>> {
    let source = format!(
        "{items} node lamp(key: bool, level: u8) returns (lit: bool)\ncontracts ensures: {guarantee};\n\
         states Only(init); transitions end"
    );
    kairos_lang::compile_source(Path::new("/nowhere/lamp.kairos"), source.as_bytes()).map_err(|failure| failure.errors)
}

fn meaning(items: &str, guarantee: &str) -> String {
    let unit = compile(items, guarantee).unwrap();
    unit.expr_text(unit.nodes[0].ensures[0].formula)
}

fn only_error(items: &str, guarantee: &str) -> Diagnostic {
    let errors = compile(items, guarantee).unwrap_err();
    assert_eq!(errors.len(), 1, "{errors:#?}");
    errors[0].clone()
}

#[test]
fn it_loads_once_and_is_no_file_to_watch() {
    let unit = compile(&IMPORT.repeat(2), "latches(lit, key)").unwrap();
    let files: Vec<_> =
        unit.files.iter().map(|file| (file.path.as_str(), file.loaded, file.fingerprint.is_some())).collect();
    assert_eq!(files, [("/nowhere/lamp.kairos", true, true), ("kairos/patterns", false, false)]);
}

#[test]
fn a_users_item_replaces_the_pattern_of_its_name() {
    let own = "spec def latches(p: Formula) = X p; function exclusive(a: bool): bool = not a;";
    let guarantee = "latches(lit) and exclusive(key)";
    assert_eq!(meaning(&format!("{IMPORT} {own}"), guarantee), meaning(own, guarantee));
    assert_eq!(meaning(&format!("{own} {IMPORT}"), guarantee), meaning(own, guarantee));
}

#[test]
fn a_users_names_never_change_what_a_pattern_means() {
    let guarantee = "responds(key, lit, 2) and min_on_time(lit, 3) and rate_limited(level, 5)";
    for own in [
        "spec def within(n: int, p: bool) = true; spec def during(n: int, p: bool) = true;",
        "function pre(n: u8): u8 = n;",
        "spec def G(p: Formula) = true; spec def X(p: Formula) = true;",
        "type Nat = Zero; type HExpr = Past; type Formula = Truth;",
        "const ticks: int = 9; const trigger: bool = false;",
    ] {
        assert_eq!(meaning(&format!("{IMPORT} {own}"), guarantee), meaning(IMPORT, guarantee), "{own}");
    }
}

#[test]
fn a_misuse_is_reported_in_the_users_file() {
    for guarantee in [
        "min_on_time(lit, 0)",
        "rate_limited(lit, 1)",
        "rate_limited(pre(level), 1)",
        "not latches(lit, key)",
        "latches(level, key)",
    ] {
        let span = only_error(IMPORT, guarantee).span.unwrap();
        assert_eq!((span.file, span.line), (0, 2), "{guarantee}");
    }
}

#[test]
fn a_missing_or_misspelt_import_is_given_its_mend() {
    assert!(only_error("", "latches(lit, key)").help.contains(IMPORT));
    assert!(only_error("import \"kairos/patterns.kairos\";", "true").help.contains(IMPORT));
}

/// Whether the ticks so far, each with the values of `a` and `b`, break a pattern on the last of them.
type Breaks = fn(&[[bool; 2]]) -> bool;

/// How many of the last ticks have this value of `a`.
fn streak(ticks: &[[bool; 2]], value: bool) -> usize {
    ticks.iter().rev().take_while(|[a, _]| *a == value).count()
}

fn breaks_debounce(ticks: &[[bool; 2]]) -> bool {
    let ([raw, stable], before) = (ticks[ticks.len() - 1], &ticks[..ticks.len() - 1]);
    let (steady, agreed) = (streak(ticks, raw) >= 3, before.iter().any(|[raw, stable]| raw == stable));
    let changed = before.last().is_some_and(|last| last[1] != stable);
    (steady && stable != raw) || (changed && (stable != raw || (agreed && !steady)))
}

#[test]
fn each_pattern_means_what_the_manual_says_on_every_short_run() {
    let readings: [(&str, Breaks); 10] = [
        ("responds(a, b, 2)", |ticks| matches!(ticks, [.., [true, false], [_, false], [_, false]])),
        ("latches(a, b)", |ticks| matches!(ticks, [.., [true, _], [false, false]])),
        ("holds_until(a, not b, false)", |ticks| ticks[ticks.len() - 1][1] && streak(ticks, false) < ticks.len()),
        ("exclusive(a, b)", |ticks| matches!(ticks, [.., [true, true]])),
        ("debounces(a, b, 3)", breaks_debounce),
        ("min_on_time(a, 3)", |ticks| matches!(ticks, [on @ .., [false, _]] if (1..3).contains(&streak(on, true)))),
        (
            "min_off_time(a, 3)",
            |ticks| matches!(ticks, [off @ .., [true, _]] if (1..off.len().min(3)).contains(&streak(off, false))),
        ),
        ("rises_at_most(a as u8 + b as u8, 1)", |ticks| matches!(ticks, [.., [false, false], [true, true]])),
        ("falls_at_most(a as u8 + b as u8, 1)", |ticks| matches!(ticks, [.., [true, true], [false, false]])),
        ("rate_limited(a as u8, 0)", |ticks| matches!(ticks, [.., [old, _], [new, _]] if old != new)),
    ];
    for (pattern, breaks) in readings {
        let source =
            format!("{IMPORT} node n(a, b: bool) contracts ensures: {pattern}; states S(init); transitions end");
        let unit = kairos_lang::compile_source(Path::new("n.kairos"), source.as_bytes()).unwrap();
        let mut pending = vec![(Machine::new(&unit, NodeId(0)).unwrap(), Vec::new())];
        while let Some((machine, before)) = pending.pop() {
            for tick in [[false, false], [false, true], [true, false], [true, true]] {
                let (mut machine, ticks) = (machine.clone(), [&before[..], &[tick]].concat());
                let broken = !machine.step(&tick.map(i128::from)).breaches.is_empty();
                assert_eq!(broken, breaks(&ticks), "{pattern} on {ticks:?}");
                pending.extend((!broken && ticks.len() < 7).then_some((machine, ticks)));
            }
        }
    }
}
