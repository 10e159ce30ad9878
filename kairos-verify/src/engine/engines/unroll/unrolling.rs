//! Runs of a growing number of ticks from start-up, inside a solver.

use rustc_hash::FxHashMap;

use crate::engine::clock::Clock;
use crate::engine::logic::{Term, substitute};
use crate::engine::model::{Role, System, cone};
use crate::engine::solver::{Answer, Session, Solution};
use crate::tools::ProverError;

pub struct Unrolling<'a> {
    /// The inputs of one tick.
    sampled: Vec<Term>,
    pub session: Session<'a>,
    /// The variables of the inputs, tick by tick.
    pub inputs: Vec<Vec<Term>>,
    /// For each tick, that its `int`s fit their run-time type.
    pub fits: Vec<Term>,
    /// The registers that matter, each with its value before the next tick.
    registers: Vec<(Term, Term)>,
    /// That a tick completes, that it fits, and the next value of each register.
    tick: Vec<Term>,
    /// That the latest tick completes.
    completes: Term,
}

impl<'a> Unrolling<'a> {
    /// `goals` are all that will be asked of a tick.
    pub fn new(system: &System, goals: &[Term], session: Session<'a>) -> Unrolling<'a> {
        let mut tick = vec![system.all(Role::blocks), system.all(|role| role == Role::Fits)];
        let by_var: FxHashMap<Term, _> = system.registers.iter().map(|register| (register.var, register)).collect();
        let vars: Vec<Term> = system.registers.iter().map(|register| register.var).collect();
        let needed = cone(&vars, &[goals, &tick].concat(), |var| vec![by_var[&var].next]);
        tick.extend(needed.iter().map(|var| by_var[var].next));
        let registers = needed.into_iter().map(|var| (var, Term::constant(by_var[&var].initial, var.sort()))).collect();
        Unrolling {
            sampled: system.inputs.iter().map(|input| input.0).collect(),
            session,
            inputs: Vec::new(),
            fits: Vec::new(),
            registers,
            tick,
            completes: Term::bool(true),
        }
    }

    /// Adds a tick after those so far, which complete. Gives names for `goals` in it.
    pub fn advance(&mut self, goals: &[Term]) -> Vec<Term> {
        self.session.assert(self.completes);
        let tick = self.inputs.len();
        let inputs = self.sampled.iter().copied();
        let samples: Vec<Term> =
            inputs.clone().map(|input| Term::var(&format!("{}#{tick}", input.name()), input.sort())).collect();
        let values: FxHashMap<Term, Term> =
            self.registers.iter().copied().chain(inputs.zip(samples.iter().copied())).collect();
        let terms = substitute(&[&self.tick, goals].concat(), |var| values.get(&var).copied().unwrap_or(var));
        let mut names = self.session.define(&terms);
        let goals = names.split_off(self.tick.len());
        self.completes = names[0];
        self.fits.push(names[1]);
        self.inputs.push(samples);
        self.registers.iter_mut().zip(&names[2..]).for_each(|(register, &next)| register.1 = next);
        goals
    }

    /// Looks for a run in which `goal` holds, and gives its inputs and the values of the names in `asked`.
    pub fn solve(&mut self, goal: Term, asked: &[Term], clock: &Clock) -> Result<Solution, ProverError> {
        if goal.is(false) {
            return Ok(Solution::Unsat);
        }
        // An assumption, unlike a scope, lets the solver keep what it learns.
        let literal = self.session.define(&[goal]);
        let answer = self.session.check(&literal, clock)?;
        if answer == Answer::Unsat {
            self.session.assert(!literal[0]);
        }
        self.session.solution(answer, &[&self.inputs.concat(), &self.fits, asked].concat(), clock)
    }
}
