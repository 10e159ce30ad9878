//! The timers of automata as cells, and what is known of them in each state. That is proved like any invariant.

use kairos_lang::automata::{Automaton, Edge, Guard, Timer, Update, Zone, Zones};

use crate::engine::logic::{Sort, Term};

/// Zones that would take more steps than this are not computed.
const MOST_WORK: usize = 2_000_000;

/// The cells for the timers of `automaton`, whose state is kept in `cell`.
pub(super) fn timer_cells(cell: Term, automaton: &Automaton) -> Vec<Term> {
    (1..=automaton.timers.len()).map(|number| Term::var(&format!("{}#timer{number}", cell.name()), Sort::Int)).collect()
}

/// Whether the variable `cell` is a timer.
pub fn is_timer(cell: Term) -> bool {
    cell.is_var() && cell.name().contains("#timer")
}

/// Whether `timer` is a timer of the automaton whose state is kept in the variable `cell`.
pub fn is_timer_of(timer: Term, cell: Term) -> bool {
    is_timer(timer) && timer.name().split_once("#timer").is_some_and(|(owner, _)| owner == cell.name())
}

/// Whether these are timers of two different automata among the node's own guarantees.
pub fn time_different_guarantees(a: Term, b: Term) -> bool {
    let guarantee = |timer: Term| {
        let name = is_timer(timer).then(|| timer.name()).filter(|name| name.starts_with("#ensures"))?;
        Some(name.split_once("#timer")?.0)
    };
    matches!((guarantee(a), guarantee(b)), (Some(a), Some(b)) if a != b)
}

/// The timers of some automata that run side by side, numbered in a row.
pub(super) struct Timing<'a> {
    automata: Vec<&'a Automaton>,
    timers: Vec<Timer>,
    /// For each guard of each automaton, the timers that have expired whenever it holds.
    expiries: Vec<Vec<Vec<usize>>>,
}

/// One step of the automata: an edge of each, and the number of the state that they lead to together.
pub(super) struct Passage {
    pub edges: Vec<Edge>,
    pub to: usize,
}

impl<'a> Timing<'a> {
    pub fn new(automata: Vec<&'a Automaton>) -> Timing<'a> {
        let timers = automata.iter().flat_map(|automaton| &automaton.timers).copied().collect();
        let expiries = automata.iter().map(|automaton| expiries(automaton)).collect();
        Timing { automata, timers, expiries }
    }

    /// Whether there are timers, and zones are affordable for a graph with so many `passages`.
    pub fn is_worthwhile(&self, passages: usize) -> bool {
        (1..=MOST_WORK).contains(&passages.saturating_mul(self.timers.len().pow(2)))
    }

    /// The zone of each state of a graph, from the passages that leave it. It has none if no run reaches it.
    pub fn zones(&self, passages: &[Vec<Passage>]) -> Vec<Option<Zone>> {
        let mut zones = Zones::new(&self.timers, passages.len());
        while let Some((from, zone)) = zones.next_grown() {
            for passage in &passages[from] {
                if let Some(next) = self.after(zone.clone(), &passage.edges) {
                    zones.reach(passage.to, next);
                }
            }
        }
        (0..passages.len()).map(|state| zones.of(state)).collect()
    }

    fn after(&self, mut zone: Zone, edges: &[Edge]) -> Option<Zone> {
        let mut updates = Vec::new();
        for ((automaton, expiries), edge) in self.automata.iter().zip(&self.expiries).zip(edges) {
            let first = updates.len();
            for &timer in &expiries[edge.guard] {
                zone = zone.expired(first + timer, automaton.timers[timer].limit)?;
            }
            updates.extend(automaton.updates(edge.effect).map(|update| match update {
                Update::Continue(timer) => Update::Continue(first + timer),
                other => other,
            }));
        }
        zone.after(&self.timers, &updates)
    }
}

/// For each state of `automaton`, what holds of its timers there, if that is worth finding. They are in `cells`.
pub(super) fn facts_by_state(automaton: &Automaton, cells: &[Term]) -> Option<Vec<Vec<Term>>> {
    let timing = Timing::new(vec![automaton]);
    if !timing.is_worthwhile(automaton.states.iter().map(|state| state.edges.len()).sum()) {
        return None;
    }
    let passage = |&edge: &Edge| Some(Passage { edges: vec![edge], to: edge.target.state()? });
    let passages: Vec<Vec<Passage>> =
        automaton.states.iter().map(|state| state.edges.iter().filter_map(passage).collect()).collect();
    Some(timing.zones(&passages).iter().map(|zone| facts(zone.as_ref(), cells)).collect())
}

/// That the timers in `cells` lie in `zone`: their ranges, and the bounds on differences that say more than those.
pub(super) fn facts(zone: Option<&Zone>, cells: &[Term]) -> Vec<Term> {
    let Some(zone) = zone else { return vec![Term::bool(false)] };
    let mut facts = Vec::new();
    for (left, &cell) in cells.iter().enumerate() {
        let (least, greatest) = zone.range(left);
        facts.push(cell.between((least.into(), greatest.into())));
        for (right, &other) in cells.iter().enumerate().filter(|other| other.0 != left) {
            let difference = zone.greatest_difference(left, right);
            if difference < greatest - zone.range(right).0 {
                facts.push(cell.at_most(other + Term::int(difference.into())));
            }
        }
    }
    facts
}

/// For each guard, the timers that have plainly expired whenever it holds.
fn expiries(automaton: &Automaton) -> Vec<Vec<usize>> {
    let mut expiries: Vec<Vec<usize>> = Vec::new();
    for guard in &automaton.guards {
        let is_needed = |timer: &usize| match guard {
            Guard::Expired(expired) => expired == timer,
            Guard::And(operands) => operands.iter().any(|&operand| expiries[operand].contains(timer)),
            Guard::Or(operands) => operands.iter().all(|&operand| expiries[operand].contains(timer)),
            Guard::True | Guard::Holds(_) | Guard::Not(_) => false,
        };
        expiries.push((0..automaton.timers.len()).filter(is_needed).collect());
    }
    expiries
}
