//! Safety formulas as minimal, complete, deterministic automata with one bad state.

use crate::core::{ExprId, Unit};

/// Reads one tick a step. It is in the bad state exactly when no continuation, with its atoms taken as
/// independent, satisfies the formula.
#[derive(Clone, Debug, PartialEq)]
pub struct Automaton {
    /// The states other than the bad one. State 0 is initial; with no state, it starts bad.
    pub states: Vec<State>,
    /// The non-temporal formulas that `branches` test.
    pub atoms: Vec<ExprId>,
    /// A decision diagram, shared by all states. A branch comes after those that it leads to.
    pub branches: Vec<Branch>,
    /// A graph of Boolean combinations, operands first, in which equal guards are one entry.
    pub guards: Vec<Guard>,
}

/// One step function in two forms: a diagram to run, and edges to prove and to draw.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub decision: Decision,
    /// One for each target. Exactly one guard holds on any tick.
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    State(usize),
    Bad,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decision {
    Go(Target),
    /// An index into [`Automaton::branches`].
    Branch(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    /// An index into [`Automaton::atoms`].
    pub atom: usize,
    pub then: Decision,
    pub otherwise: Decision,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// An index into [`Automaton::guards`].
    pub guard: usize,
    pub target: Target,
}

/// Operands are indices into [`Automaton::guards`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Guard {
    True,
    /// A non-temporal part of the user's formula.
    Holds(ExprId),
    Not(usize),
    And(Vec<usize>),
    Or(Vec<usize>),
}

/// The automaton would pass a stated limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

impl Automaton {
    /// The automaton of a safety formula. The same formula always gives the same automaton.
    pub fn new(unit: &Unit, formula: ExprId) -> Result<Automaton, TooLarge> {
        Automaton::with_limit(unit, formula, crate::limits::AUTOMATON_STATES)
    }

    /// The same, but gives up early if it needs many more than `states` states.
    pub fn with_limit(_unit: &Unit, _formula: ExprId, _states: usize) -> Result<Automaton, TooLarge> {
        todo!()
    }
}

/// Whether some run loses `joint`, the conjunction of `parts`, before it loses any one of them.
pub fn lost_earlier_together(_unit: &Unit, _joint: ExprId, _parts: &[ExprId]) -> Result<bool, TooLarge> {
    todo!()
}
