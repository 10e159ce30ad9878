//! Symbolic execution: from commands to a list of formulas over the values at their start.

use rustc_hash::FxHashMap;

use super::command::{self, Command, Loop};
use super::event::Event;
use super::goal::Role;
use crate::engine::logic::{Term, operands_first, substitute};

#[derive(Default)]
pub struct Execution {
    /// In the order in which a run meets them.
    pub events: Vec<Event>,
    /// The made-up variables that stand for what loops leave behind.
    pub unknowns: Vec<Term>,
    /// What the rule for loops forgets: when each is entered and goes on, and the variables that it writes, each with
    /// its value on entry and after an iteration.
    pub forgotten: Vec<Term>,
    values: FxHashMap<Term, Term>,
    /// The values that assignments replaced, so that a branch can be undone.
    journal: Vec<(Term, Term)>,
}

impl Execution {
    /// Runs `block`. A variable that `start` leaves out starts as itself.
    pub fn of(block: &[Command], start: impl IntoIterator<Item = (Term, Term)>) -> Execution {
        let mut execution = Execution { values: start.into_iter().collect(), ..Execution::default() };
        execution.block(block, Term::bool(true));
        execution
    }

    /// The value that a variable has at the end.
    pub fn value(&self, var: Term) -> Term {
        self.values.get(&var).copied().unwrap_or(var)
    }

    /// The value that `register`, which reads one tick back or more, has in the next tick.
    pub fn next(&self, register: Term) -> Term {
        self.value(register.at(register.back() - 1))
    }

    fn evaluate(&self, terms: &[Term]) -> Vec<Term> {
        substitute(terms, |var| self.value(var))
    }

    /// Whether some part of an event is one that `pick` accepts.
    pub fn has(&self, pick: impl Fn(Term) -> bool) -> bool {
        operands_first(&self.events.iter().map(|event| event.term).collect::<Vec<_>>()).into_iter().any(pick)
    }

    fn now(&self, term: Term) -> Term {
        self.evaluate(&[term])[0]
    }

    fn set(&mut self, var: Term, value: Term) {
        self.journal.push((var, self.value(var)));
        self.values.insert(var, value);
    }

    fn note(&mut self, role: Role, path: Term, term: Term) {
        let is_cover = matches!(role, Role::Cover(_));
        let term = if is_cover { path & term } else { path.implies(term) };
        if is_cover || !term.is(true) {
            self.events.push(Event { role, term });
        }
    }

    fn havoc(&mut self, vars: &[Term]) {
        for &var in vars {
            let unknown = Term::var(&format!("{}#loop{}", var.name(), self.unknowns.len()), var.sort());
            self.unknowns.push(unknown);
            self.set(var, unknown);
        }
    }

    fn block(&mut self, block: &[Command], path: Term) {
        for command in block {
            match command {
                Command::Comment(_) => {}
                Command::Assign(pairs) => {
                    let values = self.evaluate(&pairs.iter().map(|pair| pair.1).collect::<Vec<_>>());
                    pairs.iter().zip(values).for_each(|(pair, value)| self.set(pair.0, value));
                }
                Command::Havoc(vars) => self.havoc(vars),
                Command::State(role, term) => self.note(*role, path, self.now(*term)),
                Command::If(condition, then, otherwise) => {
                    self.conditional(self.now(*condition), then, otherwise, path)
                }
                Command::While(repeat) => self.repeat(repeat, path),
            }
        }
    }

    /// Runs `work`, undoes its assignments, and gives the values that they left.
    fn aside(&mut self, work: impl FnOnce(&mut Self)) -> Vec<(Term, Term)> {
        let mark = self.journal.len();
        work(self);
        let undone = self.journal.split_off(mark);
        let changes = undone.iter().map(|&(var, _)| (var, self.value(var))).collect();
        self.values.extend(undone.into_iter().rev());
        changes
    }

    fn conditional(&mut self, condition: Term, then: &[Command], otherwise: &[Command], path: Term) {
        if let Some(truth) = condition.value() {
            return self.block(if truth != 0 { then } else { otherwise }, path);
        }
        let left = self.aside(|this| this.block(then, path & condition));
        let right = self.aside(|this| this.block(otherwise, path & !condition));
        let mut merged: FxHashMap<Term, [Term; 2]> = FxHashMap::default();
        for (side, changes) in [&left, &right].into_iter().enumerate() {
            for &(var, value) in changes {
                merged.entry(var).or_insert([self.value(var); 2])[side] = value;
            }
        }
        for (var, _) in left.into_iter().chain(right) {
            if let Some([a, b]) = merged.remove(&var) {
                self.set(var, condition.ite(a, b));
            }
        }
    }

    /// Hoare's rule: the invariants on entry, one arbitrary iteration, and an arbitrary exit.
    fn repeat(&mut self, repeat: &Loop, path: Term) {
        let invariants = |this: &mut Self, path, assume: bool| {
            for &(owner, invariant) in &repeat.invariants {
                this.note(if assume { Role::Assume } else { Role::Assert(owner) }, path, this.now(invariant));
            }
        };
        invariants(self, path, false);
        let written = command::written(&repeat.body);
        self.forgotten.extend(self.evaluate(&written));
        self.havoc(&written);
        invariants(self, path, true);
        let (condition, (owner, variant)) = (self.now(repeat.condition), repeat.variant);
        let before = self.now(variant);
        self.aside(|this| {
            this.block(&repeat.body, path & condition);
            this.forgotten.extend([&[path, condition], &written[..], &this.evaluate(&written)].concat());
            invariants(this, path & condition, false);
            this.note(Role::Assert(owner), path & condition, decreases(before, this.now(variant)));
        });
        self.note(Role::Assume, path, !condition);
    }
}

/// What one iteration owes to a loop's variant.
pub fn decreases(before: Term, after: Term) -> Term {
    Term::int(0).at_most(before) & after.below(before)
}
