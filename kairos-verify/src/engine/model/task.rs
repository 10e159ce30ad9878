//! One node to verify, with all that stays the same from one attempt to the next.

use std::sync::OnceLock;

use kairos_lang::core::{FunctionId, Node, NodeId, SiteId, SiteKind, Unit};
use kairos_lang::interpreter::Machine;
use rustc_hash::FxHashSet;

use super::automata::Automata;
use super::contents::{Contents, contents};
use super::contracts::Contracts;
use super::keys::Keys;
use crate::outcome::Subject;

pub struct Task<'a> {
    pub unit: &'a Unit,
    pub id: NodeId,
    pub node: &'a Node,
    pub contracts: &'a Contracts,
    pub automata: &'a Automata<'a>,
    pub keys: Keys,
    /// The functions that are proved with this node.
    pub functions: Vec<FunctionId>,
    /// Its checks, in the order of the report.
    pub subjects: Vec<Subject>,
    /// Those of them that are sites.
    pub sites: FxHashSet<SiteId>,
    /// The first place where its code computes with `int`.
    pub unbounded: Option<SiteId>,
    machine: OnceLock<Option<Machine>>,
}

impl<'a> Task<'a> {
    /// `uncalled` are functions to prove although the node does not call them.
    pub fn new(automata: &'a Automata<'a>, id: NodeId, contracts: &'a Contracts, uncalled: &[FunctionId]) -> Task<'a> {
        let unit = automata.unit;
        let node = &unit[id];
        // An instance that may go wrong by itself has to be proved safe as this node uses it.
        let doubtful = node.instances.iter().map(|instance| instance.node).filter(|child| !contracts.is_safe(*child));
        let answered_for = [vec![id], unit.with_descendants(doubtful)].concat();
        let Contents { functions, mut sites } = contents(unit, &answered_for, uncalled);
        sites.sort_by_key(|&site| (unit[site].span, site));
        sites.dedup();
        let (unbounded, sites): (Vec<_>, Vec<_>) =
            sites.into_iter().partition(|&site| unit[site].kind == SiteKind::IntOverflow);
        let calls = node.instances.iter().enumerate().flat_map(|(instance, declared)| {
            (0..unit[declared.node].requires.len()).map(move |clause| Subject::Call { instance, clause })
        });
        let subjects = ((0..node.ensures.len()).map(Subject::Ensures))
            .chain((0..node.invariants.len()).map(Subject::Invariant))
            .chain(sites.iter().copied().map(Subject::Safety))
            .chain(calls)
            .collect();
        let keys = Keys::new(node, automata).unwrap_or_default();
        let unbounded = unbounded.first().copied();
        let sites = sites.into_iter().collect();
        Task {
            unit,
            id,
            node,
            contracts,
            automata,
            keys,
            functions,
            subjects,
            sites,
            unbounded,
            machine: OnceLock::new(),
        }
    }

    /// The interpreter at start-up.
    pub fn machine(&self) -> Option<Machine> {
        self.machine.get_or_init(|| Machine::new(self.unit, self.id).ok()).clone()
    }

    /// Whether running `node` can get to a site that is among the checks, as one of a function that both call.
    pub fn shares_sites_with(&self, node: NodeId) -> bool {
        let sites = contents(self.unit, &self.unit.with_descendants([node]), &[]).sites;
        sites.iter().any(|site| self.sites.contains(site))
    }
}
