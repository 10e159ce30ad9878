//! Pictures of a node.

use kairos_lang::core::{NodeId, Unit};
use kairos_lang::diagnostic::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Dot,
    Mermaid,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Of {
    Control,
    Automata,
    Product,
}

/// One document that shows all of `nodes`.
pub fn picture(_nodes: &[(&Unit, NodeId)], _of: Of, _notation: Notation) -> Result<String, (usize, Diagnostic)> {
    todo!()
}
