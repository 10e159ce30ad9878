//! The `.d` file in which rustc lists what one compilation read, the macro's markers among it.

use std::path::{Path, PathBuf};
use std::{fs, io};

#[derive(Debug, PartialEq)]
pub struct DepInfo {
    pub files: Vec<PathBuf>,
    /// The names of the environment variables, sorted.
    pub variables: Vec<String>,
}

/// `deps/libNAME-HASH.rmeta` is described by `deps/NAME-HASH.d`, and so is any other form of the library.
pub fn beside(library: &Path) -> PathBuf {
    let stem = library.file_stem().unwrap_or_default().to_string_lossy();
    library.with_file_name(format!("{}.d", stem.strip_prefix("lib").unwrap_or(&stem)))
}

impl DepInfo {
    pub fn read(path: &Path, root: &Path) -> io::Result<DepInfo> {
        let bytes = fs::read(path)?;
        DepInfo::parse(&String::from_utf8_lossy(&bytes), root).ok_or_else(|| io::Error::other("it is damaged"))
    }

    /// After the rules for its outputs, rustc writes an empty rule for each file that it read.
    fn parse(text: &str, root: &Path) -> Option<DepInfo> {
        let rules = text.lines().filter(|line| !line.starts_with("# ")).filter_map(|line| line.strip_suffix(':'));
        let files: Vec<PathBuf> = rules.map(|file| root.join(file.replace("\\ ", " "))).collect();
        let variables = text.lines().filter_map(|line| line.strip_prefix("# env-dep:")?.split('=').next());
        let mut variables: Vec<String> = variables.map(str::to_owned).collect();
        variables.sort();
        (!files.is_empty() && text.ends_with('\n')).then_some(DepInfo { files, variables })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_and_variables_are_found() {
        let text = "/t a/x-1.d: src/lib.rs /a\\ b/c.kairos\n\nsrc/lib.rs:\n/a\\ b/c.kairos:\n\n\
                    # env-dep:SET=ends with:\n# env-dep:KAIROS1_7b\n";
        let info = DepInfo::parse(text, Path::new("/w")).unwrap();
        assert_eq!(info.files, [Path::new("/w/src/lib.rs"), Path::new("/a b/c.kairos")]);
        assert_eq!(info.variables, ["KAIROS1_7b", "SET"]);
        assert_eq!(DepInfo::parse("", Path::new("/w")), None);
        assert_eq!(DepInfo::parse(text.trim_end(), Path::new("/w")), None);
        assert_eq!(beside(Path::new("deps/liblibrary-1f.rmeta")), Path::new("deps/library-1f.d"));
    }
}
