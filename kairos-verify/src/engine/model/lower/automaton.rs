//! An automaton as one integer cell for its state and one for each timer. A chain of like states, as a short deadline
//! has, is one case.

use kairos_lang::automata::{Automaton, Edge, Guard, Target, Update};
use kairos_lang::core::ExprId;

use super::lowering::{Lowering, Purpose, Scope};
use crate::engine::logic::Term;
use crate::engine::model::cell::{Life, Meaning};
use crate::engine::model::command::{Block, Command};
use crate::engine::model::goal::Owner;
use crate::engine::model::timers::{facts_by_state, timer_cells};

impl Lowering<'_> {
    /// Adds to `updates` the step of the automaton of `formula`, whose state is kept in `cell`, and gives
    /// the condition under which that step does not lead to the bad state.
    pub(super) fn watch(&mut self, scope: &mut Scope, cell: Term, formula: ExprId, updates: &mut Block) -> Term {
        let Some(automaton) = self.task.automata.of(formula) else {
            self.fuel = 0;
            return Term::bool(false);
        };
        let timers = timer_cells(cell, automaton);
        let mut guards: Vec<Term> = Vec::new();
        for guard in &automaton.guards {
            guards.push(match guard {
                Guard::True => Term::bool(true),
                Guard::Holds(expr) => self.scalar(scope, *expr),
                Guard::Expired(at) => Term::int(automaton.timers[*at].limit.into()).at_most(timers[*at].at(1)),
                Guard::Not(operand) => !guards[*operand],
                Guard::And(operands) => Term::all(operands.iter().map(|&operand| guards[operand])),
                Guard::Or(operands) => Term::any(operands.iter().map(|&operand| guards[operand])),
            });
        }
        let from = cell.at(1);
        let step = |run: &Run| (run.last, run.step(automaton, from, &timers, &guards));
        let cases: Vec<_> = runs(automaton).iter().map(step).collect();
        if cases.is_empty() {
            return Term::bool(false);
        }
        let step = select(from, &cases);
        if automaton.states.len() > 1 || !timers.is_empty() {
            self.declare_own(cell, Life::Stored, Meaning::Automaton, 0, Some(automaton.states.len()));
            self.declare_timers(automaton, cell, &timers);
            updates.push(Command::Assign(
                [(cell, step.state)].into_iter().chain(timers.into_iter().zip(step.timers)).collect(),
            ));
        }
        step.safe
    }

    /// Declares the cells of `timers`, and claims what holds of them in each state, which is kept in `cell`.
    fn declare_timers(&mut self, automaton: &Automaton, cell: Term, timers: &[Term]) {
        for (at, &timer) in timers.iter().enumerate() {
            // Any other timer stays within its limit only because an older one does.
            let counts_alone = automaton.guards.contains(&Guard::Expired(at))
                && automaton
                    .effects
                    .iter()
                    .all(|effect| !matches!(effect.on(at), Update::Continue(from) if from != at));
            let values = (automaton.timers[at].limit as usize).checked_add(1).filter(|_| counts_alone);
            self.declare_own(timer, Life::Stored, Meaning::Automaton, 0, values);
        }
        if let Purpose::Proof(_) = self.purpose
            && let Some(facts) = facts_by_state(automaton, timers)
        {
            let in_state = |(state, facts)| cell.equals(Term::index(state)).implies(Term::all(facts));
            self.claim(Owner::Range(cell), None, Term::all(facts.into_iter().enumerate().map(in_state)), true);
        }
    }
}

/// One step of an automaton.
#[derive(Clone)]
struct Step {
    /// That it does not lead to the bad state.
    safe: Term,
    /// The values of the cells after it.
    state: Term,
    timers: Vec<Term>,
}

/// The step from the state `from`. Each of `cases` is for the states up to the one that it names.
fn select(from: Term, cases: &[(usize, Step)]) -> Step {
    if let [(_, only)] = cases {
        return only.clone();
    }
    let (low, high) = cases.split_at(cases.len() / 2);
    let is_low = from.at_most(Term::index(low[low.len() - 1].0));
    let (low, high) = (select(from, low), select(from, high));
    Step {
        safe: is_low.ite(low.safe, high.safe),
        state: is_low.ite(low.state, high.state),
        timers: low.timers.into_iter().zip(high.timers).map(|(low, high)| is_low.ite(low, high)).collect(),
    }
}

/// Consecutive states whose edges differ only in that some of their targets advance with them.
struct Run {
    first: usize,
    last: usize,
    /// The edges of the first state, each with whether its target advances.
    edges: Vec<(Edge, bool)>,
}

impl Run {
    /// Takes in the state after its last one, if that has the same shape.
    fn extend(&mut self, edges: &[Edge]) -> bool {
        let distance = self.last + 1 - self.first;
        let advances = |(&(first, advanced), edge): (&(Edge, bool), &Edge)| {
            let advances = match (first.target, edge.target) {
                (a, b) if a == b => false,
                (Target::State(a), Target::State(b)) if a + distance == b => true,
                _ => return None,
            };
            let is_alike = first.guard == edge.guard && first.effect == edge.effect;
            (is_alike && (distance == 1 || advances == advanced)).then_some((first, advances))
        };
        let same: Option<Vec<_>> = self.edges.iter().zip(edges).map(advances).collect();
        let Some(same) = same.filter(|_| self.edges.len() == edges.len()) else { return false };
        (self.edges, self.last) = (same, self.last + 1);
        true
    }

    fn step(&self, automaton: &Automaton, from: Term, timers: &[Term], guards: &[Term]) -> Step {
        let mut safe = Term::bool(true);
        for (edge, _) in self.edges.iter().rev().filter(|(edge, _)| edge.target == Target::Bad) {
            safe = safe & !guards[edge.guard];
        }
        // Where a bad edge leads matters only to timers, which must not pass their limits. It leads to the start.
        let edges = self.edges.iter().rev().filter(|(edge, _)| edge.target != Target::Bad || !timers.is_empty());
        let by_edge = |value: &dyn Fn(Edge, bool) -> Term| {
            let values = edges.clone().map(|&(edge, advances)| (guards[edge.guard], value(edge, advances)));
            values.reduce(|(_, other), (guard, value)| (guard, guard.ite(value, other))).map_or(from, |all| all.1)
        };
        let state = by_edge(&|edge, advances| match edge.target {
            Target::State(target) if advances => from + Term::int(target as i128 - self.first as i128),
            Target::State(target) => Term::index(target),
            Target::Bad => Term::int(0),
        });
        let timer = |at: usize| {
            by_edge(&|edge, _| match automaton.effects[edge.effect].on(at) {
                Update::Stop => Term::int(0),
                Update::Start => Term::int(1),
                Update::Continue(timer) => timers[timer].at(1) + Term::int(1),
            })
        };
        Step { safe, state, timers: (0..timers.len()).map(timer).collect() }
    }
}

fn runs(automaton: &Automaton) -> Vec<Run> {
    let mut runs: Vec<Run> = Vec::new();
    for (at, state) in automaton.states.iter().enumerate() {
        let mut edges = state.edges.clone();
        edges.sort_by_key(|edge| edge.guard);
        if !runs.last_mut().is_some_and(|run| run.extend(&edges)) {
            runs.push(Run { first: at, last: at, edges: edges.into_iter().map(|edge| (edge, false)).collect() });
        }
    }
    runs
}
