//! Imports: relative paths, diamonds, cycles and missing files.

use kairos_lang::Failure;
use kairos_lang::core::Unit;
use kairos_lang::limits::NESTING;

/// Writes the files, and compiles the first.
pub fn compile(files: &[(impl AsRef<str>, impl AsRef<str>)]) -> Result<Unit, Failure> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name.as_ref());
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text.as_ref()).unwrap();
    }
    kairos_lang::compile_file(&folder.path().join(files[0].0.as_ref()))
}

fn node_names(unit: &Unit) -> Vec<&str> {
    unit.nodes.iter().map(|node| node.name.text.as_str()).collect()
}

#[test]
fn a_diamond_loads_each_file_once_and_imported_nodes_come_first() {
    let unit = compile(&[
        ("top", "node top(g: Gear) instances l = left(); states S(init); end import \"a/left\"; import \"a b/right\";"),
        ("a/left", "import \"../base\"; node left() states S(init); end"),
        ("a b/right", "import \"./../a/../base\"; node right() states S(init); end"),
        ("base", "type Gear = Low; node base() states S(init); end"),
    ])
    .unwrap();
    assert_eq!((node_names(&unit), unit.files.len()), (vec!["base", "left", "right", "top"], 4));
}

#[test]
fn files_may_import_each_other() {
    let unit = compile(&[
        ("a", "import \"b\"; import \"a\"; const A: int = 1; node a() returns (y: int = B) states S(init); end"),
        ("b", "import \"a\"; const B: int = A + 1;"),
    ])
    .unwrap();
    assert_eq!(unit[unit.nodes[0].outputs[0]].initial, [2]);
}

#[test]
fn an_imported_name_wins_over_a_long_spelling() {
    let unit = compile(&[
        ("a", "import \"b\"; node a() returns (y: int = next - 1) states S(init); end"),
        ("b", "const next: int = 3;"),
    ]);
    assert_eq!(unit.unwrap().vars[0].initial, [2]);
}

#[test]
fn what_cannot_be_read_is_reported_at_the_import() {
    for (path, why) in [("gone", "gone"), (".", "not a file")] {
        let errors = compile(&[("a", format!("\nimport \"{path}\"; const A: int = B;"))]).unwrap_err().errors;
        assert!(matches!(&errors[..], [error] if error.message.contains(why) && error.span.unwrap().start() == (2, 8)));
    }
}

#[test]
fn an_error_names_the_file_that_holds_it() {
    let failure =
        compile(&[("a", "import \"lib\"; const A: int = 1;"), ("lib", "\nconst A: int = nope;")]).unwrap_err();
    let [duplicate, unknown] = &failure.errors[..] else { panic!("{:#?}", failure.errors) };
    assert!(duplicate.help.contains("line 2 of") && duplicate.help.ends_with("lib"), "{}", duplicate.help);
    assert!(failure.outline.files[unknown.span.unwrap().file as usize].path.ends_with("lib"));
}

#[test]
fn imports_nest_up_to_the_limit() {
    let nest = |depth: usize| {
        let text = |n: usize| if n < depth { format!("import \"{}\";", n + 1) } else { String::new() };
        compile(&(0..=depth).map(|n| (n.to_string(), text(n))).collect::<Vec<_>>())
    };
    assert_eq!(nest(NESTING).unwrap().files.len(), NESTING + 1);
    assert!(nest(NESTING + 1).unwrap_err().errors[0].message.contains("nested more than 128"));
}
