//! A node as a transition system: one tick, as terms over its registers and inputs.

use super::cell::{Cell, Life};
use super::event::Event;
use super::execute::Execution;
use super::goal::Role;
use super::layout::Arrays;
use super::lower::Purpose;
use super::task::Task;
use super::tick::Model;
use crate::engine::logic::{Sort, Term};

pub struct Register {
    pub var: Term,
    /// For an array, the number of a table.
    pub initial: i128,
    pub next: Term,
}

pub struct System {
    pub model: Model,
    pub registers: Vec<Register>,
    /// Each with the range of its run-time type.
    pub inputs: Vec<(Term, (i128, i128))>,
    pub events: Vec<Event>,
}

impl System {
    /// With loops of at most `iterations`, or fewer if that is too large.
    pub fn of_node(task: &Task, iterations: usize) -> Option<System> {
        System::with_arrays(task, iterations, Arrays::Whole)
    }

    pub fn with_arrays(task: &Task, iterations: usize, arrays: Arrays) -> Option<System> {
        let model = [iterations, iterations / 4, 2]
            .into_iter()
            .find_map(|unroll| Model::new(task, Purpose::Search { unroll, arrays }).ok());
        model.map(System::new)
    }

    pub fn new(model: Model) -> System {
        let execution = Execution::of(&model.tick(), model.start());
        let register = |(var, cell): (Term, &Cell)| Register { var, initial: cell.initial, next: execution.next(var) };
        let registers = model.registers().map(register).collect();
        let widest = |cell: &Cell| match cell.term.sort() {
            Sort::Bool => (0, 1),
            Sort::Int => (i64::MIN.into(), i64::MAX.into()),
            Sort::Array => unreachable!("a model for a search samples its inputs cell by cell"),
        };
        let sampled = model.cells.iter().filter(|cell| cell.life == Life::Sampled);
        let inputs = sampled.map(|cell| (cell.term, cell.range.unwrap_or(widest(cell)))).collect();
        System { model, registers, inputs, events: execution.events }
    }

    /// That all the events hold whose role `pick` accepts.
    pub fn all(&self, pick: impl Fn(Role) -> bool) -> Term {
        Term::all(self.events.iter().filter(|event| pick(event.role)).map(|event| event.term))
    }
}
