//! The pattern library, which is imported by name and needs no file.
//!
//! It holds only spec definitions that do not call one another. So an error in one is reported at its use,
//! no position in it is ever shown, and a user's item can replace one without changing the others.

use crate::source::{SourceFile, Span};

/// What to write after `import`.
pub const NAME: &str = "kairos/patterns";
pub const SOURCE: &str = include_str!("patterns.kairos");

/// Its entry among a unit's files. Nobody reads it from the disk, or watches it for edits.
pub fn file() -> SourceFile {
    SourceFile { path: NAME.to_owned(), fingerprint: None, loaded: false }
}

/// Whether `span` lies in the library.
pub fn holds(files: &[SourceFile], span: Span) -> bool {
    files.get(span.file as usize).is_some_and(|file| file.path == NAME && !file.loaded)
}

/// Whether the library has a pattern called `name`.
pub fn defines(name: &str) -> bool {
    SOURCE.contains(&format!("\nspec def {name}("))
}
