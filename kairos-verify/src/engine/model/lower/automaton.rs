//! An automaton as one integer cell and two terms. A chain of like states, as a deadline has, is one case.

use kairos_lang::automata::{Automaton, Edge, Guard, Target};
use kairos_lang::core::ExprId;

use super::lowering::{Lowering, Scope};
use crate::engine::logic::Term;
use crate::engine::model::cell::{Life, Meaning};
use crate::engine::model::command::{Block, Command};

impl Lowering<'_> {
    /// Adds to `updates` the step of the automaton of `formula`, whose state is kept in `cell`, and gives
    /// the condition under which that step does not lead to the bad state.
    pub(super) fn watch(&mut self, scope: &mut Scope, cell: Term, formula: ExprId, updates: &mut Block) -> Term {
        let Some(automaton) = self.task.automata.of(formula) else {
            self.fuel = 0;
            return Term::bool(false);
        };
        let mut guards: Vec<Term> = Vec::new();
        for guard in &automaton.guards {
            guards.push(match guard {
                Guard::True => Term::bool(true),
                Guard::Holds(expr) => self.scalar(scope, *expr),
                Guard::Not(operand) => !guards[*operand],
                Guard::And(operands) => Term::all(operands.iter().map(|&operand| guards[operand])),
                Guard::Or(operands) => Term::any(operands.iter().map(|&operand| guards[operand])),
            });
        }
        let from = cell.at(1);
        let cases: Vec<_> = runs(automaton).iter().map(|run| (run.last, run.step(from, &guards))).collect();
        if cases.is_empty() {
            return Term::bool(false);
        }
        let [safe, next] = select(from, &cases);
        if automaton.states.len() > 1 {
            self.declare_own(cell, Life::Stored, Meaning::Automaton, 0, Some(automaton.states.len()));
            updates.push(Command::Assign(vec![(cell, next)]));
        }
        safe
    }
}

fn select(from: Term, cases: &[(usize, [Term; 2])]) -> [Term; 2] {
    if let [(_, only)] = cases {
        return *only;
    }
    let (low, high) = cases.split_at(cases.len() / 2);
    let is_low = from.at_most(Term::index(low[low.len() - 1].0));
    let (low, high) = (select(from, low), select(from, high));
    [0, 1].map(|part| is_low.ite(low[part], high[part]))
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
            (first.guard == edge.guard && (distance == 1 || advances == advanced)).then_some((first, advances))
        };
        let same: Option<Vec<_>> = self.edges.iter().zip(edges).map(advances).collect();
        let Some(same) = same.filter(|_| self.edges.len() == edges.len()) else { return false };
        (self.edges, self.last) = (same, self.last + 1);
        true
    }

    /// Whether the step from `from` is safe, and where it leads if it is.
    fn step(&self, from: Term, guards: &[Term]) -> [Term; 2] {
        let (mut safe, mut next) = (Term::bool(true), None);
        for &(edge, advances) in self.edges.iter().rev() {
            let target = match edge.target {
                Target::Bad => {
                    safe = safe & !guards[edge.guard];
                    continue;
                }
                Target::State(target) if advances => from + Term::int(target as i128 - self.first as i128),
                Target::State(target) => Term::index(target),
            };
            next = Some(next.map_or(target, |other| guards[edge.guard].ite(target, other)));
        }
        [safe, next.unwrap_or(from)]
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
