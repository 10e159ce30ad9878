//! Reads a counterexample by variable, as traces and timing diagrams show it.

use kairos_lang::core::{Node, VarId};

use crate::outcome::{Counterexample, TickRecord};

impl Counterexample {
    /// The inputs, the outputs, and whatever else it records.
    pub fn vars(&self, node: &Node) -> Vec<VarId> {
        let internals = self.ticks.first().into_iter().flat_map(|tick| &tick.internals).map(|internal| internal.0);
        node.inputs.iter().chain(&node.outputs).copied().chain(internals).collect()
    }
}

impl TickRecord {
    /// Absent if the tick stopped before `var` had a value.
    pub fn value(&self, node: &Node, var: VarId) -> Option<&[i128]> {
        let inputs = node.inputs.iter().zip(&self.inputs);
        let outputs = node.outputs.iter().zip(self.outputs.iter().flatten());
        let internals = self.internals.iter().map(|(var, cells)| (var, cells));
        inputs.chain(outputs).chain(internals).find(|entry| *entry.0 == var).map(|entry| entry.1.as_slice())
    }
}
