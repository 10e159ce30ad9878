//! Proves nodes, each once, children before their parents.
//!
//! A node is lowered to a [`model`] of its tick, from which its [`obligation`]s are built. A [`proof`] puts
//! them to a [`solver`], and to [`why3`]. The [`search`] and [`infer`]ence are not trusted: a counterexample
//! is replayed on the interpreter, and an inferred invariant is proved like any other.

mod automata;
mod clock;
mod command;
mod execute;
#[cfg(fuzzing)]
pub mod fuzzing;
mod infer;
mod job;
mod logic;
mod model;
mod obligation;
mod parallel;
mod proof;
mod record;
mod search;
mod smt2;
mod solver;
mod why3;

use std::time::Duration;

use kairos_lang::core::{FunctionId, NodeId, Unit};

use self::automata::Automata;
use self::job::{Job, Standing, Standings};
use self::model::Plan;
use self::obligation::Obligations;
use self::proof::Context;
use self::solver::Solvers;
use crate::cache::Cache;
use crate::outcome::{NodeOutcome, Verdict};
use crate::tools::{ProverError, Toolchain};

#[derive(Clone, Debug)]
pub struct Settings {
    pub tools: Toolchain,
    /// For each node.
    pub timeout: Duration,
    pub jobs: usize,
    /// The most ticks that a counterexample may have.
    pub depth: usize,
    pub infer: bool,
    pub cache: Option<Cache>,
}

/// The chosen nodes of one unit, and all that they contain.
struct Batch<'a> {
    unit: &'a Unit,
    automata: Automata<'a>,
    /// Children come before their parents.
    nodes: Vec<NodeId>,
    /// The functions that none of them calls. They are proved with the last node.
    strays: Vec<FunctionId>,
    standings: Standings,
    done: Vec<(NodeOutcome, Plan)>,
}

impl<'a> Batch<'a> {
    fn new((unit, chosen): &(&'a Unit, Vec<NodeId>)) -> Batch<'a> {
        let nodes = unit.with_descendants(chosen.iter().copied());
        let (called, _) = job::contents(unit, &nodes, &[]);
        let strays =
            (0..unit.functions.len()).map(FunctionId::new).filter(|function| !called.contains(function)).collect();
        Batch { unit, automata: Automata::new(unit), nodes, strays, standings: Standings::default(), done: Vec::new() }
    }

    fn job(&self, node: NodeId) -> Job<'_> {
        let strays = if self.nodes.last() == Some(&node) { &self.strays[..] } else { &[] };
        Job::new(&self.automata, node, &self.standings, strays)
    }

    /// The nodes that wait for no child.
    fn ready(&self) -> impl Iterator<Item = NodeId> {
        let is_done = |node: &NodeId| self.standings.contains_key(node);
        self.nodes
            .iter()
            .copied()
            .filter(move |node| !is_done(node) && self.unit[*node].instances.iter().all(|child| is_done(&child.node)))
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
    Ok(batches.into_iter().map(|batch| batch.done.into_iter().map(|done| done.0).collect()).collect())
}

fn verify_batches<'a>(
    work: &[(&'a Unit, Vec<NodeId>)],
    settings: &Settings,
    finished: &(dyn Fn(&Unit, NodeId) + Sync),
) -> Result<Vec<Batch<'a>>, ProverError> {
    let (mut batches, solvers): (Vec<Batch>, _) =
        (work.iter().map(Batch::new).collect(), Solvers::new(&settings.tools));
    loop {
        let ready: Vec<(usize, NodeId)> =
            (0..batches.len()).flat_map(|at| batches[at].ready().map(move |node| (at, node))).collect();
        if ready.is_empty() {
            batches.iter_mut().for_each(|batch| batch.done.sort_by_key(|done| done.0.node));
            return Ok(batches);
        }
        let jobs = settings.jobs.div_ceil(ready.len());
        let results = parallel::try_map(&ready, settings.jobs, |&(at, node)| {
            let result = proof::verify(&Context {
                job: &batches[at].job(node),
                settings,
                solvers: &solvers,
                jobs,
                witnessed: Default::default(),
            })?;
            finished(batches[at].unit, node);
            Ok(result)
        })?;
        for ((at, node), (outcome, plan)) in ready.into_iter().zip(results) {
            let batch = &mut batches[at];
            let checks = outcome.checks.iter().map(|check| (check.subject, check.verdict() == Verdict::Proved));
            batch.standings.insert(node, Standing::new(checks));
            batch.done.push((outcome, plan));
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    WhyMl,
    Smt2,
}

/// The obligations of the chosen nodes and all that they contain, as one file. With `settings`, they
/// hold the invariants that inference finds and the instances that must be opened.
pub fn obligations(
    work: &[(&Unit, Vec<NodeId>)],
    dialect: Dialect,
    settings: Option<&Settings>,
) -> Result<String, ProverError> {
    let batches = match settings {
        Some(settings) => verify_batches(work, &Settings { cache: None, ..settings.clone() }, &|_, _| {})?,
        None => work.iter().map(Batch::new).collect(),
    };
    let (mut whyml, mut script) = (why3::File::for_reading(), smt2::HEADER.to_owned());
    for mut batch in batches {
        for node in batch.nodes.clone() {
            // Every check is in the file, so that it holds as a whole exactly if the nodes are right.
            let job = batch.job(node);
            let found = batch.done.iter().find(|done| done.0.node == node).map(|done| done.1.for_every_check());
            let too_large =
                |_| ProverError::of(&format!("`{}`", job.node.name.text), "is too large to write its obligations out");
            let obligations = Obligations::new(&job, &found.unwrap_or_default()).map_err(too_large)?;
            match dialect {
                Dialect::WhyMl => {
                    obligations.grouped(1).iter().for_each(|obligation| whyml.add(&job, &obligations.model, obligation))
                }
                Dialect::Smt2 => script += &smt2::script(&job, &obligations),
            }
            if settings.is_none() {
                let standing = Standing::new(job.subjects.iter().map(|&subject| (subject, true)));
                batch.standings.insert(node, standing);
            }
        }
    }
    Ok(if dialect == Dialect::WhyMl { whyml.text } else { script })
}
