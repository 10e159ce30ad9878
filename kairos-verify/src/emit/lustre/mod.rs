//! A node as a Lustre program, with its contracts as observers.

use kairos_lang::core::{NodeId, Unit};
use kairos_lang::diagnostic::Diagnostic;

pub fn lustre(_unit: &Unit, _node: NodeId) -> Result<String, Diagnostic> {
    todo!()
}
