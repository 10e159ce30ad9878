//! Lowers a node of the core to a [`Model`].

mod array;
mod automaton;
mod declare;
mod expr;
mod instance;
mod lowering;
mod node;
mod operation;
mod premise;
mod repeat;
mod sites;
mod stmt;

use kairos_lang::core::FunctionId;

use self::lowering::{Lowering, Scope};
pub use self::lowering::{Oversized, Purpose};
use super::layout::Arrays;
use super::task::Task;
use super::tick::Model;
use crate::engine::logic::Term;

impl Model {
    pub fn new(task: &Task, purpose: Purpose) -> Result<Model, Oversized> {
        let mut lowering = Lowering::new(task, purpose);
        lowering.root();
        lowering.finish()
    }

    /// Only the inputs, and those of the `requires` that `kept` picks.
    pub fn of_assumptions(task: &Task, kept: &[usize], arrays: Arrays) -> Result<Model, Oversized> {
        let mut lowering = Lowering::new(task, Purpose::Search { unroll: 0, arrays });
        let assumptions = lowering.assumptions(&mut Scope::default(), |clause| kept.contains(&clause));
        lowering.model.before = [lowering.sampling(), assumptions].concat();
        lowering.finish()
    }

    /// For each `requires` of `function`, that the parameters fit their types and meet it.
    pub fn requirements(task: &Task, function: FunctionId) -> Result<Vec<Term>, Oversized> {
        let mut lowering = Lowering::new(task, Purpose::Search { unroll: 0, arrays: Arrays::CellByCell });
        let requirements = lowering.requirements(function);
        lowering.finish().map(|_| requirements)
    }
}
