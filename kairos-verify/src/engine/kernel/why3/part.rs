//! Cuts obligations into the parts that Why3 is asked about, and cuts a part further when it fails.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::axioms::Axioms;
use super::compact::Question;
use crate::engine::kernel::base::Kernel;
use crate::engine::kernel::discharge::try_abstraction;
use crate::engine::kernel::obligation::{Obligation, Obligations, Origin};
use crate::engine::kernel::patience::Patience;
use crate::engine::kernel::screen::groups;
use crate::engine::logic::{Term, operands_first};
use crate::engine::model::{Owner, command};
use crate::engine::parallel;
use crate::engine::solver::Tactic;
use crate::tools::ProverError;

/// How many parts the owners of a failed one are split into.
const PIECES: usize = 6;

/// The goals that some owners have in an obligation.
#[derive(Clone)]
pub struct Part {
    obligation: Arc<Obligation>,
    pub owners: Vec<Owner>,
    /// None for real arithmetic.
    axioms: Option<Arc<Axioms>>,
    pub stage: Stage,
}

/// The parts of an earlier stage are asked about first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// It may be hard, so it gets a brief limit. Narrowing a failure down comes first, which spares the
    /// whole parts that hold the same owner.
    Narrowed,
    Whole,
    /// After [`Stage::Retried`], a long limit with the usual tactic. If that fails, the owner's other parts are spared.
    Last,
    /// One owner that has failed gets a long limit, with real arithmetic and the solver's own tactic.
    Retried,
}

impl Stage {
    /// Whether the part's owner is known to fail by itself.
    pub fn is_of_a_suspect(self) -> bool {
        self > Stage::Whole
    }
}

/// Parts that together hold every goal of `all`.
pub fn plan(kernel: &Kernel, all: &Obligations, patience: &Patience) -> Result<Vec<Part>, ProverError> {
    let ticks = groups(&all.model, kernel.jobs).into_iter().map(|states| all.ticks(states));
    let wholes = all.functions().chain(ticks).map(Part::whole);
    let (nonlinear, mut parts): (Vec<Part>, Vec<Part>) = wholes.partition(Part::is_nonlinear);
    let by_state: Vec<Part> = nonlinear.into_iter().flat_map(|part| part.by_state(all)).collect();
    let abstracted = parallel::try_map(&by_state, kernel.jobs, |part| part.as_the_solver_did(kernel, all, patience))?;
    parts.extend(abstracted.into_iter().flatten());
    Ok(parts)
}

impl Part {
    fn whole(obligation: Obligation) -> Part {
        let mut seen = FxHashSet::default();
        let owners = command::owners(&obligation.block).into_iter().filter(|&owner| seen.insert(owner)).collect();
        Part { obligation: Arc::new(obligation), owners, axioms: None, stage: Stage::Whole }
    }

    fn is_nonlinear(&self) -> bool {
        operands_first(&command::terms(&self.obligation.block)).into_iter().any(Term::is_nonlinear)
    }

    /// Its states, if there are several.
    fn states(&self) -> Option<Range<usize>> {
        match &self.obligation.origin {
            Origin::States(states) if states.len() > 1 => Some(states.clone()),
            _ => None,
        }
    }

    fn by_state(self, all: &Obligations) -> Vec<Part> {
        let Some(states) = self.states() else { return vec![self] };
        let of_state = |state| {
            let mut part = Part::whole(all.ticks(state..state + 1));
            part.owners.retain(|owner| self.owners.contains(owner));
            part
        };
        states.map(of_state).collect()
    }

    /// The goals that the abstraction proves stay together under it, and each other owner is asked about alone.
    fn as_the_solver_did(
        &self,
        kernel: &Kernel,
        all: &Obligations,
        patience: &Patience,
    ) -> Result<Vec<Part>, ProverError> {
        if !self.is_nonlinear() {
            return Ok(vec![self.clone()]);
        }
        let found = try_abstraction(kernel.solvers, all, &self.obligation, patience)?;
        let abstracted = |owners: Vec<Owner>, compares_products| {
            let axioms = Axioms { pivots: found.pivots.clone(), compares_products };
            Part { owners, axioms: Some(Arc::new(axioms)), ..self.clone() }
        };
        // A goal that is true on its face was never put to the solver. It joins those that need the least.
        let (open, settled): (Vec<Owner>, Vec<Owner>) =
            self.owners.iter().partition(|owner| found.open.contains(owner));
        let (compared, bounded) = settled.into_iter().partition(|owner| found.by_comparisons.contains(owner));
        let exact = open.into_iter().map(|owner| self.only(&[owner], Stage::Narrowed));
        Ok([abstracted(bounded, false), abstracted(compared, true)].into_iter().chain(exact).collect())
    }

    pub fn only(&self, owners: &[Owner], stage: Stage) -> Part {
        Part { owners: owners.to_vec(), stage, ..self.clone() }
    }

    /// What to try now that this has failed: first each state, then fewer owners, then other ways. Together
    /// they hold the same goals. None if nothing is left to try.
    pub fn successors(self, all: &Obligations) -> Option<Vec<Part>> {
        Some(match self.stage {
            Stage::Last => return None,
            Stage::Retried => vec![Part { stage: Stage::Last, ..self }],
            _ if self.states().is_some() => {
                self.by_state(all).into_iter().map(|part| Part { stage: Stage::Narrowed, ..part }).collect()
            }
            _ if self.owners.len() == 1 => vec![Part { stage: Stage::Retried, ..self }],
            _ => {
                let pieces = self.owners.chunks(self.owners.len().div_ceil(PIECES));
                pieces.map(|owners| self.only(owners, Stage::Narrowed)).collect()
            }
        })
    }

    pub fn question(&self) -> Question<'_> {
        let is_retried = self.stage == Stage::Retried;
        Question {
            obligation: &self.obligation,
            owners: &self.owners,
            axioms: self.axioms.as_deref().filter(|_| !is_retried),
            tactic: is_retried.then_some(Tactic::Incremental),
        }
    }
}
