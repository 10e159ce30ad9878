//! Random inputs that keep the assumptions, and that favour the values a node cares about.

use fastrand::Rng;

use super::system::System;
use crate::engine::command::Role;
use crate::engine::logic::{Circuit, Kind, Sort, Term, operands_first};

const REPAIRS: usize = 40;

pub struct Environment {
    pub rng: Rng,
    ranges: Vec<(i128, i128)>,
    constants: Vec<i128>,
    /// The conjuncts of the assumptions, over the registers and the inputs.
    assumptions: Circuit,
    /// For each input in this episode: how often it changes, and how often a Boolean is then true.
    habits: Vec<(f32, f32)>,
}

impl Environment {
    pub fn new(system: &System, parameters: &[Term]) -> Environment {
        let leading = system
            .events
            .iter()
            .filter(|event| event.role != Role::Fits)
            .take_while(|event| event.role == Role::Assume);
        let (mut pending, mut conjuncts): (Vec<Term>, _) = (leading.map(|event| event.term).collect(), Vec::new());
        while let Some(term) = pending.pop() {
            if term.kind() == Kind::And && conjuncts.len() < 10_000 {
                pending.extend(term.args())
            } else {
                conjuncts.push(term)
            }
        }
        let numbers = operands_first(&system.model.terms())
            .into_iter()
            .filter(|term| term.sort() == Sort::Int)
            .filter_map(Term::value);
        Environment {
            rng: Rng::with_seed(1),
            ranges: system.inputs.iter().map(|input| input.1).collect(),
            constants: numbers.filter(|number| number.unsigned_abs() < 1 << 31).chain([0, 1]).collect(),
            assumptions: Circuit::new(parameters, &conjuncts),
            habits: Vec::new(),
        }
    }

    /// Takes on new habits. A latch needs a signal that is rare, and a timer one that stays.
    pub fn begin_episode(&mut self) {
        let rng = &mut self.rng;
        let habit =
            |_| ([1.0, 0.5, 0.2, 0.02][rng.usize(..4)], [0.0, 0.0, 0.03, 0.1, 0.5, 0.5, 0.9, 1.0][rng.usize(..8)]);
        self.habits = self.ranges.iter().map(habit).collect();
    }

    fn pick(&mut self, input: usize, values: &[i128], truth: f32) -> i128 {
        let (rng, (least, greatest)) = (&mut self.rng, self.ranges[input]);
        let value = match rng.u8(..16) {
            _ if (least, greatest) == (0, 1) => (rng.f32() < truth).into(),
            _ if greatest - least < 16 => rng.i128(least..=greatest),
            0..=2 => 0,
            3..=6 => rng.i128(-3..=9),
            7..=10 => self.constants[rng.usize(..self.constants.len())] + rng.i128(-1..=1),
            11 | 12 => values[rng.usize(..values.len())].saturating_add(rng.i128(-1..=1)),
            _ => {
                let bound = self.constants[rng.usize(..self.constants.len())].abs() + 20;
                rng.i128(least.max(-bound)..=bound)
            }
        };
        value.clamp(least, greatest)
    }

    fn broken(&mut self, values: &[i128]) -> usize {
        self.assumptions.run(values);
        self.assumptions.results().filter(|&truth| truth == 0).count()
    }

    /// Changes the inputs at the end of `values`, and gives whether they keep the assumptions.
    pub fn choose(&mut self, values: &mut [i128], afresh: bool) -> bool {
        let (first, count) = (values.len() - self.ranges.len(), self.ranges.len());
        let previous = values[first..].to_vec();
        for (input, (change, truth)) in self.habits.clone().into_iter().enumerate() {
            if afresh || self.rng.f32() < change {
                values[first + input] = self.pick(input, values, truth);
            }
        }
        let mut broken = self.broken(values);
        for attempt in 0..if count == 0 { 0 } else { REPAIRS + 4 * count } {
            if broken == 0 {
                break;
            }
            let input = if attempt < count { attempt } else { self.rng.usize(..count) };
            let new = if attempt < count { previous[input] } else { self.pick(input, values, 0.5) };
            let old = std::mem::replace(&mut values[first + input], new);
            match self.broken(values) {
                now if now < broken || (now == broken && attempt >= count) => broken = now,
                _ => values[first + input] = old,
            }
        }
        broken == 0
    }
}
