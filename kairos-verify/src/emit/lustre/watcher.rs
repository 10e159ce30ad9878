//! A contract's automaton as a synchronous observer: at most one stream of state, and a Boolean verdict.

use kairos_lang::automata::{Automaton, Edge, Guard, Target};
use rustc_hash::FxHashMap;

use super::expr::Store;
use super::program::Program;
use super::term::{Infix, Sort, Term};

/// So many states that step alike are a counter.
const COUNTER: usize = 4;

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
            _ if old.guard != new.guard => None,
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
    /// Adds the range of its counter, if it has one, to `ranges`.
    pub fn watch(&mut self, name: &str, automaton: &Automaton, store: &Store, ranges: &mut Vec<Term>) -> Term {
        let (guards, runs, count) = (self.guards(automaton, store), runs(automaton), automaton.states.len());
        let sort = match count {
            0 => return self.terms.truth(false),
            1 | 2 => Sort::Bool,
            _ if runs.len() < count => Sort::Int,
            _ => self.enumeration(&format!("{name}_states"), (0..count).map(|at| format!("{name}_q{at}"))),
        };
        let state = self.stream(&format!("{name}_q"), sort);
        let before =
            if count == 1 { self.terms.truth(false) } else { self.previous(&format!("pre_{name}_q"), 0, state) };
        let terms = &mut self.terms;
        let (mut moves, mut kept) = (Vec::new(), Vec::new());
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
                moves.push((if forks { terms.and(here, guards[edge.guard]) } else { here }, next));
            }
        }
        if sort == Sort::Int {
            ranges.push(terms.between(state, (0, count as i128 - 1)));
        }
        let initial = terms.constant(sort, 0);
        let next = terms.select(moves, initial);
        self.equate(state, next);
        self.terms.all(kept)
    }

    fn guards(&mut self, automaton: &Automaton, store: &Store) -> Vec<Term> {
        let mut terms: Vec<Term> = Vec::new();
        for guard in &automaton.guards {
            terms.push(match guard {
                Guard::True => self.terms.truth(true),
                Guard::Holds(formula) => self.formula(store, *formula),
                Guard::Not(operand) => self.terms.not(terms[*operand]),
                Guard::And(operands) => self.terms.all(operands.iter().map(|&at| terms[at])),
                Guard::Or(operands) => self.terms.any(operands.iter().map(|&at| terms[at])),
            });
        }
        terms
    }
}
