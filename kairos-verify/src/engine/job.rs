//! One node to verify, with all that stays the same from one attempt to the next.

use std::sync::OnceLock;

use kairos_lang::core::{FunctionId, Node, NodeId, Op, SiteId, SiteKind, Stmt, Unit};
use kairos_lang::interpreter::Machine;
use rustc_hash::{FxHashMap, FxHashSet};

use super::automata::Automata;
use super::model::Keys;
use crate::outcome::Subject;

/// What the parents of a verified node may rely on.
#[derive(Clone, Debug, Default)]
pub struct Standing {
    pub proved: FxHashSet<Subject>,
    /// Nothing can go wrong in it, at any depth, while its `requires` hold.
    pub safe: bool,
}

impl Standing {
    /// From each check of a node, and whether it is proved.
    pub fn new(checks: impl Iterator<Item = (Subject, bool)>) -> Standing {
        let mut standing = Standing { proved: FxHashSet::default(), safe: true };
        for (subject, proved) in checks {
            standing.proved.extend(proved.then_some(subject));
            standing.safe &= proved || matches!(subject, Subject::Ensures(_) | Subject::Invariant(_));
        }
        standing
    }
}

pub type Standings = FxHashMap<NodeId, Standing>;

pub struct Job<'a> {
    pub unit: &'a Unit,
    pub id: NodeId,
    pub node: &'a Node,
    pub standings: &'a Standings,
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

impl<'a> Job<'a> {
    /// `strays` are functions to prove although the node does not call them.
    pub fn new(automata: &'a Automata<'a>, id: NodeId, standings: &'a Standings, strays: &[FunctionId]) -> Job<'a> {
        let (unit, node) = (automata.unit, &automata.unit[id]);
        // An instance that may go wrong by itself has to be proved safe as this node uses it.
        let doubtful = node.instances.iter().map(|instance| instance.node).filter(|child| !is_safe(standings, *child));
        let answered_for = [vec![id], unit.with_descendants(doubtful)].concat();
        let (functions, mut sites) = contents(unit, &answered_for, strays);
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
        let (keys, unbounded) = (Keys::new(node, automata).unwrap_or_default(), unbounded.first().copied());
        let sites = sites.into_iter().collect();
        Job {
            unit,
            id,
            node,
            standings,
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
        let (_, sites) = contents(self.unit, &self.unit.with_descendants([node]), &[]);
        sites.iter().any(|site| self.sites.contains(site))
    }

    pub fn has_proved(&self, node: NodeId, subject: Subject) -> bool {
        self.standings.get(&node).is_some_and(|standing| standing.proved.contains(&subject))
    }
}

pub fn is_safe(standings: &Standings, node: NodeId) -> bool {
    standings.get(&node).is_some_and(|standing| standing.safe)
}

/// The functions that `nodes` and `functions` use at any depth, and all the sites of both.
pub fn contents(unit: &Unit, nodes: &[NodeId], functions: &[FunctionId]) -> (Vec<FunctionId>, Vec<SiteId>) {
    let (mut roots, mut sites) = (Vec::new(), Vec::new());
    for node in nodes.iter().map(|&id| &unit[id]) {
        let transitions = node.states.iter().flat_map(|state| &state.transitions);
        roots.extend(node.clauses().map(|clause| clause.formula));
        roots.extend(node.instances.iter().flat_map(|instance| &instance.arguments));
        roots.extend(transitions.clone().filter_map(|transition| Some(transition.guard.as_ref()?.0)));
        let observed = node.observers.iter().flat_map(|observer| [&observer.first, &observer.step]);
        for block in transitions.map(|transition| &transition.body).chain(observed) {
            Stmt::walk(block, &mut |stmt| {
                roots.extend(stmt.exprs());
                match stmt {
                    Stmt::Assert(site, _) => sites.push(*site),
                    Stmt::While { invariants, variant, .. } => {
                        sites.extend(invariants.iter().chain([variant]).map(|pair| pair.0));
                    }
                    Stmt::Assign(_) | Stmt::If { .. } => {}
                }
            });
        }
    }
    let (mut found, mut pending) = (FxHashSet::default(), functions.to_vec());
    while !(roots.is_empty() && pending.is_empty()) {
        for expr in unit.reachable(roots.drain(..)) {
            sites.extend(&unit[expr].sites);
            if let Op::Call(function) = unit[expr].op {
                pending.push(function);
            }
        }
        for function in pending.drain(..).filter(|&function| found.insert(function)).map(|id| &unit[id]) {
            sites.extend(function.ensures.iter().map(|pair| pair.0));
            roots.extend(function.ensures.iter().map(|pair| pair.1));
            roots.extend(function.requires.iter().chain([&function.body]));
        }
    }
    let mut functions: Vec<FunctionId> = found.into_iter().collect();
    functions.sort_unstable();
    (functions, sites)
}
