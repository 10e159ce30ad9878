//! The warnings that need no prover. This file gathers them, and works out which nodes each one concerns.

mod allows;
mod first_ticks;
mod says_nothing;
mod shadowed;
pub mod sightings;

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::allows::allows;
use super::Checker;
use super::scope::Callee;
use crate::core::{NodeId, Warning};
use crate::source::Span;
use crate::warning::Code;

/// What a piece of source belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Owner {
    Node(NodeId),
    Item(Callee),
}

#[derive(Default)]
pub struct Warnings {
    /// By place, code and message, since a definition that is expanded again finds the same again.
    found: BTreeMap<(Span, Code, String), Found>,
    /// Who uses each item directly.
    users: FxHashMap<Callee, FxHashSet<Owner>>,
}

struct Found {
    help: String,
    owners: FxHashSet<Owner>,
}

impl Warnings {
    fn add(&mut self, owner: Option<Owner>, code: Code, span: Span, message: String, help: String) {
        let found = self.found.entry((span, code, message)).or_insert(Found { help, owners: FxHashSet::default() });
        found.owners.extend(owner);
    }

    pub fn finish(mut self) -> Vec<Warning> {
        let warning = |((span, code, message), Found { help, owners }), users: &_| Warning {
            code,
            span,
            message,
            help,
            nodes: nodes_concerned(owners, users),
        };
        std::mem::take(&mut self.found).into_iter().map(|found| warning(found, &self.users)).collect()
    }
}

/// The nodes among `owners`, and those that use the items among them, through any other items.
fn nodes_concerned(owners: FxHashSet<Owner>, users: &FxHashMap<Callee, FxHashSet<Owner>>) -> Vec<NodeId> {
    let mut pending: Vec<Owner> = owners.iter().copied().collect();
    let mut seen = owners;
    let mut nodes = Vec::new();
    while let Some(owner) = pending.pop() {
        match owner {
            Owner::Node(node) => nodes.push(node),
            Owner::Item(item) => {
                pending.extend(users.get(&item).into_iter().flatten().filter(|&&user| seen.insert(user)))
            }
        }
    }
    nodes.sort_unstable();
    nodes
}

impl Checker<'_> {
    /// A predicate or an action belongs to the current node, and any other definition to itself.
    pub(super) fn item_owner(&self, item: Callee) -> Option<Owner> {
        match item {
            Callee::Predicate(_) | Callee::Action(_) => self.node.id.map(Owner::Node),
            _ => Some(Owner::Item(item)),
        }
    }

    /// What the text that is being checked belongs to.
    pub(super) fn owner(&self) -> Option<Owner> {
        self.active.last().map_or(self.node.id.map(Owner::Node), |innermost| self.item_owner(innermost.0))
    }

    pub(super) fn note_use(&mut self, item: Callee) {
        let user = self.owner();
        self.warnings.users.entry(item).or_default().extend(user);
    }

    fn warn(&mut self, code: Code, span: Span, message: String, help: impl Into<String>) {
        self.warnings.add(self.owner(), code, span, message, help.into());
    }
}
