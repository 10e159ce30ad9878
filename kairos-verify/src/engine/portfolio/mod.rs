//! Decides which engine runs when, on which core and until when, and hands what they propose to the kernel.
//!
//! Two lanes race: one looks for proofs, and one for runs. Within a lane the engines take turns.

mod blame;
mod lane;
mod lineup;
mod results;
mod shared;

use std::collections::BTreeSet;

pub use self::blame::root_causes;
use self::lane::Lane;
pub use self::results::{Ending, History, Purpose, Report, Results};
use self::shared::Shared;
use super::clock::Clock;
use super::engines::simulate::SharedExploration;
use super::kernel::{Induction, Kernel, Unchecked};
use super::model::Certificate;
use super::parallel;
use super::settings::Settings;
use crate::tools::ProverError;

/// Improves on `first`, which is what the node's own annotations prove, until all is decided or the time is over.
pub fn race(kernel: Kernel, settings: &Settings, first: Induction, clock: &Clock) -> Result<Results, ProverError> {
    let results = Results::new(kernel, first);
    if results.is_final(kernel.task) || clock.is_over() {
        return Ok(results);
    }
    let shared = Shared::new(kernel, settings.depth, results, clock);
    let exploration = SharedExploration::default();
    let provers = Lane::new(Purpose::Prove, lineup::provers(kernel, settings, &exploration));
    let refuters = Lane::new(Purpose::Refute, lineup::refuters(kernel, settings, &exploration));
    let (refuted, proved) =
        parallel::both(|| refuters.run(&shared).inspect(|_| shared.search_has_ended()), || provers.run(&shared));
    let mut results = shared.into_results();
    results.history.reports = [proved?, refuted?].into_iter().flatten().collect();
    Ok(results)
}

/// The same proof with less in it: each instance closed whose contract is enough after all. For Why3, which has
/// to prove them too, also without the characteristics that only a dropped check had asked for.
pub fn simplify(kernel: Kernel, mut best: Induction, clock: &Clock) -> Result<Induction, ProverError> {
    for path in best.certificate().opened.clone() {
        let mut closed = best.certificate().clone();
        closed.opened.retain(|other| *other != path && !other.starts_with(&format!("{path}.")));
        if closed.opened != best.certificate().opened {
            best = replace_if_as_good(kernel, best, closed, clock)?;
        }
    }
    let certificate = best.certificate();
    let has_dropped_checks = kernel.task.subjects.iter().any(|&subject| !certificate.claims(subject));
    let may_shed = has_dropped_checks && certificate.depth == 1 && !certificate.characterised.is_empty();
    if may_shed && kernel.solvers.tools.why3.is_some() {
        let plain = Certificate { characterised: BTreeSet::new(), ..certificate.clone() };
        best = replace_if_as_good(kernel, best, plain, clock)?;
    }
    Ok(best)
}

fn replace_if_as_good(
    kernel: Kernel,
    best: Induction,
    certificate: Certificate,
    clock: &Clock,
) -> Result<Induction, ProverError> {
    if clock.is_over() {
        return Ok(best);
    }
    match kernel.check(certificate, clock) {
        Ok(other) if results::proves_all_of(kernel.task, &other, &best) => Ok(results::after(&best, other)),
        Ok(_) | Err(Unchecked::Oversized) => Ok(best),
        Err(Unchecked::Prover(error)) => Err(error),
    }
}
