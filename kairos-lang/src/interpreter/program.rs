//! The core with its names resolved to addresses and its sites looked up: what the interpreter runs.
//!
//! Memory is one row of cells. First come the *live* cells of the node and of its instances, which a
//! tick may change and a fault restores. Then come their history rings, written only once a tick has
//! succeeded, and last the arrays that expressions are building.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::automata::Decision;
use crate::core::{Op, SiteId, VarId};

/// An index into [`Program::terms`].
pub(super) type TermId = usize;

#[derive(Default)]
pub(super) struct Program {
    pub terms: Vec<Term>,
    pub routines: Vec<Routine>,
    pub rings: Vec<Ring>,
    /// One for each kind of node, children before parents.
    pub plans: Vec<Plan>,
    /// Where each variable is among the live cells of its node.
    pub places: FxHashMap<VarId, Range<usize>>,
    /// How many terms have a [`Term::memo`].
    pub memos: usize,
}

/// An expression. Its value is a scalar, or the address of an array.
pub(super) struct Term {
    pub kind: Kind,
    pub args: Box<[TermId]>,
    /// The cells of its value, if that is an array.
    pub width: Option<usize>,
    /// The values that its type holds in running code.
    pub range: (i128, i128),
    /// The site at which a result outside `range` faults.
    pub overflow: Option<SiteId>,
    /// The site at which its operands are unfit: a zero divisor, crossed bounds, an index, a precondition.
    pub misuse: Option<SiteId>,
    /// Where its value is kept, if it has several users.
    pub memo: Option<usize>,
    /// Whether its value lasts for one call, rather than until the next write.
    pub reads_parameter: bool,
}

#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Kind {
    Const(i128),
    /// The offset of a scalar among the node's live cells.
    Cell(usize),
    /// The same for an array.
    Cells(usize),
    Past {
        ring: usize,
        back: u64,
    },
    /// An offset among the arguments of the present call. The result follows them.
    Parameter(usize),
    Not,
    And,
    Or,
    Implies,
    If,
    /// Its value if the left scalar is less than, equal to, and greater than the right.
    Compare([bool; 3]),
    /// Whether two arrays of `width` cells are `equal`, or whether they differ.
    CompareArrays {
        width: usize,
        equal: bool,
    },
    Array,
    Index {
        length: usize,
    },
    /// An index into [`Program::routines`].
    Call(usize),
    Arithmetic(Op),
}

/// A function.
pub(super) struct Routine {
    pub requires: Vec<TermId>,
    pub ensures: Vec<(SiteId, TermId)>,
    pub body: TermId,
}

/// The past values of one variable. That of tick `t` is in slot `t % slots`.
pub(super) struct Ring {
    pub source: Range<usize>,
    /// A power of two.
    pub slots: u64,
    /// Among the node's history cells.
    pub offset: usize,
}

impl Ring {
    pub fn slot(&self, tick: u64) -> usize {
        self.offset + (tick & (self.slots - 1)) as usize * self.source.len()
    }
}

/// Where the live cells and the history of one node start.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    pub live: usize,
    pub past: usize,
}

impl Frame {
    pub fn within(self, outer: Frame) -> Frame {
        Frame { live: outer.live + self.live, past: outer.past + self.past }
    }
}

/// The live cell that holds a node's control state.
pub(super) const CONTROL: usize = 0;

/// A node.
pub(super) struct Plan {
    /// The live cells at start-up, those of instances included.
    pub initial: Vec<i128>,
    /// How many history cells it has, those of instances included.
    pub history: usize,
    pub inputs: Range<usize>,
    pub outputs: Range<usize>,
    /// Its own entries of [`Program::rings`].
    pub rings: Range<usize>,
    pub children: Vec<Child>,
    pub states: Vec<Mode>,
    /// The observers' commands for tick 0, and for later ticks.
    pub observers: [Vec<Command>; 2],
    /// A flag for each `requires`, set once it is broken.
    pub broken_requires: Range<usize>,
    pub assumptions: Vec<Watcher>,
    pub joint_assumption: Option<Watcher>,
    pub guarantees: Vec<Watcher>,
}

pub(super) struct Child {
    pub plan: usize,
    /// Within its parent's.
    pub frame: Frame,
    pub arguments: Vec<TermId>,
    /// Where the parent's copy of its outputs starts.
    pub outputs: usize,
}

/// A control state.
pub(super) struct Mode {
    pub moves: Vec<Move>,
    /// Each with its index among the node's invariants.
    pub invariants: Vec<(usize, TermId)>,
}

/// A transition.
pub(super) struct Move {
    pub guard: Option<TermId>,
    pub body: Vec<Command>,
    pub target: usize,
}

pub(super) enum Command {
    Assign(Vec<Assignment>),
    If { arms: Vec<(TermId, Vec<Command>)>, otherwise: Vec<Command>, proof_only: bool },
    While(Loop),
    Assert(SiteId, TermId),
}

pub(super) struct Assignment {
    pub target: TermId,
    pub value: TermId,
    pub proof_only: bool,
}

pub(super) struct Loop {
    pub condition: TermId,
    pub invariants: Vec<(SiteId, TermId)>,
    pub variant: (SiteId, TermId),
    pub body: Vec<Command>,
}

/// The automaton of one part of a clause.
pub(super) struct Watcher {
    pub clause: usize,
    /// The live cell that holds its state. Its timers follow.
    pub state: usize,
    /// The live cell that is set once any part of the clause is broken.
    pub broken: usize,
    /// One for each state; none if it starts bad.
    pub decisions: Vec<Decision>,
    /// One for each branch of its diagram.
    pub forks: Vec<Fork>,
    /// The commands of each of its effects on the timers; none if it has no timers.
    pub effects: Vec<Vec<Command>>,
}

pub(super) struct Fork {
    pub condition: TermId,
    pub then: Decision,
    pub otherwise: Decision,
}
