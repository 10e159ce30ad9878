//! Reads files, follows their imports and parses them into one program.

use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::core::Name;
use crate::diagnostic::Diagnostic;
use crate::imports::Imports;
use crate::parse::{self, Attached, Declared, Surroundings};
use crate::source::{self, SourceFile};
use crate::syntax::{Item, Program};
use crate::token::{Token, TokenKind};
use crate::{lexer, limits, patterns};

#[derive(Default)]
pub struct Loader {
    files: Vec<SourceFile>,
    tokens: Vec<Token>,
    attributes: Attached,
    /// The tokens of each file with what they parsed to, imported files first.
    parsed: Vec<(Range<usize>, parse::Parsed)>,
    /// The canonical path of each file that was read, with its index.
    seen: Vec<(PathBuf, u32)>,
    imports: Imports,
    depth: usize,
    errors: Vec<Diagnostic>,
}

impl Loader {
    pub fn root_file(&mut self, path: &Path) {
        match read(path) {
            Ok(bytes) => self.source(path, &bytes),
            Err(error) => self.errors.push(Diagnostic {
                span: None,
                message: format!("cannot read `{}`: {error}", path.display()),
                help: "give the path of a `.kairos` file".to_owned(),
            }),
        }
    }

    pub fn source(&mut self, path: &Path, bytes: &[u8]) {
        self.seen.extend(path.canonicalize().map(|canonical| (canonical, self.files.len() as u32)));
        let (path, fingerprint) = (path.to_string_lossy().into_owned(), Some(source::fingerprint(bytes)));
        self.text(SourceFile { path, fingerprint, loaded: true }, &source::decode(bytes));
    }

    fn text(&mut self, file: SourceFile, text: &str) {
        self.files.push(file);
        match lexer::lex(text, self.files.len() as u32 - 1) {
            Ok(tokens) => self.parse(tokens),
            Err(error) => self.errors.push(error),
        }
    }

    pub fn invocation(&mut self, files: Vec<SourceFile>, tokens: Vec<Token>) {
        self.imports = Imports::of_invocation(files.len());
        self.files = files;
        self.parse(tokens);
    }

    fn parse(&mut self, tokens: Vec<Token>) {
        let start = self.tokens.len();
        if let Some(excess) = tokens.get(limits::TOKENS - start) {
            return self.errors.push(lexer::too_many_tokens(excess.span));
        }
        let too_long = |token: &&Token| matches!(&token.kind, TokenKind::Word(text) | TokenKind::Number(text) if text.len() > limits::WORD_BYTES);
        if let Some(token) = tokens.iter().find(too_long) {
            let message = format!("this is longer than {} bytes", limits::WORD_BYTES);
            return self.errors.push(Diagnostic::new(token.span, message, "shorten it"));
        }
        parse::detach_attributes(tokens, &mut self.tokens, &mut self.attributes, &mut self.errors);
        let range = start..self.tokens.len();
        let parsed = parse::parse(&self.tokens, range.clone(), &self.attributes, Surroundings::default());
        for item in &parsed.items {
            if let Item::Import(path) = item {
                self.import(path);
            }
        }
        self.parsed.push((range, parsed));
    }

    fn import(&mut self, name: &Name) {
        if name.text == patterns::NAME {
            let loaded = self.files.iter().position(|file| *file == patterns::file());
            self.imports.add(name.span.file, loaded.unwrap_or(self.files.len()) as u32);
            if loaded.is_none() {
                self.text(patterns::file(), patterns::SOURCE);
            }
            return;
        }
        let importer = self.files.get(name.span.file as usize).map_or("", |file| &file.path);
        let path = Path::new(importer).parent().unwrap_or(Path::new("")).join(&name.text);
        let canonical = path.canonicalize().ok();
        if let Some(&(_, loaded)) = self.seen.iter().find(|(seen, _)| Some(seen) == canonical.as_ref()) {
            return self.imports.add(name.span.file, loaded);
        }
        if self.depth >= limits::NESTING {
            let message = format!("imports are nested more than {} deep", limits::NESTING);
            return self.errors.push(Diagnostic::new(name.span, message, "import the files from one place"));
        }
        self.depth += 1;
        // Opening a pipe could block the build for ever.
        let special = path.metadata().is_ok_and(|metadata| !metadata.is_file());
        match if special { Err(io::Error::other("it is not a file")) } else { read(&path) } {
            Ok(bytes) => {
                self.imports.add(name.span.file, self.files.len() as u32);
                self.source(&path, &bytes);
            }
            Err(error) => {
                let help = if name.text.starts_with("kairos/") {
                    format!("the pattern library is `import \"{}\";`", patterns::NAME)
                } else {
                    "the path of an import is relative to the file that holds it".to_owned()
                };
                self.errors.push(Diagnostic::new(
                    name.span,
                    format!("cannot read `{}`: {error}", path.display()),
                    help,
                ));
            }
        }
        self.depth -= 1;
    }

    pub fn finish(mut self) -> (Program, Vec<Diagnostic>) {
        let file_of = |range: &Range<usize>| self.tokens[range.clone()].first().map(|first| first.span);
        // An item may be called `next` or `G`, which changes how the user's files read.
        let declared: Vec<(u32, Declared)> = (self.parsed.iter())
            .filter(|(_, parsed)| !parsed.globals.is_empty())
            .filter_map(|(range, parsed)| Some((file_of(range)?.file, parsed.globals.clone())))
            .collect();
        let mut items = Vec::new();
        let mut allowed = Vec::new();
        for (range, mut parsed) in self.parsed {
            let users = file_of(&range).filter(|&first| !patterns::holds(&self.files, first));
            if let Some(first) = users.filter(|_| !declared.is_empty()) {
                let mut around = Surroundings::default();
                for (other, words) in &declared {
                    let seen = self.imports.sees(first.file, *other);
                    if seen { &mut around.own } else { &mut around.strangers }.extend(words);
                }
                parsed = parse::parse(&self.tokens, range, &self.attributes, around);
            }
            items.extend(parsed.items);
            allowed.extend(parsed.allowed);
            self.errors.extend(parsed.errors);
        }
        (Program { files: self.files, imports: self.imports, tokens: self.tokens, items, allowed }, self.errors)
    }
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(io::Error::other(format!("it is larger than the limit of {} MiB", limits::FILE_BYTES >> 20)));
    }
    Ok(bytes)
}
