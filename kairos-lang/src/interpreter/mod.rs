//! Runs the core, and watches its contracts.

use crate::core::{ExprId, FunctionId, NodeId, SiteId, Unit, VarId};

/// Why an evaluation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Running code stops here too.
    Fault(SiteId),
    /// A loop went on and on after it broke this variant.
    Endless(SiteId),
    /// A formula, observer or ghost needs more than 128 bits.
    TooLarge,
}

/// A promise that a tick broke. Clauses are indices into the node's lists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Breach {
    Requires(usize),
    Ensures(usize),
    Invariant(usize),
    /// A site that is not a fault, here or in an instance.
    Site(SiteId),
    /// A `requires` of one of the node's own instances.
    Call {
        instance: usize,
        clause: usize,
    },
    /// Anything else that broke inside an instance.
    Inside {
        instance: usize,
        breach: Box<Breach>,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tick {
    /// The transition taken, or whose guard or body stopped, as an index within the state that it leaves.
    pub transition: Option<usize>,
    /// If it is set, the machine is as it was before the tick.
    pub stop: Option<Stop>,
    /// Assumptions come first, and are judged even if the tick stops. A `requires` or an `ensures` is
    /// listed only on the tick that first breaks it.
    pub breaches: Vec<Breach>,
}

/// A node between two ticks. Values are rows of cells; see [`crate::core::Type`].
#[derive(Clone)]
pub struct Machine<'u> {
    _unit: &'u Unit,
}

impl<'u> Machine<'u> {
    pub fn new(_unit: &'u Unit, _node: NodeId) -> Result<Machine<'u>, crate::automata::TooLarge> {
        todo!()
    }

    /// `inputs` are the cells of all inputs in order, each within its run-time type.
    pub fn step(&mut self, _inputs: &[i128]) -> Tick {
        todo!()
    }

    /// The latest value of one of the node's own variables.
    pub fn value(&self, _var: VarId) -> &[i128] {
        todo!()
    }

    pub fn state(&self) -> usize {
        todo!()
    }
}

/// The value of an expression that reads no variable, as code. Without sites, that is as a formula.
pub fn constant(_unit: &Unit, _expr: ExprId) -> Result<Vec<i128>, Stop> {
    todo!()
}

/// Runs a function as code on the cells of its arguments. Gives the sites that went wrong, in order,
/// or `None` if the arguments do not meet its `requires`.
pub fn failures_of_call(_unit: &Unit, _function: FunctionId, _arguments: &[i128]) -> Option<Vec<SiteId>> {
    todo!()
}
