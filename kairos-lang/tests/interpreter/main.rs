//! Tests of the interpreter: source in, ticks out.

mod arithmetic;
mod code;
mod contracts;
mod instances;
mod jumps;

use std::path::Path;

use kairos_lang::core::{NodeId, SiteKind, Unit};
use kairos_lang::interpreter::{Breach, Machine, Stop, Tick};

#[track_caller]
fn compile(source: &str) -> Unit {
    kairos_lang::compile_source(Path::new("node.kairos"), source.as_bytes())
        .unwrap_or_else(|failure| panic!("{:#?}\n{source}", failure.errors))
}

/// The last node of a unit, with its variables and states by name.
#[derive(Clone)]
struct Rig<'u> {
    unit: &'u Unit,
    node: NodeId,
    machine: Machine,
}

impl<'u> Rig<'u> {
    fn new(unit: &'u Unit) -> Rig<'u> {
        let node = unit.node_ids().last().unwrap();
        Rig { unit, node, machine: Machine::new(unit, node).unwrap() }
    }

    fn step(&mut self, inputs: &[i128]) -> Tick {
        self.machine.step(inputs)
    }

    fn get(&self, name: &str) -> &[i128] {
        self.machine.value(self.unit[self.node].vars().find(|&var| self.unit[var].name.text == name).unwrap())
    }

    fn state(&self) -> &str {
        &self.unit[self.node].states[self.machine.state()].name.text
    }

    /// The values of a scalar over a run of a node with one input.
    fn series(&mut self, name: &str, inputs: &[i128]) -> Vec<i128> {
        let value = |&input| {
            assert_eq!(self.step(&[input]).stop, None);
            self.get(name)[0]
        };
        inputs.iter().map(value).collect()
    }

    /// What breaks over a run of a node with one input, and on which tick.
    fn breaches(&mut self, inputs: &[i128]) -> Vec<(usize, Breach)> {
        let ticks = inputs.iter().map(|&input| self.step(&[input]).breaches).enumerate();
        ticks.flat_map(|(tick, breaches)| breaches.into_iter().map(move |breach| (tick, breach))).collect()
    }

    /// The kinds of the sites that go wrong on one tick, with that of a fault last.
    fn sites(&mut self, inputs: &[i128]) -> Vec<SiteKind> {
        let tick = self.step(inputs);
        let broken =
            tick.breaches.iter().filter_map(|breach| if let Breach::Site(site) = breach { Some(*site) } else { None });
        let fault = if let Some(Stop::Fault(site)) = tick.stop { Some(site) } else { None };
        broken.chain(fault).map(|site| self.unit[site].kind).collect()
    }
}
