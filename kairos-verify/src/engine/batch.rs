//! Verifies nodes, each once, children before their parents.

use kairos_lang::core::{FunctionId, NodeId, Unit};

use super::kernel::Kernel;
use super::model::{Automata, Contracts, Task, contents};
use super::node::{self, Verified};
use super::parallel;
use super::settings::Settings;
use super::solver::Solvers;
use crate::outcome::{NodeOutcome, Verdict};
use crate::tools::ProverError;

/// The chosen nodes of one unit, and all that they contain.
pub struct Batch<'a> {
    unit: &'a Unit,
    automata: Automata<'a>,
    /// Children come before their parents.
    pub nodes: Vec<NodeId>,
    /// The functions that no node of the unit calls. They are proved with its last node, so that the checks of a
    /// node are the same whichever others are chosen.
    uncalled: Vec<FunctionId>,
    last: Option<NodeId>,
    pub contracts: Contracts,
    pub done: Vec<Verified>,
}

impl<'a> Batch<'a> {
    pub fn new((unit, chosen): &(&'a Unit, Vec<NodeId>)) -> Batch<'a> {
        let nodes = unit.with_descendants(chosen.iter().copied());
        let called = contents(unit, &unit.node_ids().collect::<Vec<_>>(), &[]).functions;
        let uncalled =
            (0..unit.functions.len()).map(FunctionId::new).filter(|function| !called.contains(function)).collect();
        Batch {
            unit,
            automata: Automata::new(unit),
            nodes,
            uncalled,
            last: unit.with_descendants(unit.node_ids()).pop(),
            contracts: Contracts::default(),
            done: Vec::new(),
        }
    }

    pub fn task(&self, node: NodeId) -> Task<'_> {
        let uncalled = if self.last == Some(node) { &self.uncalled[..] } else { &[] };
        Task::new(&self.automata, node, &self.contracts, uncalled)
    }

    /// The nodes that wait for no child.
    fn ready(&self) -> impl Iterator<Item = NodeId> {
        let is_done = |node: NodeId| self.contracts.is_recorded(node);
        let is_ready =
            move |&node: &NodeId| !is_done(node) && self.unit[node].instances.iter().all(|child| is_done(child.node));
        self.nodes.iter().copied().filter(is_ready)
    }

    fn record(&mut self, verified: Verified) {
        let checks = verified.outcome.checks.iter().map(|check| (check.subject, check.verdict() == Verdict::Proved));
        self.contracts.record(verified.outcome.node, checks);
        self.done.push(verified);
    }
}

/// Verifies the chosen nodes of each unit and all that they contain. `finished` hears of each node as it
/// ends. The result has one list for each unit, in the order of the unit's nodes.
pub fn verify(
    work: &[(&Unit, Vec<NodeId>)],
    settings: &Settings,
    finished: &(dyn Fn(&Unit, NodeId) + Sync),
) -> Result<Vec<Vec<NodeOutcome>>, ProverError> {
    let batches = verify_batches(work, settings, finished)?;
    Ok(batches.into_iter().map(|batch| batch.done.into_iter().map(|verified| verified.outcome).collect()).collect())
}

pub fn verify_batches<'a>(
    work: &[(&'a Unit, Vec<NodeId>)],
    settings: &Settings,
    finished: &(dyn Fn(&Unit, NodeId) + Sync),
) -> Result<Vec<Batch<'a>>, ProverError> {
    let mut batches: Vec<Batch> = work.iter().map(Batch::new).collect();
    let solvers = Solvers::new(&settings.tools);
    loop {
        let ready: Vec<(usize, NodeId)> =
            (0..batches.len()).flat_map(|at| batches[at].ready().map(move |node| (at, node))).collect();
        if ready.is_empty() {
            batches.iter_mut().for_each(|batch| batch.done.sort_by_key(|verified| verified.outcome.node));
            return Ok(batches);
        }
        let jobs = settings.jobs.div_ceil(ready.len());
        let results = parallel::try_map(&ready, settings.jobs, |&(at, node)| {
            let kernel = Kernel { task: &batches[at].task(node), solvers: &solvers, jobs, depth: settings.depth };
            let verified = node::verify(kernel, settings)?;
            finished(batches[at].unit, node);
            Ok(verified)
        })?;
        ready.into_iter().zip(results).for_each(|((at, _), verified)| batches[at].record(verified));
    }
}
