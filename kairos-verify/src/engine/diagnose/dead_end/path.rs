//! Runs that keep the assumptions, as one formula.
//!
//! A path is made of legs. A leg is a block of ticks, which may go on for any number of further laps while the
//! inputs and the registers move by fixed strides. So a few legs reach the end of a long deadline, or of a type.

use rustc_hash::FxHashMap;

use super::route::{Laps, Route};
use crate::engine::logic::{Kind, Sort, Term, Valuation, operands_first, substitute, variables};
use crate::engine::model::{Role, System};

const MOST_LAPS: i128 = 1 << 40;
/// Inputs that move are replayed tick by tick. This many laps cross a 16-bit type.
const MOST_MOVING_LAPS: i128 = 1 << 16;
/// How many of the constants in the assumptions an input may move by.
const STRIDES: usize = 4;

pub struct Path<'a> {
    system: &'a System,
    /// That every tick keeps the assumptions. Of the further laps of a leg, it speaks of the first and the last.
    pub kept: Term,
    /// The registers after the last tick.
    pub end: Vec<Term>,
    pub legs: Vec<Leg>,
}

pub struct Leg {
    /// The inputs of each tick of the first lap.
    pub block: Vec<Vec<Term>>,
    pub further_laps: Term,
    /// The registers after the first lap.
    base: Vec<Term>,
    pub input_strides: Vec<Term>,
    register_strides: Vec<Term>,
}

/// What some ticks do.
struct Passage {
    kept: Term,
    end: Vec<Term>,
}

impl<'a> Path<'a> {
    pub fn from_start_up(system: &'a System) -> Path<'a> {
        let end = system.registers.iter().map(|register| Term::constant(register.initial, register.var.sort()));
        Path { system, kept: Term::bool(true), end: end.collect(), legs: Vec::new() }
    }

    /// From any values of the registers, whether a run leads to them or not.
    pub fn from_anywhere(system: &'a System) -> Path<'a> {
        let kept = Term::all(system.model.registers().map(|(var, cell)| cell.in_range(var.back())));
        Path { system, kept, end: system.registers.iter().map(|register| register.var).collect(), legs: Vec::new() }
    }

    /// Adds a leg of one lap.
    pub fn add_ticks(&mut self, ticks: usize) {
        let number = self.legs.len();
        let inputs = |tick: usize| {
            let sample = |input: Term| Term::var(&format!("{}#{number}#{tick}", input.name()), input.sort());
            self.system.inputs.iter().map(|input| sample(input.0)).collect()
        };
        let block: Vec<Vec<Term>> = (0..ticks).map(inputs).collect();
        let Passage { kept, end } = self.pass(self.end.clone(), &block);
        (self.kept, self.end) = (self.kept & kept, end);
        self.legs.push(Leg {
            block,
            further_laps: Term::int(0),
            base: self.end.clone(),
            input_strides: vec![Term::int(0); self.system.inputs.len()],
            register_strides: vec![Term::int(0); self.end.len()],
        });
    }

    /// Adds a leg of any number of laps, each of `period` ticks.
    pub fn add_laps(&mut self, period: usize) {
        self.add_ticks(period);
        let (system, number) = (self.system, self.legs.len() - 1);
        let stride = |var: Term, sizes: &[i128]| {
            let signed = sizes.iter().flat_map(|&size| [size, -size]).map(|size| size.saturating_mul(period as i128));
            let choose = |rest, (at, size)| {
                Term::var(&format!("{}#{number}#stride{at}", var.name()), Sort::Bool).ite(Term::int(size), rest)
            };
            signed.enumerate().fold(Term::int(0), choose)
        };
        let inputs = system.inputs.iter().map(|input| input.0);
        let of_input: FxHashMap<Term, Term> =
            inputs.clone().map(|input| (input, stride(input, &stride_sizes(system, input)))).collect();
        // A register is an input of an earlier tick, or else it belongs to an automaton, which counts ticks.
        let of_register = |var: Term| of_input.get(&var.at(0)).copied().unwrap_or_else(|| stride(var, &[1]));

        let laps = Term::var(&format!("#laps{number}"), Sort::Int);
        let leg = &mut self.legs[number];
        leg.further_laps = laps;
        leg.input_strides = inputs.map(|input| of_input[&input]).collect();
        leg.register_strides = system.registers.iter().map(|register| of_register(register.var)).collect();
        self.end = moved(&leg.base, &leg.register_strides, laps);

        let holds_still = Term::all(leg.input_strides.iter().map(|stride| stride.equals(Term::int(0))));
        let is_bounded = laps.between((0, MOST_LAPS)) & (holds_still | laps.at_most(Term::int(MOST_MOVING_LAPS)));
        let ends = [Term::int(0), laps - Term::int(1)].map(|lap| self.follows(&self.legs[number], lap));
        self.kept = Term::all([self.kept, is_bounded].into_iter().chain(ends));
    }

    /// That the further `lap` of `leg`, if it has one of that number, keeps the assumptions and the strides.
    pub fn follows(&self, leg: &Leg, lap: Term) -> Term {
        let next = lap + Term::int(1);
        let block: Vec<Vec<Term>> = leg.block.iter().map(|tick| moved(tick, &leg.input_strides, next)).collect();
        let Passage { kept, end } = self.pass(moved(&leg.base, &leg.register_strides, lap), &block);
        let expected = moved(&leg.base, &leg.register_strides, next);
        let arrives = Term::all(end.into_iter().zip(expected).map(|(end, expected)| end.equals(expected)));
        (Term::int(0).at_most(lap) & lap.below(leg.further_laps)).implies(kept & arrives)
    }

    fn pass(&self, start: Vec<Term>, block: &[Vec<Term>]) -> Passage {
        let system = self.system;
        let kept = system.all(|role| role.blocks() || role == Role::Fits);
        let tick: Vec<Term> = [kept].into_iter().chain(system.registers.iter().map(|register| register.next)).collect();
        block.iter().fold(Passage { kept: Term::bool(true), end: start }, |so_far, inputs| {
            let registers = system.registers.iter().map(|register| register.var).zip(so_far.end);
            let inputs = system.inputs.iter().map(|input| input.0).zip(inputs.iter().copied());
            let values: FxHashMap<Term, Term> = registers.chain(inputs).collect();
            let mut terms = substitute(&tick, |var| values.get(&var).copied().unwrap_or(var));
            Passage { kept: so_far.kept & terms.remove(0), end: terms }
        })
    }

    /// That `formula`, over the registers, holds after the last tick.
    pub fn ends_in(&self, formula: Term) -> Term {
        let registers = self.system.registers.iter().map(|register| register.var);
        let end: FxHashMap<Term, Term> = registers.zip(self.end.iter().copied()).collect();
        substitute(&[formula], |var| end.get(&var).copied().unwrap_or(var))[0]
    }

    /// The registers after the last tick of the run that `values` pick.
    pub fn last_state(&self, values: &Valuation) -> Valuation {
        Valuation(self.system.registers.iter().map(|register| register.var).zip(values.evaluate(&self.end)).collect())
    }

    pub fn route(&self, values: &Valuation) -> Route {
        let laps = |leg: &Leg| Laps {
            block: leg.block.iter().map(|tick| values.evaluate(tick)).collect(),
            strides: values.evaluate(&leg.input_strides),
            count: values.get(leg.further_laps).unsigned_abs() + 1,
        };
        Route(self.legs.iter().map(laps).collect())
    }
}

/// `cells` after so many `laps`. A Boolean stays as it is.
fn moved(cells: &[Term], strides: &[Term], laps: Term) -> Vec<Term> {
    let moved = |(&cell, &stride): (&Term, &Term)| if cell.sort() == Sort::Int { cell + laps * stride } else { cell };
    cells.iter().zip(strides).map(moved).collect()
}

/// How far `input` may move on a tick: by 1, or by a constant with which it is compared to an earlier value of its own.
fn stride_sizes(system: &System, input: Term) -> Vec<i128> {
    if input.sort() != Sort::Int || !system.registers.iter().any(|register| register.var == input.at(1)) {
        return Vec::new();
    }
    let relates = |part: &Term| {
        let read = variables(&[*part]);
        read.contains(&input) && read.iter().any(|&var| var != input && var.at(0) == input)
    };
    let parts = operands_first(&[system.all(Role::blocks)]).into_iter();
    let comparisons: Vec<Term> =
        parts.filter(|part| matches!(part.kind(), Kind::Le | Kind::Eq)).filter(relates).collect();
    let constants = operands_first(&comparisons).into_iter().filter_map(Term::value);
    let mut sizes: Vec<i128> = constants.map(i128::saturating_abs).filter(|&size| size > 0).chain([1]).collect();
    sizes.sort_unstable();
    sizes.dedup();
    sizes.truncate(1 + STRIDES);
    sizes
}
