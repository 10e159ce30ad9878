//! Reads files, follows their imports and parses them into one program.

use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::core::Name;
use crate::diagnostic::Diagnostic;
use crate::parse::{self, Attached, Declared};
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
    seen: Vec<PathBuf>,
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
        self.seen.extend(path.canonicalize());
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
        let parsed = parse::parse(&self.tokens, range.clone(), &self.attributes, &Declared::default());
        for item in &parsed.items {
            if let Item::Import(path) = item {
                self.import(path);
            }
        }
        self.parsed.push((range, parsed));
    }

    fn import(&mut self, name: &Name) {
        if name.text == patterns::NAME {
            if !self.files.contains(&patterns::file()) {
                self.text(patterns::file(), patterns::SOURCE);
            }
            return;
        }
        let importer = self.files.get(name.span.file as usize).map_or("", |file| &file.path);
        let path = Path::new(importer).parent().unwrap_or(Path::new("")).join(&name.text);
        if path.canonicalize().is_ok_and(|canonical| self.seen.contains(&canonical)) {
            return;
        }
        if self.depth >= limits::NESTING {
            let message = format!("imports are nested more than {} deep", limits::NESTING);
            return self.errors.push(Diagnostic::new(name.span, message, "import the files from one place"));
        }
        self.depth += 1;
        // Opening a pipe could block the build for ever.
        let special = path.metadata().is_ok_and(|metadata| !metadata.is_file());
        match if special { Err(io::Error::other("it is not a file")) } else { read(&path) } {
            Ok(bytes) => self.source(&path, &bytes),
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
        let mut globals = Declared::default();
        self.parsed.iter().for_each(|(_, parsed)| globals.extend(&parsed.globals));
        let mut items = Vec::new();
        let mut allowed = Vec::new();
        for (range, mut parsed) in self.parsed {
            // An item in any file may be called `next` or `G`, which changes how every file of the user's reads.
            let built_in = self.tokens.get(range.start).is_some_and(|first| patterns::holds(&self.files, first.span));
            if !globals.is_empty() && !built_in {
                parsed = parse::parse(&self.tokens, range, &self.attributes, &globals);
            }
            items.extend(parsed.items);
            allowed.extend(parsed.allowed);
            self.errors.extend(parsed.errors);
        }
        drop_replaced_patterns(&mut items, &self.files);
        (Program { files: self.files, tokens: self.tokens, items, allowed }, self.errors)
    }
}

/// The user's names win over the library's, so that a new pattern breaks nobody's code.
fn drop_replaced_patterns(items: &mut Vec<Item>, files: &[SourceFile]) {
    let callables = items.iter().filter_map(|item| match item {
        Item::Spec(definition) => Some(&definition.name),
        Item::Function(function) => Some(&function.name),
        _ => None,
    });
    let replaced: Vec<String> = callables
        .filter(|name| !patterns::holds(files, name.span) && patterns::defines(&name.text))
        .map(|name| name.text.clone())
        .collect();
    let is_replaced = |name: &Name| patterns::holds(files, name.span) && replaced.contains(&name.text);
    items.retain(|item| !matches!(item, Item::Spec(pattern) if is_replaced(&pattern.name)));
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        return Err(io::Error::other(format!("it is larger than the limit of {} MiB", limits::FILE_BYTES >> 20)));
    }
    Ok(bytes)
}
