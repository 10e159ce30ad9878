//! Decides which engine runs when, on which core and until when, and hands what they propose to the kernel.
//!
//! Two lanes race: one looks for proofs, and one for runs. Within a lane the engines take turns.

mod blame;
mod lane;
mod lineup;
mod results;
mod shared;

pub use self::blame::root_causes;
use self::lane::Lane;
pub use self::results::{Ending, History, Purpose, Report, Results};
use self::shared::Shared;
use super::clock::Clock;
use super::engines::simulate::SharedExploration;
use super::kernel::{Induction, Kernel, Unchecked};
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

/// Closes each instance whose contract is enough after all.
pub fn close_instances(kernel: Kernel, mut best: Induction, clock: &Clock) -> Result<Induction, ProverError> {
    for path in best.certificate().opened.clone() {
        if !best.certificate().opened.contains(&path) || clock.is_over() {
            continue;
        }
        let mut certificate = best.certificate().clone();
        certificate.opened.retain(|other| *other != path && !other.starts_with(&format!("{path}.")));
        match kernel.check(certificate, clock) {
            Ok(closed) if results::proves_all_of(kernel.task, &closed, &best) => best = results::after(&best, closed),
            Ok(_) | Err(Unchecked::Oversized) => {}
            Err(Unchecked::Prover(error)) => return Err(error),
        }
    }
    Ok(best)
}
