//! What is found out about a node for its warnings alone. Simulation settles most of it.

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::dead_end::{DeadEnd, dead_ends};
use super::functions::{Uncallable, uncallable};
use super::inquiry::rule_out;
use crate::engine::clock::Clock;
use crate::engine::engines::simulate::Exploration;
use crate::engine::kernel::Kernel;
use crate::engine::model::{Certificate, Cover, PremiseId, Task};
use crate::engine::settings::Settings;
use crate::tools::ProverError;

/// The cache keeps it, so it holds no source positions.
#[derive(Serialize, Deserialize)]
pub struct Survey {
    pub dead_ends: Vec<DeadEnd>,
    /// The premises that hold on no tick of any run.
    pub void_premises: Vec<PremiseId>,
    pub uncallable: Vec<Uncallable>,
    /// The operations whose overflow is not ruled out, as indices into [`Task::int_sites`].
    pub overflows: Vec<usize>,
}

/// The part of a survey that needs no proof, and so can run beside one.
pub struct Scouting {
    /// It meets most covers, and it would expose a false proof. Absent if the node is too large to simulate.
    pub simulation: Option<Exploration>,
    dead_ends: Vec<DeadEnd>,
    uncallable: Vec<Uncallable>,
}

/// What a survey takes from the proof.
pub struct Basis<'a> {
    /// Absent if the proof came from the cache.
    pub certificate: Option<&'a Certificate>,
    /// The covers that its hypotheses do not rule out.
    pub possible: &'a [Cover],
}

impl Scouting {
    pub fn new(kernel: Kernel, settings: &Settings, clock: &Clock) -> Result<Scouting, ProverError> {
        let Kernel { task, solvers, .. } = kernel;
        Ok(Scouting {
            simulation: Exploration::short(task, &clock.share(8)),
            dead_ends: dead_ends(task, solvers, settings.depth, &clock.share(3))?,
            uncallable: uncallable(task, solvers, &clock.share(8))?,
        })
    }

    pub fn seen(&self) -> FxHashSet<Cover> {
        self.simulation.as_ref().map(Exploration::covered).unwrap_or_default()
    }

    pub fn complete(
        self,
        kernel: Kernel,
        settings: &Settings,
        basis: Basis,
        clock: &Clock,
    ) -> Result<Survey, ProverError> {
        let (task, seen) = (kernel.task, self.seen());
        let possible: FxHashSet<&Cover> = basis.possible.iter().collect();
        let unseen = premises(task).filter(|&premise| !seen.contains(&Cover::Premise(premise)));
        let (open, mut void_premises): (Vec<_>, Vec<_>) =
            unseen.partition(|&premise| possible.contains(&Cover::Premise(premise)));
        // To give up on a premise only loses a warning, but to give up on an overflow may raise a false alarm.
        let time = settings.timeout / if task.int_sites.is_empty() { 5 } else { 3 };
        let ruled_out = rule_out(kernel, settings, &open, basis.certificate, &clock.at_most(time))?;
        void_premises.extend(ruled_out.premises);
        void_premises.sort_unstable();
        let overflows = (0..task.int_sites.len()).filter(|&at| !ruled_out.overflows.contains(&task.int_sites[at]));
        let Scouting { dead_ends, uncallable, .. } = self;
        Ok(Survey { dead_ends, void_premises, uncallable, overflows: overflows.collect() })
    }
}

fn premises<'t>(task: &'t Task) -> impl Iterator<Item = PremiseId> + 't {
    let clauses = task.node.ensures.iter().enumerate();
    clauses.flat_map(|(clause, declared)| (0..declared.premises.len()).map(move |index| PremiseId { clause, index }))
}
