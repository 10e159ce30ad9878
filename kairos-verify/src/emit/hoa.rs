//! A node's automata in the Hanoi Omega-Automata format.

use kairos_lang::core::{NodeId, Unit};
use kairos_lang::diagnostic::Diagnostic;

pub fn hoa(_unit: &Unit, _node: NodeId) -> Result<String, Diagnostic> {
    todo!()
}
