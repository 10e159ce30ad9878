//! Pictures of a node.

mod dot;
mod draw;
mod graph;
mod mermaid;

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

/// One document that shows all of `nodes`. An error comes with the index of the node that it is about.
pub fn picture(nodes: &[(&Unit, NodeId)], of: Of, notation: Notation) -> Result<String, (usize, Diagnostic)> {
    let mut graphs = Vec::new();
    for (at, &(unit, node)) in nodes.iter().enumerate() {
        let drawn = match of {
            Of::Control => Ok(vec![draw::control(&unit[node])]),
            Of::Automata => draw::automata(unit, &unit[node]),
            Of::Product => draw::products(unit, &unit[node]),
        };
        graphs.extend(drawn.map_err(|error| (at, error))?);
    }
    Ok(match notation {
        Notation::Dot => dot::document(&graphs),
        Notation::Mermaid => mermaid::document(&graphs),
    })
}
