//! Checks a certificate with the solver. What fails is dropped, as a goal and as a hypothesis, and the rest is
//! tried again, until all that is left is inductive.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::base::{Kernel, Unchecked};
use super::discharge::{Discharged, Failures, discharge};
use super::failure::{Failure, Setback};
use super::obligation::{Obligation, Obligations};
use super::patience::Patience;
use super::screen::{Screened, screen};
use crate::engine::clock::Clock;
use crate::engine::model::Certificate;
use crate::engine::parallel;
use crate::tools::ProverError;

/// Once so many states have needed their characteristic, the others are not tried without.
const TRIES_WITHOUT_CHARACTERISTIC: usize = 3;

/// A certificate whose every obligation the solver has found valid. Only the kernel can make one.
#[derive(Clone)]
pub struct Induction {
    certificate: Certificate,
    obligations: Arc<Obligations>,
    /// What was dropped on the way here, in order.
    pub setbacks: Vec<Setback>,
    pub queries: usize,
}

impl Induction {
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    pub fn obligations(&self) -> &Arc<Obligations> {
        &self.obligations
    }
}

/// What came of asking about all the obligations of a certificate.
enum Round {
    /// No goal failed but these.
    Answered { failures: Vec<Failure>, queries: usize },
    /// Nothing is dropped before its state has been tried with its characteristic.
    NeedsCharacteristics(Vec<usize>),
}

impl Kernel<'_> {
    /// The greatest part of `certificate` that the solver finds inductive in time.
    pub fn check(&self, mut certificate: Certificate, clock: &Clock) -> Result<Induction, Unchecked> {
        let mut setbacks = Vec::new();
        let mut all_queries = 0;
        let patience = Patience::new(clock);
        loop {
            let obligations = Arc::new(Obligations::new(self.task, &certificate)?);
            match self.round(&certificate, &obligations, &patience)? {
                Round::NeedsCharacteristics(states) => certificate.characterised.extend(states),
                Round::Answered { failures, queries } => {
                    all_queries += queries;
                    if failures.is_empty() {
                        return Ok(Induction { certificate, obligations, setbacks, queries: all_queries });
                    }
                    certificate.dropped.extend(failures.iter().map(|failure| failure.owner));
                    setbacks.push(Setback { obligations, failures });
                }
            }
        }
    }

    fn round(&self, certificate: &Certificate, all: &Obligations, patience: &Patience) -> Result<Round, ProverError> {
        // Characteristics take long to build, so once the time is over a failure without one is final.
        let lacks_one = |state: &usize| certificate.depth <= 1 && !certificate.characterised.contains(state);
        let may_gain = |state: &usize| lacks_one(state) && !patience.clock.is_over();
        let Screened { broken, unclear, queries } = screen(self, all, patience)?;
        let in_need: Vec<usize> = broken.iter().copied().filter(may_gain).collect();
        if !in_need.is_empty() {
            return Ok(Round::NeedsCharacteristics(in_need));
        }
        let ticks = broken.into_iter().chain(unclear).map(|state| all.ticks(state..state + 1));
        let list: Vec<Obligation> = all.functions().chain(ticks).collect();
        let states_in_need = AtomicUsize::new(0);
        let answers: Vec<Option<Discharged>> = parallel::try_map(&list, self.jobs, |one| {
            if !one.origin.state().is_some_and(|state| may_gain(&state)) {
                return discharge(self.solvers, all, one, Failures::All, patience).map(Some);
            }
            if states_in_need.load(Ordering::Relaxed) >= TRIES_WITHOUT_CHARACTERISTIC {
                return Ok(None);
            }
            let answer = discharge(self.solvers, all, one, Failures::First, patience)?;
            let is_valid = answer.failures.is_empty();
            states_in_need.fetch_add(usize::from(!is_valid), Ordering::Relaxed);
            Ok(is_valid.then_some(answer))
        })?;

        let unsettled = list.iter().zip(&answers).filter(|(_, answer)| answer.is_none());
        let states: Vec<usize> = unsettled.filter_map(|(one, _)| one.origin.state()).collect();
        let Some(answers) = answers.into_iter().collect::<Option<Vec<Discharged>>>() else {
            return Ok(Round::NeedsCharacteristics(states));
        };
        let queries = queries + answers.iter().map(|answer| answer.queries).sum::<usize>();
        Ok(Round::Answered { failures: answers.into_iter().flat_map(|answer| answer.failures).collect(), queries })
    }
}
