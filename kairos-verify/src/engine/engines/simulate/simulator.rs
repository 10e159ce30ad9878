//! Steps a node's transition system under random inputs.

use fastrand::Rng;

use super::inputs::Environment;
use crate::engine::clock::Clock;
use crate::engine::logic::{Circuit, Term};
use crate::engine::model::event::{Event, met};
use crate::engine::model::{Role, System};

#[derive(Clone)]
pub struct Simulator {
    events: Vec<Event>,
    /// The events and the next registers, over the registers and the inputs.
    tick: Circuit,
    environment: Environment,
    pub initial: Vec<i128>,
    /// The registers, and then the latest inputs.
    pub values: Vec<i128>,
}

impl Simulator {
    pub fn new(system: &System) -> Simulator {
        let registers = system.registers.iter();
        let parameters: Vec<Term> =
            registers.clone().map(|register| register.var).chain(system.inputs.iter().map(|input| input.0)).collect();
        let results: Vec<Term> = system
            .events
            .iter()
            .map(|event| event.term)
            .chain(registers.clone().map(|register| register.next))
            .collect();
        Simulator {
            events: system.events.clone(),
            tick: Circuit::new(&parameters, &results),
            environment: Environment::new(system, &parameters),
            initial: registers.map(|register| register.initial).collect(),
            values: vec![0; parameters.len()],
        }
    }

    /// The operations of one tick, and at least 1.
    pub fn size(&self) -> usize {
        self.tick.size().max(1)
    }

    pub fn rng(&mut self) -> &mut Rng {
        &mut self.environment.rng
    }

    /// From these registers, which the latest inputs may follow.
    pub fn restart(&mut self, registers: &[i128]) {
        self.values[..registers.len()].copy_from_slice(registers);
        self.environment.begin_episode();
        if registers.len() < self.values.len() {
            self.environment.forget();
        }
    }

    pub fn registers(&self) -> &[i128] {
        &self.values[..self.initial.len()]
    }

    /// One tick under random inputs: what it covered and broke, and whether it completed.
    pub fn step(&mut self) -> (Vec<Role>, bool) {
        if self.environment.choose(&mut self.values) { self.hold() } else { (Vec::new(), false) }
    }

    /// The same under the inputs of the tick before.
    pub fn hold(&mut self) -> (Vec<Role>, bool) {
        if !self.tick.run(&self.values) {
            return (Vec::new(), false);
        }
        let mut roles = met(&self.events, |at| self.tick.result(at) != 0);
        let stop = roles.iter().position(|&role| role.blocks() || role == Role::Fits);
        roles.truncate(stop.map_or(roles.len(), |stop| stop + 1));
        self.values
            .iter_mut()
            .zip(self.tick.results().skip(self.events.len()))
            .for_each(|(register, next)| *register = next);
        (roles, stop.is_none())
    }

    /// Whether one of a few tries gets through so many ticks.
    pub fn lasts(&mut self, ticks: usize, clock: &Clock) -> bool {
        (0..4).any(|_| {
            self.restart(&self.initial.clone());
            (0..ticks).all(|_| self.step().1 && !clock.is_over())
        })
    }
}
