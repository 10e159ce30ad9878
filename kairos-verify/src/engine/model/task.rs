//! One node to verify, with all that stays the same from one attempt to the next.

use std::sync::OnceLock;

use kairos_lang::core::{FunctionId, Node, NodeId, SiteId, SiteKind, Unit};
use kairos_lang::interpreter::Machine;
use rustc_hash::FxHashSet;

use super::automata::Automata;
use super::contents::{Contents, contents};
use super::contracts::Contracts;
use super::keys::Keys;
use super::layout::Layout;
use crate::outcome::Subject;

pub struct Task<'a> {
    pub unit: &'a Unit,
    pub id: NodeId,
    pub node: &'a Node,
    pub contracts: &'a Contracts,
    pub automata: &'a Automata<'a>,
    pub keys: Keys,
    pub layout: Layout,
    /// The functions that are proved with this node.
    pub functions: Vec<FunctionId>,
    /// Its checks, in the order of the report.
    pub subjects: Vec<Subject>,
    /// Those of them that are sites.
    pub sites: FxHashSet<SiteId>,
    /// Where its own code, or a function that it calls, may leave the `i64` that runs an `int`. In source order.
    pub int_sites: Vec<SiteId>,
    /// Whether those are among its checks. Then an `int` in code is as bounded in a proof as it is when run.
    pub checks_ints: bool,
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
        let Contents { functions, sites, .. } = contents(unit, &answered_for, uncalled);
        let is_on_int = |site: SiteId| unit[site].kind == SiteKind::IntOverflow;
        let in_order = |mut sites: Vec<SiteId>, on_int: bool| {
            sites.retain(|&site| is_on_int(site) == on_int);
            sites.sort_by_key(|&site| (unit[site].span, site));
            sites.dedup();
            sites
        };
        let sites = in_order(sites, false);
        let int_sites = in_order(contents(unit, &[id], &[]).sites, true);
        let calls = node.instances.iter().enumerate().flat_map(|(instance, declared)| {
            (0..unit[declared.node].requires.len()).map(move |clause| Subject::Call { instance, clause })
        });
        let subjects = ((0..node.ensures.len()).map(Subject::Ensures))
            .chain((0..node.invariants.len()).map(Subject::Invariant))
            .chain(sites.iter().copied().map(Subject::Safety))
            .chain(calls)
            .collect();
        let keys = Keys::new(node, automata).unwrap_or_default();
        let sites = sites.into_iter().collect();
        Task {
            unit,
            id,
            node,
            contracts,
            automata,
            keys,
            layout: Layout::new(unit, id, uncalled),
            functions,
            subjects,
            sites,
            int_sites,
            checks_ints: false,
            machine: OnceLock::new(),
        }
    }

    /// The same node, with a check for each operation on `int`. Whether one in a function overflows depends on the
    /// arguments, so functions are then judged at their calls, and have no obligations of their own.
    pub fn with_int_sites_as_checks(mut self) -> Task<'a> {
        if !self.int_sites.is_empty() {
            self.checks_ints = true;
            self.subjects.extend(self.int_sites.iter().copied().map(Subject::Safety));
            self.sites.extend(&self.int_sites);
            self.functions.clear();
        }
        self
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
