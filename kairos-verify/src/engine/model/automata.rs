//! The automata of a unit's contracts, each built once and only if it is needed.

use std::sync::OnceLock;

use kairos_lang::automata::Automaton;
use kairos_lang::core::{ExprId, Unit};
use rustc_hash::FxHashMap;

pub struct Automata<'a> {
    pub unit: &'a Unit,
    built: FxHashMap<ExprId, OnceLock<Option<Automaton>>>,
}

impl<'a> Automata<'a> {
    pub fn new(unit: &'a Unit) -> Automata<'a> {
        let parts = unit.nodes.iter().flat_map(|node| [node.assumptions(), node.guarantees()].concat());
        Automata { unit, built: parts.map(|(_, formula)| (formula, OnceLock::new())).collect() }
    }

    /// For a part of some node's contract. `None` if it is too large.
    pub fn of(&self, formula: ExprId) -> Option<&Automaton> {
        self.built[&formula].get_or_init(|| Automaton::new(self.unit, formula).ok()).as_ref()
    }
}
