//! Lowers a node of the core to a [`Model`].

mod array;
mod automaton;
mod declare;
mod expr;
mod instance;
mod lowering;
mod node;
mod operation;
mod repeat;
mod sites;
mod stmt;

use self::lowering::{Lowering, Scope};
pub use self::lowering::{Oversized, Purpose};
pub use self::node::trigger;
use super::array::Arrays;
use super::task::Task;
use super::tick::Model;

impl Model {
    pub fn new(task: &Task, purpose: Purpose) -> Result<Model, Oversized> {
        let mut lowering = Lowering::new(task, purpose);
        lowering.root();
        lowering.finish()
    }

    /// Only the inputs, and those of the `requires` that `kept` picks.
    pub fn of_assumptions(task: &Task, kept: &[usize]) -> Result<Model, Oversized> {
        let mut lowering = Lowering::new(task, Purpose::Search { unroll: 0, arrays: Arrays::Whole });
        let assumptions = lowering.assumptions(&mut Scope::default(), |clause| kept.contains(&clause));
        lowering.model.before = [lowering.sampling(), assumptions].concat();
        lowering.finish()
    }
}
