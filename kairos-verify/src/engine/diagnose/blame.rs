//! Traces a goal that failed only once something else was dropped back to the checks that failed first.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::kernel::{Cti, Setback};
use crate::engine::logic::Term;
use crate::engine::model::{Owner, Role, started};
use crate::outcome::Subject;

/// For each owner whose first failure follows from earlier ones, the checks at the root of that.
pub fn root_causes(setbacks: &[Setback]) -> FxHashMap<Owner, BTreeSet<Subject>> {
    let mut causes: FxHashMap<Owner, BTreeSet<Subject>> = FxHashMap::default();
    let mut failed = FxHashSet::default();
    for (at, setback) in setbacks.iter().enumerate() {
        for failure in setback.failures.iter().filter(|failure| failed.insert(failure.owner)) {
            let (Some(earlier), Some(cti)) = (setbacks[..at].last(), failure.cti()) else { continue };
            let roots_of =
                |owner: Owner| causes.get(&owner).cloned().unwrap_or_else(|| owner.subject().into_iter().collect());
            let roots: BTreeSet<Subject> = missed(earlier, cti).into_iter().flat_map(roots_of).collect();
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
