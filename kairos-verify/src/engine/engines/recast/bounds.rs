//! Finds out how often each loop has to be written out, by asking whether it can go on for longer.

use std::collections::{BTreeMap, BTreeSet};

use kairos_lang::core::{NodeId, SiteId, Stmt, Unit};

use crate::engine::clock::Clock;
use crate::engine::kernel::{Kernel, Obligations, load};
use crate::engine::model::event::reaches;
use crate::engine::model::{Certificate, Owner, Role};
use crate::engine::solver::{Solution, Tactic};
use crate::tools::ProverError;

/// The bounds that are tried, in order.
const LADDER: [usize; 13] = [1, 2, 3, 4, 5, 6, 8, 12, 16, 24, 32, 48, 64];
/// For a loop that has no bound by the node's own annotations. An inferred invariant may yet give it one.
const HOPED_FOR: usize = 16;

/// The loops of `nodes`, each by the site of its variant.
pub fn loops(unit: &Unit, nodes: &[NodeId]) -> BTreeSet<SiteId> {
    let mut loops = BTreeSet::new();
    for transition in nodes.iter().flat_map(|&node| &unit[node].states).flat_map(|state| &state.transitions) {
        Stmt::walk(&transition.body, &mut |stmt| {
            if let Stmt::While { variant, .. } = stmt {
                loops.insert(variant.0);
            }
        });
    }
    loops
}

pub fn bounds(
    kernel: Kernel,
    certificate: &Certificate,
    loops: &BTreeSet<SiteId>,
    clock: &Clock,
) -> Result<BTreeMap<SiteId, usize>, ProverError> {
    let mut trial = Certificate { characterised: BTreeSet::new(), ..certificate.clone() };
    trial.unwound = loops.iter().map(|&site| (site, LADDER[0])).collect();
    let mut too_short = BTreeSet::new();
    loop {
        let answer = outlasting(kernel, &trial, clock)?;
        let is_answered = answer.is_some();
        too_short = match answer {
            Some(sites) if sites.is_empty() => break,
            Some(sites) => sites,
            None if too_short.is_empty() => break,
            // The latest step up was one too many, for the solver or for the size of a model.
            None => too_short,
        };
        for site in &too_short {
            let bound = trial.unwound.remove(site).filter(|_| is_answered);
            let next = bound.and_then(|bound| LADDER.into_iter().find(|&next| next > bound));
            trial.unwound.extend(next.map(|next| (*site, next)));
        }
        too_short.retain(|site| trial.unwound.contains_key(site));
    }
    let mut hopeful = trial.clone();
    hopeful.unwound = loops.iter().map(|site| (*site, trial.unwound.get(site).copied().unwrap_or(HOPED_FOR))).collect();
    Ok(if Obligations::new(kernel.task, &hopeful).is_ok() { hopeful.unwound } else { trial.unwound })
}

/// Some loops that can outlast their bounds in `certificate`, if there are any. `None` without an answer.
fn outlasting(
    kernel: Kernel,
    certificate: &Certificate,
    clock: &Clock,
) -> Result<Option<BTreeSet<SiteId>>, ProverError> {
    let Ok(obligations) = Obligations::new(kernel.task, certificate) else { return Ok(None) };
    let unwinding = |role: Role| if let Some(Owner::Unwinding(site)) = role.owner() { Some(site) } else { None };
    let mut sites = BTreeSet::new();
    for obligation in obligations.list() {
        let mut events = obligations.execute(&obligation).events;
        events.truncate(events.iter().rposition(|event| unwinding(event.role).is_some()).map_or(0, |last| last + 1));
        let mut session = kernel.solvers.session();
        let events = load(session.script(), &events);
        match session.solve(reaches(&events, |role| unwinding(role).is_some()), Tactic::Incremental, clock)? {
            Solution::Unsat => {}
            Solution::Unknown(_) => return Ok(None),
            Solution::Sat(values) => {
                let broken = events.iter().filter(|event| values.get(event.term) == 0);
                sites.extend(broken.filter_map(|event| unwinding(event.role)));
            }
        }
    }
    Ok(Some(sites))
}
