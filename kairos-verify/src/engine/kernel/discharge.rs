//! Puts one obligation to a solver, the cheapest way first: products as unknowns before real ones, all goals at
//! once before one by one, and the hard goals last.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use super::failure::{Cause, Cti, Failure};
use super::goals::{Goals, Reply};
use super::obligation::{Obligation, Obligations};
use super::patience::Patience;
use crate::engine::logic::Term;
use crate::engine::model::event::owners;
use crate::engine::model::{Execution, Owner};
use crate::engine::nonlinear::{Abstraction, Pivot};
use crate::engine::solver::{Solvers, Tactic, Unanswered};
use crate::tools::ProverError;

/// Nonlinear goals are far easier alone, so a group with one is given up this soon.
const NONLINEAR_GROUP: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct Discharged {
    /// Every other goal is valid, unless the search for failures ended early.
    pub failures: Vec<Failure>,
    pub queries: usize,
}

/// How many of the failures of an obligation are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Failures {
    All,
    /// Only whether there is one.
    First,
}

/// What the abstraction of products does for the goals of an obligation.
#[derive(Default)]
pub struct Abstracted {
    pub pivots: BTreeSet<Pivot>,
    /// The owners whose goals need products to be compared, beside the bounds on each.
    pub by_comparisons: Vec<Owner>,
    /// Those that it neither proves nor breaks.
    pub open: Vec<Owner>,
}

pub fn discharge(
    solvers: &Solvers,
    all: &Obligations,
    obligation: &Obligation,
    wanted: Failures,
    patience: &Patience,
) -> Result<Discharged, ProverError> {
    let mut inquiry = Inquiry::new(solvers, all, obligation, wanted, patience);
    let mut open = owners(&inquiry.execution.events);
    let is_nonlinear = inquiry.execution.has(Term::is_nonlinear);
    if is_nonlinear {
        open = inquiry.abstractly(open)?.open;
    }
    let group_limit = patience.long(4).min(if is_nonlinear { NONLINEAR_GROUP } else { Duration::MAX });
    inquiry.exactly(open, group_limit)?;
    Ok(inquiry.result)
}

/// Only the first step of [`discharge`], to learn how to put the same goals to Why3.
pub fn try_abstraction(
    solvers: &Solvers,
    all: &Obligations,
    obligation: &Obligation,
    patience: &Patience,
) -> Result<Abstracted, ProverError> {
    let mut inquiry = Inquiry::new(solvers, all, obligation, Failures::All, patience);
    inquiry.abstractly(owners(&inquiry.execution.events))
}

struct Inquiry<'a> {
    solvers: &'a Solvers<'a>,
    all: &'a Obligations,
    obligation: &'a Obligation,
    execution: Arc<Execution>,
    wanted: Failures,
    patience: &'a Patience,
    result: Discharged,
}

/// Each owner that was asked about is in one of these lists or has a failure, unless the search ended early.
#[derive(Default)]
struct Sifted {
    valid: Vec<Owner>,
    unclear: Vec<Owner>,
    unanswered: Vec<(Owner, Unanswered)>,
}

impl Sifted {
    fn open(&self) -> Vec<Owner> {
        self.unclear.iter().copied().chain(self.unanswered.iter().map(|&(owner, _)| owner)).collect()
    }
}

impl<'a> Inquiry<'a> {
    fn new(
        solvers: &'a Solvers<'a>,
        all: &'a Obligations,
        obligation: &'a Obligation,
        wanted: Failures,
        patience: &'a Patience,
    ) -> Inquiry<'a> {
        let execution = Arc::new(all.execute(obligation));
        Inquiry { solvers, all, obligation, execution, wanted, patience, result: Discharged::default() }
    }

    fn abstractly(&mut self, owners: Vec<Owner>) -> Result<Abstracted, ProverError> {
        let mut goals = Goals::abstracted(self.solvers, &self.execution.events);
        let open = self.sift(&mut goals, owners, self.patience.long(8))?.open();
        let mut found = Abstracted { open, ..Abstracted::default() };
        if !found.open.is_empty() && goals.compare_unknowns() {
            let compared = self.sift(&mut goals, found.open, self.patience.brief(1))?;
            found.open = compared.open();
            found.by_comparisons = compared.valid;
        }
        found.pivots.extend(goals.abstraction.iter().flat_map(Abstraction::pivots));
        self.result.queries += goals.queries;
        Ok(found)
    }

    /// Afterwards each of `owners` is valid or has a failure, unless the search ended early.
    fn exactly(&mut self, owners: Vec<Owner>, group_limit: Duration) -> Result<(), ProverError> {
        if owners.is_empty() || self.has_enough() {
            return Ok(());
        }
        let mut goals = Goals::exact(self.solvers, &self.execution.events);
        for (owner, why) in self.sift(&mut goals, owners, group_limit)?.unanswered {
            if self.has_enough() || self.fails_as_abandoned(owner) {
                continue;
            }
            // More time is of no use to a tactic that has given up or crashed.
            let tactic = if why == Unanswered::OutOfTime { Tactic::Incremental } else { Tactic::Afresh };
            let mut last = Sifted::default();
            self.ask(&mut goals, vec![owner], tactic, self.patience.long(4), &mut last)?;
            for (owner, why) in last.unanswered {
                self.result.failures.push(Failure { owner, cause: Cause::Unanswered(why) });
                match self.wanted {
                    Failures::All => self.patience.abandon(owner, why),
                    Failures::First => self.patience.suspect(owner, why),
                }
            }
        }
        self.result.queries += goals.queries;
        Ok(())
    }

    /// Asks about `owners` together, and if that gets no answer, briefly about each.
    fn sift(
        &mut self,
        goals: &mut Goals,
        mut owners: Vec<Owner>,
        group_limit: Duration,
    ) -> Result<Sifted, ProverError> {
        let mut sifted = Sifted::default();
        owners.retain(|&owner| !self.fails_as_abandoned(owner));
        while owners.len() > 1 {
            owners = self.ask(goals, owners, goals.tactic, group_limit, &mut sifted)?;
        }
        owners.extend(sifted.unanswered.drain(..).map(|(owner, _)| owner));
        for &owner in &owners {
            self.ask(goals, vec![owner], Tactic::Incremental, self.patience.brief(owners.len()), &mut sifted)?;
        }
        Ok(sifted)
    }

    /// One question. It gives those of `group` that the reply says nothing about.
    fn ask(
        &mut self,
        goals: &mut Goals,
        mut group: Vec<Owner>,
        tactic: Tactic,
        limit: Duration,
        sifted: &mut Sifted,
    ) -> Result<Vec<Owner>, ProverError> {
        if self.has_enough() {
            return Ok(Vec::new());
        }
        match goals.ask(&group, tactic, limit, self.patience)? {
            Reply::Valid => sifted.valid.append(&mut group),
            Reply::Unanswered(why) => sifted.unanswered.extend(group.drain(..).map(|owner| (owner, why))),
            Reply::Unclear(owners) => sifted.unclear.extend(group.extract_if(.., |owner| owners.contains(owner))),
            Reply::Broken(owners, values) => {
                let origin = self.obligation.origin.clone();
                let cti = Cti { model: self.all.model.clone(), origin, execution: self.execution.clone(), values };
                let cause = Cause::NotInductive(Arc::new(cti));
                let broken = group.extract_if(.., |owner| owners.contains(owner));
                self.result.failures.extend(broken.map(|owner| Failure { owner, cause: cause.clone() }));
            }
        }
        Ok(group)
    }

    fn has_enough(&self) -> bool {
        self.wanted == Failures::First && !self.result.failures.is_empty()
    }

    /// An owner that another obligation has given up on fails here too, without being asked about.
    fn fails_as_abandoned(&mut self, owner: Owner) -> bool {
        let why = self.patience.why_abandoned(owner, self.wanted == Failures::All);
        self.result.failures.extend(why.map(|why| Failure { owner, cause: Cause::Unanswered(why) }));
        why.is_some()
    }
}
