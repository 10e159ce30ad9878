//! What is proved of the nodes that are done, and so what their parents may rely on.

use kairos_lang::core::NodeId;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::outcome::Subject;

#[derive(Default)]
pub struct Contracts(FxHashMap<NodeId, Contract>);

struct Contract {
    proved: FxHashSet<Subject>,
    is_safe: bool,
}

impl Contracts {
    /// Takes each check of `node`, with whether it is proved.
    pub fn record(&mut self, node: NodeId, checks: impl Iterator<Item = (Subject, bool)>) {
        let mut contract = Contract { proved: FxHashSet::default(), is_safe: true };
        for (subject, is_proved) in checks {
            contract.proved.extend(is_proved.then_some(subject));
            contract.is_safe &= is_proved || matches!(subject, Subject::Ensures(_) | Subject::Invariant(_));
        }
        self.0.insert(node, contract);
    }

    pub fn is_recorded(&self, node: NodeId) -> bool {
        self.0.contains_key(&node)
    }

    pub fn is_proved(&self, node: NodeId, subject: Subject) -> bool {
        self.0.get(&node).is_some_and(|contract| contract.proved.contains(&subject))
    }

    /// Whether nothing can go wrong in `node`, at any depth, while its `requires` hold.
    pub fn is_safe(&self, node: NodeId) -> bool {
        self.0.get(&node).is_some_and(|contract| contract.is_safe)
    }
}
