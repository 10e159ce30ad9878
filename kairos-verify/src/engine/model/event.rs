//! What a run meets on its way through a tick, and the formulas that ask whether it can go wrong there.

use rustc_hash::FxHashSet;

use super::goal::{Owner, Role};
use crate::engine::logic::Term;

/// A statement of a block, made conditional on the branches that lead to it.
#[derive(Clone, Copy, Debug)]
pub struct Event {
    pub role: Role,
    pub term: Term,
}

/// That a run gets to one of the events that `wanted` picks, and there the goal fails or the cover holds.
/// An event knows only those before it, which is what keeps assume-guarantee reasoning from being circular.
pub fn reaches(events: &[Event], mut wanted: impl FnMut(Role) -> bool) -> Term {
    let mut rest = Term::bool(false);
    let (mut hits, mut known) = (Vec::new(), Vec::new());
    for event in events.iter().rev() {
        if wanted(event.role) {
            rest = Term::all(known.drain(..).rev().chain([rest]));
            hits.push(event.term.holds(matches!(event.role, Role::Cover(_))));
        } else if event.role.blocks() {
            rest = Term::any(hits.drain(..).rev().chain([rest]));
            known.push(event.term);
        }
    }
    Term::any(hits.into_iter().rev().chain([Term::all(known.into_iter().rev().chain([rest]))]))
}

/// The events that one run breaks or covers, given the truth of each, up to the first that stops it.
pub fn met(events: &[Event], truth: impl Fn(usize) -> bool) -> Vec<Role> {
    let mut roles = Vec::new();
    for (at, event) in events.iter().enumerate() {
        if truth(at) == matches!(event.role, Role::Cover(_)) {
            roles.push(event.role);
            if event.role.blocks() {
                break;
            }
        }
    }
    roles
}

/// The owners of the goals among `events`, each once.
pub fn owners(events: &[Event]) -> Vec<Owner> {
    let mut seen = FxHashSet::default();
    events.iter().filter_map(|event| event.role.owner()).filter(|&owner| seen.insert(owner)).collect()
}

/// That a goal of one of `owners` fails.
pub fn fails(events: &[Event], owners: &[Owner]) -> Term {
    let owners: FxHashSet<&Owner> = owners.iter().collect();
    reaches(events, |role| role.owner().is_some_and(|owner| owners.contains(&owner)))
}

/// That a run gets past all of `events`.
pub fn completes(events: &[Event]) -> Term {
    Term::all(events.iter().filter(|event| event.role.blocks()).map(|event| event.term))
}
