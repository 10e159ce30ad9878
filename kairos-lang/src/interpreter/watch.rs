//! Compiles the automaton of one part of a clause. Its timers are live cells, which ordinary terms compare and
//! ordinary commands count up.

use super::program::{Assignment, Command, Fork, Kind, Program, Term, TermId, Watcher};
use crate::automata::{Automaton, Branch, Condition, Update};
use crate::core::{Arith, Op};

/// Where a watcher keeps what it knows, among the live cells.
pub(super) struct Cells {
    /// Its state. Its timers follow.
    pub state: usize,
    pub broken: usize,
}

impl Program {
    /// `atoms` are the terms of the automaton's atoms.
    pub fn watcher(&mut self, clause: usize, automaton: &Automaton, atoms: &[TermId], cells: Cells) -> Watcher {
        let (mut timers, mut expired) = (Vec::new(), Vec::new());
        for (timer, cell) in automaton.timers.iter().zip(cells.state + 1..) {
            let value = self.formula(Kind::Cell(cell), &[]);
            let limit = self.formula(Kind::Const(timer.limit.into()), &[]);
            timers.push(value);
            expired.push(self.formula(Kind::Compare([false, true, true]), &[value, limit]));
        }
        let fork = |&Branch { condition, then, otherwise }| {
            let condition = match condition {
                Condition::Expired(timer) => expired[timer],
                Condition::Atom(atom) => atoms[atom],
            };
            Fork { condition, then, otherwise }
        };
        let effects = if timers.is_empty() { 0 } else { automaton.effects.len() };
        Watcher {
            clause,
            state: cells.state,
            broken: cells.broken,
            decisions: automaton.states.iter().map(|state| state.decision).collect(),
            forks: automaton.branches.iter().map(fork).collect(),
            effects: (0..effects).map(|effect| self.effect(automaton, effect, &timers)).collect(),
        }
    }

    fn effect(&mut self, automaton: &Automaton, effect: usize, timers: &[TermId]) -> Vec<Command> {
        let command = |(&target, update)| {
            let value = match update {
                Update::Stop => self.formula(Kind::Const(0), &[]),
                Update::Start => self.formula(Kind::Const(1), &[]),
                Update::Continue(timer) => {
                    let one = self.formula(Kind::Const(1), &[]);
                    self.formula(Kind::Arithmetic(Op::Arith(Arith::Add)), &[timers[timer], one])
                }
            };
            Command::Assign(vec![Assignment { target, value, proof_only: true }])
        };
        timers.iter().zip(automaton.updates(effect)).map(command).collect()
    }

    /// Adds a scalar term that is only read as a formula, and so cannot fault.
    fn formula(&mut self, kind: Kind, args: &[TermId]) -> TermId {
        self.terms.push(Term {
            kind,
            args: args.into(),
            width: None,
            range: (0, u32::MAX.into()),
            overflow: None,
            misuse: None,
            memo: None,
            reads_parameter: false,
        });
        self.terms.len() - 1
    }
}
