//! The shared cases compile, or fail on the line that they mark.

use std::path::{Path, PathBuf};

/// Every case, with its text.
pub fn all() -> Vec<(PathBuf, String)> {
    let entries = |folder: &Path| std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let folders = entries(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/cases")).filter(|path| path.is_dir());
    let mut paths: Vec<PathBuf> = folders.flat_map(|folder| entries(&folder).collect::<Vec<_>>()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "kairos"));
    paths.sort();
    paths.into_iter().map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn each_case_compiles_or_fails_where_it_says() {
    let cases = all();
    assert!(cases.len() > 50);
    for (path, text) in cases {
        let marked = text.lines().zip(1..).filter(|(line, _)| line.contains("<- here")).map(|(_, number)| number);
        let errors = kairos_lang::compile_file(&path).err().map_or_else(Vec::new, |failure| failure.errors);
        let lines: Vec<u32> = errors.iter().map(|error| error.span.unwrap().line).collect();
        assert_eq!(lines, marked.collect::<Vec<u32>>(), "{}: {errors:#?}", path.display());
    }
}
