//! A node's tick as commands over cells, with its automata as ghost state.
//!
//! A tick has three phases, and each stored cell is written in only one of them: `before` (assumptions and
//! instances), one of the `steps`, and `after` (observers and guarantees). A stored `v` starts as `v@1`.

use std::collections::BTreeSet;

use kairos_lang::core::FunctionId;
use rustc_hash::FxHashMap;

use super::array::Elements;
use super::cell::{Cell, Life, control};
use super::command::{self, Block, Command};
use super::goal::{Owner, Role};
use super::layout::Layout;
use crate::engine::logic::Term;

/// A transition, or the idle step.
#[derive(Clone)]
pub struct Step {
    /// What evaluating the guard owes.
    pub evaluation: Block,
    pub guard: Term,
    pub body: Block,
    pub target: usize,
}

/// Something that holds at the end of every tick.
#[derive(Clone, Copy)]
pub struct Claim {
    pub owner: Owner,
    /// The control state that it is about, or none for all.
    pub state: Option<usize>,
    pub term: Term,
    /// Whether records repeat it of the tick before, as the paper's do with annotations and keys.
    pub recorded: bool,
}

#[derive(Default)]
pub struct Model {
    pub cells: Vec<Cell>,
    pub layout: Layout,
    /// What reads know, and writes owe, of the arrays that are kept whole.
    pub elements: FxHashMap<Term, Elements>,
    pub before: Block,
    /// For each control state, by priority. The last one has no guard.
    pub steps: Vec<Vec<Step>>,
    pub after: Block,
    pub claims: Vec<Claim>,
    /// The obligation of each function, over its parameters.
    pub functions: Vec<(FunctionId, Block)>,
    /// The paths of the instances whose bodies it holds.
    pub opened: Vec<String>,
    /// Whether it has instances without their bodies.
    pub is_abstract: bool,
    pub has_loops: bool,
}

impl Model {
    /// The variables at the start of a tick that say something of earlier ones, each with its cell.
    pub fn registers(&self) -> impl Iterator<Item = (Term, &Cell)> {
        self.cells.iter().flat_map(|cell| (1..=cell.depth).map(move |back| (cell.term.at(back), cell)))
    }

    /// The value of each cell that a tick can write, as the tick starts.
    pub fn start(&self) -> impl Iterator<Item = (Term, Term)> {
        self.cells.iter().filter_map(|cell| match cell.life {
            Life::Sampled => None,
            Life::Stored => Some((cell.term, cell.term.at(1))),
            Life::Scratch => Some((cell.term, Term::constant(0, cell.term.sort()))),
        })
    }

    /// The control states that have a step into one of `targets`.
    pub fn sources(&self, targets: &BTreeSet<usize>) -> BTreeSet<usize> {
        let leads_there = |state: &usize| self.steps[*state].iter().any(|step| targets.contains(&step.target));
        (0..self.steps.len()).filter(leads_there).collect()
    }

    /// Every term of a tick and of its claims.
    pub fn terms(&self) -> Vec<Term> {
        let steps = self.steps.iter().flatten();
        let blocks = steps.clone().flat_map(|step| [&step.evaluation, &step.body]).chain([&self.before, &self.after]);
        (blocks.flat_map(|block| command::terms(block)))
            .chain(steps.map(|step| step.guard))
            .chain(self.claims.iter().map(|claim| claim.term))
            .collect()
    }

    /// The checks of the claims, after a tick that ends in a state that `may_end_in` accepts.
    pub fn postconditions(&self, may_end_in: impl Fn(usize) -> bool) -> Block {
        let mut block = Block::new();
        for claim in self.claims.iter().filter(|claim| claim.state.is_none_or(&may_end_in)) {
            command::state(&mut block, Role::Check(claim.owner), claim.anywhere());
        }
        block
    }

    /// A whole tick from any control state.
    pub fn tick(&self) -> Block {
        [self.before.clone(), dispatch(control(""), &self.steps, 0), self.after.clone(), self.postconditions(|_| true)]
            .concat()
    }
}

impl Claim {
    /// As a formula that holds in every control state.
    fn anywhere(&self) -> Term {
        self.state.map_or(self.term, |state| control("").equals(Term::index(state)).implies(self.term))
    }
}

/// Takes the first of `steps` that is enabled.
fn first_enabled(steps: &[Step]) -> Block {
    steps.iter().rev().fold(Block::new(), |later, step| {
        let taken = if step.guard.is(true) {
            step.body.clone()
        } else {
            vec![Command::If(step.guard, step.body.clone(), later)]
        };
        step.evaluation.iter().cloned().chain(taken).collect()
    })
}

/// Takes a step of the state that `control` held, where `states` are numbered from `first`.
pub fn dispatch(control: Term, states: &[Vec<Step>], first: usize) -> Block {
    match states {
        [] => Block::new(),
        [steps] => first_enabled(steps),
        _ => {
            let (low, high) = states.split_at(states.len() / 2);
            let middle = first + low.len();
            let is_low = control.at(1).below(Term::index(middle));
            vec![Command::If(is_low, dispatch(control, low, first), dispatch(control, high, middle))]
        }
    }
}
