//! The pattern library needs no file, and keeps out of the user's way.

use std::path::Path;

use kairos_lang::core::Unit;
use kairos_lang::diagnostic::Diagnostic;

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
