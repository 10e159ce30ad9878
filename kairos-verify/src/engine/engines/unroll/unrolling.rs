//! Runs of a growing number of ticks from start-up, inside a solver.

use rustc_hash::FxHashMap;

use super::intervals::Intervals;
use crate::engine::clock::Clock;
use crate::engine::logic::{Term, substitute, variables};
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
    pub registers: Vec<(Term, Term)>,
    /// Other variables whose values a solution gives.
    pub watched: Vec<Term>,
    /// That a tick completes, that it fits, and the next value of each register.
    tick: Vec<Term>,
    /// That the latest tick completes.
    completes: Term,
    /// New ticks have to complete and to fit only if this holds.
    are_required: Term,
    intervals: Intervals,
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
            watched: Vec::new(),
            tick,
            completes: Term::bool(true),
            are_required: Term::bool(true),
            intervals: Intervals::default(),
        }
    }

    /// Adds a tick after those so far, which complete. Gives names for `goals` in it.
    pub fn advance(&mut self, goals: &[Term]) -> Vec<Term> {
        let tick = self.inputs.len();
        let sample = |input: &Term| Term::var(&format!("{}#{tick}", input.name()), input.sort());
        self.inputs.push(self.sampled.iter().map(sample).collect());
        self.advance_like(tick, goals)
    }

    /// The same, with the very inputs of an earlier tick.
    pub fn advance_like(&mut self, tick: usize, goals: &[Term]) -> Vec<Term> {
        self.session.assert(self.completes);
        let terms = self.instantiate(&[&self.tick, goals].concat(), &self.registers, tick);
        let mut names = self.session.define(&terms);
        let goals = names.split_off(self.tick.len());
        self.session.assert(self.intervals.learn(&names[2..], &terms[2..names.len()]));
        self.completes = self.are_required.implies(names[0]);
        self.fits.push(self.are_required.implies(names[1]));
        self.registers.iter_mut().zip(&names[2..]).for_each(|(register, &next)| register.1 = next);
        goals
    }

    /// Makes the ticks that are added from now on optional, unless `condition` holds.
    pub fn require_if(&mut self, condition: Term) {
        self.are_required = condition;
    }

    /// `terms` under the inputs of `tick`, and these values of other variables.
    pub fn instantiate(&self, terms: &[Term], values: &[(Term, Term)], tick: usize) -> Vec<Term> {
        let inputs = self.sampled.iter().copied().zip(self.inputs[tick].iter().copied());
        let values: FxHashMap<Term, Term> = values.iter().copied().chain(inputs).collect();
        substitute(terms, |var| values.get(&var).copied().unwrap_or(var))
    }

    /// What decides how a tick goes: whether it completes and fits, and then the next value of each register.
    pub fn tick(&self) -> &[Term] {
        &self.tick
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
        self.session.solution(
            answer,
            &[&self.inputs.concat(), &variables(&self.fits), &self.watched, asked].concat(),
            clock,
        )
    }
}
