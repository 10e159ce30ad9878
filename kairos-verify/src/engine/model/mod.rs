//! A node's tick as commands over scalar cells, with its automata as ghost state.
//!
//! A tick has three phases, and each stored cell is written in only one of them: `before` (assumptions and
//! instances), one of the `steps`, and `after` (observers and guarantees). A stored `v` starts as `v@1`.

mod automaton;
mod cell;
mod expr;
mod instance;
mod keys;
mod node;
mod sites;
mod stmt;

use std::collections::BTreeSet;
use std::rc::Rc;

use kairos_lang::core::{ExprId, FunctionId, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::cell::{Cell, Life, Meaning, cells_of, control, started};
pub use self::keys::Keys;
pub use self::node::trigger;
use super::command::{self, Block, Command, Owner, Role};
use super::job::Job;
use super::logic::{Term, variables};

/// What one attempt at a proof may use.
#[derive(Clone, Debug, Default)]
pub struct Plan {
    /// Neither proved nor assumed.
    pub dropped: FxHashSet<Owner>,
    /// The paths of the instances whose bodies are read.
    pub opened: BTreeSet<String>,
    /// Inferred invariants: a control state, and what holds whenever a tick ends in it.
    pub lemmas: Vec<(usize, Term)>,
    /// The control states that do without their characteristic. Most can, and are then far cheaper to prove.
    pub plain: BTreeSet<usize>,
}

impl Plan {
    /// The same, with no state's characteristic.
    pub fn all_plain(self, job: &Job) -> Plan {
        Plan { plain: (0..job.node.states.len()).collect(), ..self }
    }

    /// The same, with nothing dropped that a check of the user's may need.
    pub fn for_every_check(&self) -> Plan {
        let mut plan = self.clone();
        if plan.dropped.iter().any(|owner| matches!(owner, Owner::Check(_))) {
            plan.dropped.retain(|owner| matches!(owner, Owner::Lemma(..)));
        }
        plan
    }
}

#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    /// It has every real run, and maybe more.
    Proof(&'a Plan),
    /// It has only real runs: those whose loops iterate at most so often.
    Search { unroll: usize },
}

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

/// The node has too many operations once its functions, instances and loops are written out.
#[derive(Clone, Copy, Debug)]
pub struct Oversized;

impl Model {
    pub fn new(job: &Job, purpose: Purpose) -> Result<Model, Oversized> {
        let mut lowering = Lowering::new(job, purpose);
        lowering.root();
        lowering.finish()
    }

    /// Only the inputs, and those of the `requires` that `kept` picks.
    pub fn of_assumptions(job: &Job, kept: &[usize]) -> Result<Model, Oversized> {
        let mut lowering = Lowering::new(job, Purpose::Search { unroll: 0 });
        let assumptions = lowering.assumptions(&mut Scope::default(), |clause| kept.contains(&clause));
        lowering.model.before = [lowering.sampling(), assumptions].concat();
        lowering.finish()
    }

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

/// The cells of a value.
type Value = Rc<[Term]>;

/// What becomes of the sites in some code.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Sites {
    /// They are this node's to prove, if they are among its checks.
    #[default]
    Owed,
    /// They were proved with an instance whose `requires` hold.
    Known,
    Ignored,
}

/// Where expressions are read: the node itself, one instance, or one call of a function.
#[derive(Default)]
struct Scope {
    /// Goes before the name of each variable, such as `cabin.door.`.
    prefix: String,
    sites: Sites,
    parameters: FxHashMap<VarId, Value>,
    values: FxHashMap<ExprId, Value>,
}

struct Lowering<'a> {
    job: &'a Job<'a>,
    purpose: Purpose<'a>,
    model: Model,
    /// Where each cell is in the model.
    positions: FxHashMap<Term, usize>,
    calls: FxHashMap<(FunctionId, Vec<Value>), Value>,
    /// The operations that may still be lowered. At 0 the model is worthless, and work stops.
    fuel: usize,
}

impl<'a> Lowering<'a> {
    const FUEL: usize = 3_000_000;

    fn new(job: &'a Job<'a>, purpose: Purpose<'a>) -> Lowering<'a> {
        let (positions, calls) = Default::default();
        Lowering { job, purpose, model: Model::default(), positions, calls, fuel: Lowering::FUEL }
    }

    /// Gives whether there was that much fuel.
    fn spend(&mut self, operations: usize) -> bool {
        self.fuel = self.fuel.saturating_sub(operations);
        self.fuel > 0
    }

    fn alive(&self, owner: Owner) -> bool {
        !matches!(self.purpose, Purpose::Proof(plan) if plan.dropped.contains(&owner))
    }

    fn claim(&mut self, owner: Owner, state: Option<usize>, term: Term, recorded: bool) {
        if self.alive(owner) && !term.is(true) {
            self.model.claims.push(Claim { owner, state, term, recorded });
        }
    }

    fn finish(mut self) -> Result<Model, Oversized> {
        if self.fuel == 0 {
            return Err(Oversized);
        }
        for var in variables(&self.model.terms()) {
            if let Some(&at) = self.positions.get(&var.at(0)) {
                let cell = &mut self.model.cells[at];
                cell.depth = cell.depth.max(var.back());
            }
        }
        if let Purpose::Proof(plan) = self.purpose {
            self.claim_ranges();
            for &(state, lemma) in &plan.lemmas {
                if variables(&[lemma]).iter().all(|var| self.positions.contains_key(&var.at(0))) {
                    self.claim(Owner::Lemma(state, lemma), Some(state), lemma, false);
                }
            }
        }
        Ok(self.model)
    }
}
