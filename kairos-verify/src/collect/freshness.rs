//! Notices the edits that Cargo misses, because it goes by modification times alone.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use kairos_lang::core::Unit;
use kairos_lang::source::{self, SourceFile};

/// The files of `unit` that no longer hold what it was compiled from.
pub fn edited_files(unit: &Unit, root: &Path) -> Vec<PathBuf> {
    let edited = |file: &SourceFile| {
        let (path, then) = (root.join(&file.path), file.fingerprint.as_ref()?);
        let now = path.is_file().then(|| fs::read(&path).ok()).flatten().map(|bytes| source::fingerprint(&bytes));
        (now.as_ref() != Some(then)).then_some(path)
    };
    unit.files.iter().filter_map(edited).collect()
}

/// Whether any of `files` was touched after `witness` was written. This goes by the time of the last
/// status change, which cannot be set back, and so sees a new node in a file that had none.
pub fn touched_since(files: &[PathBuf], witness: &Path) -> bool {
    let changed = |path: &Path| fs::metadata(path).ok().map(|file| (file.ctime(), file.ctime_nsec()));
    let written = changed(witness);
    files.iter().any(|file| changed(file) > written)
}
