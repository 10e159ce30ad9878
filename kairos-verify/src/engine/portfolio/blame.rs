//! Traces a goal that failed only once something else was dropped back to the checks that failed first.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::kernel::{Cti, Failure, Setback};
use crate::engine::logic::Term;
use crate::engine::model::{Owner, Role, started};

/// For each owner whose first failure follows from earlier ones, the failures at the root of that: those of
/// checks, and those on which the prover had no answer.
pub fn root_causes(setbacks: &[Setback]) -> FxHashMap<Owner, Vec<&Failure>> {
    let mut causes: FxHashMap<Owner, Vec<&Failure>> = FxHashMap::default();
    let mut failed = FxHashSet::default();
    for (at, setback) in setbacks.iter().enumerate() {
        for failure in setback.failures.iter().filter(|failure| failed.insert(failure.owner)) {
            let (Some(earlier), Some(cti)) = (setbacks[..at].last(), failure.cti()) else { continue };
            let missed = missed(earlier, cti);
            let mut roots = Vec::new();
            for cause in earlier.failures.iter().filter(|cause| missed.contains(&cause.owner)) {
                match causes.get(&cause.owner) {
                    Some(further) => roots.extend(further),
                    None => {
                        roots.extend(Some(cause).filter(|_| cause.owner.subject().is_some() || cause.cti().is_none()))
                    }
                }
            }
            let mut seen = FxHashSet::default();
            roots.retain(|root: &&Failure| seen.insert(root.owner));
            if !roots.is_empty() {
                causes.insert(failure.owner, roots);
            }
        }
    }
    causes
}

/// Those owners dropped in `earlier` whose claims would have ruled out `cti`; all, if that cannot be told.
fn missed(earlier: &Setback, cti: &Cti) -> Vec<Owner> {
    let dropped: Vec<Owner> = earlier.failures.iter().map(|failure| failure.owner).collect();
    let Some(state) = cti.origin.state() else { return dropped };
    let obligations = &earlier.obligations;
    let claims = obligations.model.claims.iter().filter(|claim| claim.state.is_none_or(|its| its == state));
    let claimed = claims.map(|claim| (claim.owner, started().at(1).implies(claim.term.one_tick_later())));
    let events = obligations.execute(&obligations.ticks(state..state + 1)).events.into_iter();
    let asserted =
        events.filter_map(|event| if let Role::Assert(owner) = event.role { Some((owner, event.term)) } else { None });
    let (owners, hypotheses): (Vec<Owner>, Vec<Term>) =
        claimed.chain(asserted).filter(|(owner, _)| dropped.contains(owner)).unzip();
    let truths = cti.values.evaluate(&hypotheses);
    let broken: Vec<Owner> =
        owners.into_iter().zip(truths).filter(|&(_, truth)| truth == 0).map(|(owner, _)| owner).collect();
    if broken.is_empty() { dropped } else { broken }
}
