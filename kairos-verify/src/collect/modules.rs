//! Finds the Rust module that holds a node, by following a crate's `mod` items.

use std::path::{Path, PathBuf};

use kairos_lang::core::NodeId;
use kairos_lang::{limits, source};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

use super::Source;

/// One step of the way from the crate's root.
pub struct Module {
    pub name: String,
    /// Whether it is declared `pub`.
    pub public: bool,
    /// Whether it is declared `pub` or `pub(...)`.
    pub shared: bool,
    /// Whether a `pub use` beside it names it.
    pub re_exported: bool,
}

pub fn path_to(root: &Path, source: &Source, node: NodeId) -> Option<Vec<Module>> {
    let name = source.place(source.unit[node].name.span);
    let loaded = source.unit.files.iter().filter(|file| file.loaded);
    let is_imported = loaded.clone().any(|file| file.path == name.file);
    let imports = loaded.filter(|_| is_imported).filter_map(|file| source.root.join(&file.path).canonicalize().ok());
    let search = Search { file: name.path.canonicalize().ok()?, at: name.span.start(), imports: imports.collect() };
    search.in_file(root, root.parent()?, 0)
}

/// Looks for the node's name, or else for an import that brings the node in.
struct Search {
    file: PathBuf,
    at: (u32, u32),
    imports: Vec<PathBuf>,
}

/// Where some tokens are.
#[derive(Clone, Copy)]
struct Scope<'a> {
    file: &'a Path,
    is_sought_file: bool,
    /// Where the files of the modules that they declare are, without and with `#[path]`.
    folder: &'a Path,
    base: &'a Path,
    depth: usize,
}

impl Search {
    fn in_file(&self, file: &Path, folder: &Path, depth: usize) -> Option<Vec<Module>> {
        let bytes = (depth < limits::NESTING && file.is_file()).then(|| std::fs::read(file).ok())??;
        let is_sought_file = file.canonicalize().is_ok_and(|file| file == self.file);
        let scope = Scope { file, is_sought_file, folder, base: file.parent()?, depth };
        self.in_tokens(source::decode(&bytes).parse().ok()?, scope)
    }

    fn in_tokens(&self, tokens: TokenStream, scope: Scope<'_>) -> Option<Vec<Module>> {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let items = || tokens.split_inclusive(ends_item);
        items().find_map(|item| match item {
            [before @ .., keyword, TokenTree::Ident(name), body] if is_word(keyword, "mod") => {
                let name = name.to_string();
                let mut path = self.in_module(name.trim_start_matches("r#"), before, body, scope)?;
                let names_it = |item: &[TokenTree]| {
                    ["pub", "use", &name].iter().all(|word| item.iter().any(|token| is_word(token, word)))
                };
                let public = before.last().is_some_and(|token| is_word(token, "pub"));
                let shared = before.iter().any(|token| is_word(token, "pub"));
                path.insert(0, Module { public, shared, re_exported: items().any(names_it), name });
                Some(path)
            }
            _ => item.iter().find_map(|token| match token {
                TokenTree::Group(group) => self.in_tokens(group.stream(), scope),
                TokenTree::Ident(name) => (scope.is_sought_file && start(name.span()) == self.at).then(Vec::new),
                _ => {
                    let path = scope.file.with_file_name("").join(string(token).filter(|_| !self.imports.is_empty())?);
                    self.imports.contains(&path.canonicalize().ok()?).then(Vec::new)
                }
            }),
        })
    }

    fn in_module(
        &self,
        name: &str,
        attributes: &[TokenTree],
        body: &TokenTree,
        scope: Scope<'_>,
    ) -> Option<Vec<Module>> {
        let moved = attributes.iter().find_map(|token| {
            let TokenTree::Group(attribute) = token else { return None };
            let [key, _, value] = &attribute.stream().into_iter().collect::<Vec<_>>()[..] else { return None };
            string(value).filter(|_| is_word(key, "path")).map(|path| scope.base.join(path))
        });
        let (folder, depth) = (scope.folder.join(name), scope.depth + 1);
        match (body, moved) {
            (TokenTree::Group(body), moved) => {
                let folder = &moved.unwrap_or(folder);
                self.in_tokens(body.stream(), Scope { folder, base: folder, ..scope })
            }
            (_, Some(file)) => self.in_file(&file, file.parent()?, depth),
            (_, None) => [folder.with_extension("rs"), folder.join("mod.rs")]
                .iter()
                .find_map(|file| self.in_file(file, &folder, depth)),
        }
    }
}

fn ends_item(token: &TokenTree) -> bool {
    match token {
        TokenTree::Punct(mark) => mark.as_char() == ';',
        TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
        _ => false,
    }
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(name) if name == word)
}

fn string(token: &TokenTree) -> Option<String> {
    let TokenTree::Literal(literal) = token else { return None };
    Some(literal.to_string().strip_prefix('"')?.strip_suffix('"')?.to_owned())
}

fn start(span: Span) -> (u32, u32) {
    (span.start().line as u32, span.start().column as u32 + 1)
}
