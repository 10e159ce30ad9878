//! A contract's automaton as a synchronous observer: at most one stream of state, one for each timer, and a Boolean verdict.

use kairos_lang::automata::{Automaton, Edge, Guard, Target, Update};
use rustc_hash::FxHashMap;

use super::expr::Store;
use super::program::Program;
use super::term::{Infix, Sort, Term};

/// So many states that step alike are a counter.
const COUNTER: usize = 4;

/// A timer at the end of this tick, and at the end of the one before.
struct Timer {
    stream: Term,
    before: Term,
}

/// Consecutive states with the same guards. Along each edge they all go to one state, or all move as far.
struct Run {
    first: usize,
    last: usize,
    /// The edges of `first`.
    edges: Vec<Edge>,
    /// For each edge, whether its target moves with the state. Empty while there is one state.
    moving: Vec<bool>,
}

impl Run {
    fn absorb(&mut self, edges: &[Edge]) -> bool {
        let distance = self.last + 1 - self.first;
        let moves = |(old, new): (&Edge, &Edge)| match (old.target, new.target) {
            _ if (old.guard, old.effect) != (new.guard, new.effect) => None,
            (old, new) if old == new => Some(false),
            (Target::State(old), Target::State(new)) if old + distance == new => Some(true),
            _ => None,
        };
        match self.edges.iter().zip(edges).map(moves).collect::<Option<Vec<bool>>>() {
            Some(moving) if edges.len() == self.edges.len() && (self.moving.is_empty() || self.moving == moving) => {
                (self.last, self.moving) = (self.last + 1, moving);
                true
            }
            _ => false,
        }
    }
}

/// The edges of each state, renumbered so that states with the same guards are adjacent. State 0 stays first.
fn regrouped(automaton: &Automaton) -> Vec<Vec<Edge>> {
    let mut groups = FxHashMap::default();
    let mut states: Vec<(usize, usize, Vec<Edge>)> = Vec::new();
    for (at, state) in automaton.states.iter().enumerate() {
        let mut edges = state.edges.clone();
        edges.sort_by_key(|edge| edge.guard);
        let guards: Vec<usize> = edges.iter().map(|edge| edge.guard).collect();
        states.push((*groups.entry(guards).or_insert(at), at, edges));
    }
    states.sort_by_key(|state| state.0);
    let numbers: FxHashMap<usize, usize> = states.iter().enumerate().map(|(new, state)| (state.1, new)).collect();
    let renumber = |edge: Edge| match edge.target {
        Target::State(old) => Edge { target: Target::State(numbers[&old]), ..edge },
        Target::Bad => edge,
    };
    states.into_iter().map(|state| state.2.into_iter().map(renumber).collect()).collect()
}

/// Runs that cover the states: long ones where the automaton counts, and else one for each state.
fn runs(automaton: &Automaton) -> Vec<Run> {
    let states = regrouped(automaton);
    let cover = |merge: bool| {
        let mut runs: Vec<Run> = Vec::new();
        for (at, edges) in states.iter().enumerate() {
            if !(merge && runs.last_mut().is_some_and(|run| run.absorb(edges))) {
                runs.push(Run { first: at, last: at, edges: edges.clone(), moving: Vec::new() });
            }
        }
        runs
    };
    Some(cover(true))
        .filter(|runs| runs.iter().any(|run| run.last - run.first + 1 >= COUNTER))
        .unwrap_or_else(|| cover(false))
}

impl Program<'_> {
    /// A term that is true until the tick on which `automaton` goes bad, and false on that tick.
    /// Adds the range of each of its counters to `ranges`.
    pub fn watch(&mut self, name: &str, automaton: &Automaton, store: &Store, ranges: &mut Vec<Term>) -> Term {
        let (runs, count) = (runs(automaton), automaton.states.len());
        let sort = match count {
            0 => return self.terms.truth(false),
            1 | 2 => Sort::Bool,
            _ if runs.len() < count => Sort::Int,
            _ => self.enumeration(&format!("{name}_states"), (0..count).map(|at| format!("{name}_q{at}"))),
        };
        let timers: Vec<Timer> = (1..=automaton.timers.len()).map(|number| self.timer(name, number)).collect();
        let guards = self.guards(automaton, store, &timers);
        let state = self.stream(&format!("{name}_q"), sort);
        let before =
            if count == 1 { self.terms.truth(false) } else { self.previous(&format!("pre_{name}_q"), 0, state) };
        let terms = &mut self.terms;
        let (mut moves, mut kept, mut effects) = (Vec::new(), Vec::new(), Vec::new());
        for run in &runs {
            let (first, last) = (run.first as i128, run.last as i128);
            let here =
                if first == last { terms.with(Infix::Eq, before, first) } else { terms.between(before, (first, last)) };
            // Where the automaton goes once it is bad does not matter, so a lone way on needs no guard.
            let forks = run.edges.iter().filter(|edge| edge.target != Target::Bad).count() > 1;
            for (at, edge) in run.edges.iter().enumerate() {
                let Target::State(target) = edge.target else {
                    let avoided = terms.denied(guards[edge.guard]);
                    kept.push(terms.infix(Infix::Implies, here, avoided));
                    continue;
                };
                let next = match (run.moving.get(at), target as i128 - first) {
                    (Some(true), step @ 0..) => terms.with(Infix::Add, before, step),
                    (Some(true), step) => terms.with(Infix::Sub, before, -step),
                    _ => terms.constant(sort, target as i128),
                };
                if !timers.is_empty() {
                    effects.push((terms.and(here, guards[edge.guard]), edge.effect));
                }
                moves.push((if forks { terms.and(here, guards[edge.guard]) } else { here }, next));
            }
        }
        if sort == Sort::Int {
            ranges.push(terms.between(state, (0, count as i128 - 1)));
        }
        let initial = terms.constant(sort, 0);
        let next = terms.select(moves, initial);
        self.equate(state, next);
        self.count(automaton, &timers, &effects, ranges);
        self.terms.all(kept)
    }

    fn timer(&mut self, name: &str, number: usize) -> Timer {
        let stream = self.stream(&format!("{name}_timer{number}"), Sort::Int);
        Timer { stream, before: self.previous(&format!("pre_{name}_timer{number}"), 0, stream) }
    }

    /// Defines `timers` from `effects`, each of which comes with the condition under which it happens.
    fn count(&mut self, automaton: &Automaton, timers: &[Timer], effects: &[(Term, usize)], ranges: &mut Vec<Term>) {
        for (at, timer) in timers.iter().enumerate() {
            let mut cases = Vec::new();
            for &(when, effect) in effects {
                cases.extend(match automaton.effects[effect].on(at) {
                    Update::Stop => None,
                    Update::Start => Some((when, self.terms.int(1))),
                    Update::Continue(from) => Some((when, self.terms.with(Infix::Add, timers[from].before, 1))),
                });
            }
            let stopped = self.terms.int(0);
            let value = self.terms.select(cases, stopped);
            self.equate(timer.stream, value);
            ranges.push(self.terms.between(timer.stream, (0, automaton.timers[at].limit.into())));
        }
    }

    fn guards(&mut self, automaton: &Automaton, store: &Store, timers: &[Timer]) -> Vec<Term> {
        let mut terms: Vec<Term> = Vec::new();
        for guard in &automaton.guards {
            terms.push(match guard {
                Guard::True => self.terms.truth(true),
                Guard::Holds(formula) => self.formula(store, *formula),
                Guard::Expired(at) => {
                    self.terms.with(Infix::Ge, timers[*at].before, automaton.timers[*at].limit.into())
                }
                Guard::Not(operand) => self.terms.not(terms[*operand]),
                Guard::And(operands) => self.terms.all(operands.iter().map(|&at| terms[at])),
                Guard::Or(operands) => self.terms.any(operands.iter().map(|&at| terms[at])),
            });
        }
        terms
    }
}
