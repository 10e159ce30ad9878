//! Steps an automaton and its timers, by its diagram and by its edges.

use kairos_lang::automata::{Automaton, Condition, Decision, Guard, Move, Target, Update};

use crate::formulas::{Formulas, Letter};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub target: Target,
    pub timers: Vec<u32>,
}

impl Position {
    pub fn start(automaton: &Automaton) -> Position {
        Position { target: automaton.initial(), timers: vec![0; automaton.timers.len()] }
    }

    /// Where the decision diagram leads.
    pub fn step(&self, formulas: &Formulas, automaton: &Automaton, letter: Letter) -> Position {
        let mut decision = self.target.state().map_or(Decision::BAD, |state| automaton.states[state].decision);
        loop {
            let branch = match decision {
                Decision::Go(step) => return self.after(automaton, step),
                Decision::Branch(at) => automaton.branches[at],
            };
            let holds = match branch.condition {
                Condition::Expired(timer) => self.timers[timer] == automaton.timers[timer].limit,
                Condition::Atom(atom) => formulas.holds_now(automaton.atoms[atom], letter),
            };
            decision = if holds { branch.then } else { branch.otherwise };
        }
    }

    /// Where the edges lead whose guards hold.
    pub fn along_edges(&self, formulas: &Formulas, automaton: &Automaton, letter: Letter) -> Vec<Position> {
        let mut truth: Vec<bool> = Vec::new();
        for guard in &automaton.guards {
            truth.push(match guard {
                Guard::True => true,
                Guard::Holds(expr) => formulas.holds_now(*expr, letter),
                Guard::Expired(timer) => self.timers[*timer] == automaton.timers[*timer].limit,
                Guard::Not(operand) => !truth[*operand],
                Guard::And(operands) => operands.iter().all(|&operand| truth[operand]),
                Guard::Or(operands) => operands.iter().any(|&operand| truth[operand]),
            });
        }
        let edges = self.target.state().into_iter().flat_map(|state| &automaton.states[state].edges);
        let enabled = edges.filter(|edge| truth[edge.guard]);
        enabled.map(|edge| self.after(automaton, Move { target: edge.target, effect: edge.effect })).collect()
    }

    fn after(&self, automaton: &Automaton, step: Move) -> Position {
        let mut timers = Vec::new();
        for (at, update) in automaton.updates(step.effect).enumerate() {
            timers.push(match update {
                Update::Stop => 0,
                Update::Start => 1,
                Update::Continue(timer) => {
                    assert!(timer >= at, "timers cannot be updated in place");
                    assert!((1..automaton.timers[at].limit).contains(&self.timers[timer]), "a timer runs on");
                    self.timers[timer] + 1
                }
            });
        }
        Position { target: step.target, timers }
    }
}
