//! Random simulation. It finds shallow faults at once, and gives inference its samples.

mod explore;
mod inputs;
mod simulator;

use std::sync::OnceLock;

pub use self::explore::Exploration;
pub use self::simulator::Simulator;
use super::engine::{Engine, Reply, Request, Run};
use crate::engine::clock::Clock;
use crate::engine::model::{Arrays, Stimulus, Task};
use crate::outcome::Subject;
use crate::tools::ProverError;

/// One exploration of a node, made when an engine first needs it, and shared by all.
#[derive(Default)]
pub struct SharedExploration {
    whole: OnceLock<Option<Exploration>>,
    cell_by_cell: OnceLock<Option<Exploration>>,
}

impl SharedExploration {
    /// `None` if the node is too large to simulate.
    pub fn get(&self, task: &Task, clock: &Clock) -> Option<&Exploration> {
        self.with_arrays(task, Arrays::Whole, clock)
    }

    /// The same, if some engine has needed it already.
    pub fn made(&self) -> Option<&Exploration> {
        self.whole.get()?.as_ref()
    }

    /// The same, with the registers that a model has when it holds its arrays in this way.
    pub fn with_arrays(&self, task: &Task, arrays: Arrays, clock: &Clock) -> Option<&Exploration> {
        let exploration = match arrays {
            Arrays::Whole => &self.whole,
            Arrays::CellByCell => &self.cell_by_cell,
        };
        exploration.get_or_init(|| Exploration::new(task, arrays, clock)).as_ref()
    }
}

pub struct Simulate<'a> {
    task: &'a Task<'a>,
    exploration: &'a SharedExploration,
    /// The runs that are still to be proposed, once the exploration is made.
    runs: Option<Vec<(Subject, Stimulus)>>,
}

impl<'a> Simulate<'a> {
    pub fn new(task: &'a Task<'a>, exploration: &'a SharedExploration) -> Simulate<'a> {
        Simulate { task, exploration, runs: None }
    }
}

impl Engine for Simulate<'_> {
    fn name(&self) -> &'static str {
        "random simulation"
    }

    fn propose(&mut self, request: &Request) -> Result<Reply, ProverError> {
        let explore =
            || self.exploration.get(self.task, &request.clock).map(Exploration::broken_by).unwrap_or_default();
        Ok(match self.runs.get_or_insert_with(explore).pop() {
            Some((subject, stimulus)) => Reply::Run(Run { subject, stimulus, is_shortest: false }),
            None => Reply::Exhausted,
        })
    }
}
