//! The Kairos node language: tokens, syntax, the checked core, its interpreter and safety automata.
//!
//! This crate is shared by the `kairos_node!` macro and by `cargo kairos`, which pin it exactly.
//! It has no interface of its own for users: depend on `kairos-runtime` instead.
#![doc(hidden)]

pub mod automata;
mod check;
pub mod core;
pub mod diagnostic;
mod imports;
pub mod interpreter;
pub mod lexer;
pub mod limits;
mod load;
mod parse;
pub mod patterns;
pub mod rust_names;
pub mod source;
mod syntax;
pub mod token;
pub mod warning;

use std::path::Path;

use crate::core::{Name, Node, State, Unit};
use crate::diagnostic::Diagnostic;
use crate::load::Loader;
use crate::source::SourceFile;
use crate::token::Token;

/// Why there is no core.
#[derive(Debug)]
pub struct Failure {
    /// At least one error, in source order.
    pub errors: Vec<Diagnostic>,
    /// The files, enums and nodes that could be made out. The nodes do nothing, but code that uses them compiles.
    pub outline: Box<Unit>,
}

/// Compiles a `.kairos` file and what it imports.
pub fn compile_file(path: &Path) -> Result<Unit, Failure> {
    compile(|loader| loader.root_file(path))
}

/// Compiles `bytes` as if they were the file at `path`.
pub fn compile_source(path: &Path, bytes: &[u8]) -> Result<Unit, Failure> {
    compile(|loader| loader.source(path, bytes))
}

/// Compiles the tokens of a macro invocation, whose spans index into `files`.
pub fn compile_tokens(files: Vec<SourceFile>, tokens: Vec<Token>) -> Result<Unit, Failure> {
    compile(|loader| loader.invocation(files, tokens))
}

fn compile(start: impl FnOnce(&mut Loader) + Send) -> Result<Unit, Failure> {
    limits::with_deep_stack(|| {
        let mut loader = Loader::default();
        start(&mut loader);
        let (program, syntax_errors) = loader.finish();
        let (unit, check_errors) = check::check(&program);
        // After a syntax error, most of what the checker says is an echo of it.
        let mut errors = if syntax_errors.is_empty() { check_errors } else { syntax_errors };
        if errors.is_empty() {
            return Ok(unit);
        }
        errors.sort_by_key(|error| error.span);
        errors.dedup_by_key(|error| error.span.map(|span| (span.file, span.line, span.column)));
        errors.truncate(limits::ERRORS);
        Err(Failure { errors, outline: Box::new(outline(unit)) })
    })
}

fn outline(unit: Unit) -> Unit {
    let Unit { files, enums, aliases, nodes, vars, .. } = unit;
    let interface = |Node { name, options, inputs, outputs, mut states, initial, .. }| {
        states.iter_mut().for_each(|state| state.transitions.clear());
        if states.is_empty() {
            states.push(State { name: Name { text: "Start".to_owned(), ..name.clone() }, transitions: Vec::new() });
        }
        Node { name, options, inputs, outputs, states, initial, ..Node::default() }
    };
    Unit { files, enums, aliases, nodes: nodes.into_iter().map(interface).collect(), vars, ..Unit::default() }
}
