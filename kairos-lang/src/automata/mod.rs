//! Safety formulas as complete, deterministic automata with one bad state, and with timers for long deadlines.

mod atoms;
mod bdd;
mod budget;
mod build;
mod dead_end;
mod edges;
mod explore;
mod guards;
mod joint;
mod machine;
mod minimise;
mod tableau;
mod text;
mod timers;
mod zone;

pub use self::budget::Allowance;
pub use self::build::deadlines_pile_up;
pub use self::joint::{lost_earlier_together, lost_earlier_whatever_the_timers, timed_dead_end};
pub use self::timers::{Effect, Timer, Update};
pub use self::zone::{Zone, Zones};
use crate::core::ExprId;

/// Reads one tick a step. It goes bad on every run that breaks its formula, and only once no continuation, with its
/// atoms taken as independent, satisfies the formula.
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
    pub timers: Vec<Timer>,
    /// What its steps do to the timers.
    pub effects: Vec<Effect>,
    /// Whether it is known to go bad on the very tick on which the formula is lost. If not, it may wait until a
    /// deadline runs out. An automaton with no timer is prompt.
    pub is_prompt: bool,
}

/// One step function in two forms: a diagram to run, and edges to prove and to draw.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub decision: Decision,
    /// One for each move. Exactly one guard holds on any tick.
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    State(usize),
    Bad,
}

/// Where a step leads, and what it does on the way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Move {
    pub target: Target,
    /// An index into [`Automaton::effects`]. A move to the bad state stops all timers.
    pub effect: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decision {
    Go(Move),
    /// An index into [`Automaton::branches`].
    Branch(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    pub condition: Condition,
    pub then: Decision,
    pub otherwise: Decision,
}

/// A diagram tests lesser conditions first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Condition {
    /// This one of [`Automaton::timers`] is at its limit.
    Expired(usize),
    /// This one of [`Automaton::atoms`] holds.
    Atom(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// An index into [`Automaton::guards`].
    pub guard: usize,
    pub target: Target,
    /// An index into [`Automaton::effects`].
    pub effect: usize,
}

/// Operands are indices into [`Automaton::guards`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Guard {
    True,
    /// A non-temporal part of the user's formula.
    Holds(ExprId),
    /// This one of [`Automaton::timers`] is at its limit.
    Expired(usize),
    Not(usize),
    And(Vec<usize>),
    Or(Vec<usize>),
}

/// The automaton would pass a stated limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

impl Target {
    /// The state, unless it is the bad one.
    pub fn state(self) -> Option<usize> {
        match self {
            Target::State(state) => Some(state),
            Target::Bad => None,
        }
    }
}

impl Move {
    pub const BAD: Move = Move { target: Target::Bad, effect: Effect::NONE };

    /// The same move, to `rename(q)` instead of to the state `q`.
    fn renamed(self, rename: impl Fn(usize) -> Target) -> Move {
        match self.target.state().map(rename) {
            Some(target @ Target::State(_)) => Move { target, ..self },
            _ => Move::BAD,
        }
    }
}

impl Decision {
    pub const BAD: Decision = Decision::Go(Move::BAD);

    fn go(state: usize, effect: usize) -> Decision {
        Decision::Go(Move { target: Target::State(state), effect })
    }
}

impl Guard {
    pub fn operands(&self) -> &[usize] {
        match self {
            Guard::True | Guard::Holds(_) | Guard::Expired(_) => &[],
            Guard::Not(operand) => std::slice::from_ref(operand),
            Guard::And(operands) | Guard::Or(operands) => operands,
        }
    }
}

impl Automaton {
    /// The automaton of `true`.
    pub fn trivial() -> Automaton {
        let edge = Edge { guard: 0, target: Target::State(0), effect: Effect::NONE };
        Automaton {
            states: vec![State { decision: Decision::go(0, Effect::NONE), edges: vec![edge] }],
            atoms: Vec::new(),
            branches: Vec::new(),
            guards: vec![Guard::True],
            timers: Vec::new(),
            effects: vec![Effect::default()],
            is_prompt: true,
        }
    }

    pub fn initial(&self) -> Target {
        if self.states.is_empty() { Target::Bad } else { Target::State(0) }
    }

    /// What this one of its effects does to each of its timers.
    pub fn updates(&self, effect: usize) -> impl Iterator<Item = Update> + '_ {
        self.effects[effect].updates(self.timers.len())
    }
}
