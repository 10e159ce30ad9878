//! Translates between the compiler's spans and the front end's positions.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use kairos_lang::core::Unit;
use kairos_lang::source::{self, SourceFile, Span};

/// A file, and a line and column in it.
type Position = (u32, (u32, u32));

#[derive(Default)]
pub struct SourceMap {
    /// The Rust files that the tokens come from. `macro_rules` can mix several.
    files: Vec<SourceFile>,
    starts: HashMap<Position, proc_macro::Span>,
    ends: HashMap<Position, proc_macro::Span>,
    /// The invocation's own imports: the path of each as it is written, and where.
    imports: Vec<(PathBuf, Span)>,
}

impl SourceMap {
    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    /// Notes where a token is.
    pub fn add(&mut self, token: proc_macro::Span) -> Span {
        let end = token.end();
        let [line, column, end_line, end_column] =
            [token.line(), token.column(), end.line(), end.column()].map(|count| count as u32);
        let span = Span { file: self.file_of(token), line, column, end_line, end_column };
        self.starts.entry((span.file, span.start())).or_insert(token);
        self.ends.entry((span.file, span.end())).or_insert(token);
        span
    }

    fn file_of(&mut self, token: proc_macro::Span) -> u32 {
        let local = token.local_file();
        let path = local.as_ref().map_or_else(|| token.file(), |path| path.to_string_lossy().into_owned());
        let known = self.files.iter().position(|file| file.path == path);
        known.unwrap_or_else(|| {
            let fingerprint = local.and_then(|path| std::fs::read(path).ok()).map(|bytes| source::fingerprint(&bytes));
            self.files.push(SourceFile { path, fingerprint, loaded: false });
            self.files.len() - 1
        }) as u32
    }

    pub fn add_import(&mut self, path: &str, span: Span) {
        self.imports.push((path.into(), span));
    }

    pub fn is_imported(&self, span: Span) -> bool {
        span.file as usize >= self.files.len()
    }

    /// The first and the last token of `span`, or of the import that it came in by.
    pub fn tokens(&self, unit: &Unit, span: Span) -> (proc_macro2::Span, proc_macro2::Span) {
        let span = if self.is_imported(span) { self.import_of(unit, span).unwrap_or(span) } else { span };
        let first = self.starts.get(&(span.file, span.start())).copied().unwrap_or_else(proc_macro::Span::call_site);
        let last = self.ends.get(&(span.file, span.end())).copied().unwrap_or(first);
        (first.into(), last.into())
    }

    /// Files are loaded depth first, so a file belongs to the nearest direct import at or before it.
    fn import_of(&self, unit: &Unit, span: Span) -> Option<Span> {
        let brings = |(path, at): &(PathBuf, Span), file: &SourceFile| {
            let folder = Path::new(&self.files[at.file as usize].path).parent().filter(|_| file.loaded);
            folder.unwrap_or(Path::new("")).join(path) == Path::new(&file.path)
        };
        let mut files = unit.files.iter().take(span.file as usize + 1).rev();
        files.find_map(|file| self.imports.iter().find(|import| brings(import, file))).map(|import| import.1)
    }
}
