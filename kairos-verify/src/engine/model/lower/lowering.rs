//! The state of a lowering in progress. The other files of this folder each add the methods for one construct.

use std::rc::Rc;

use kairos_lang::core::{ExprId, FunctionId, VarId};
use rustc_hash::FxHashMap;

use crate::engine::logic::{Sort, Term, operands_first, variables};
use crate::engine::model::certificate::Certificate;
use crate::engine::model::goal::{Lemma, Owner};
use crate::engine::model::layout::Arrays;
use crate::engine::model::task::Task;
use crate::engine::model::tick::{Claim, Model};

/// No certificate may ask for an induction over more ticks.
const DEEPEST_INDUCTION: u32 = 256;
/// No lemma may read further back, so that a count of ticks cannot overflow when it is moved to a later tick.
const LONGEST_HISTORY: u32 = 65_536;

/// What a model is made for.
#[derive(Clone, Copy)]
pub enum Purpose<'a> {
    /// It has every real run, and maybe more.
    Proof(&'a Certificate),
    /// It has only real runs: those whose loops iterate at most so often.
    Search { unroll: usize, arrays: Arrays },
}

/// The node has too many operations once its functions, instances and loops are written out.
#[derive(Clone, Copy, Debug)]
pub struct Oversized;

/// The cells of a value, or one term for all those of a large array.
pub type Value = Rc<[Term]>;

/// What becomes of the sites in some code.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Sites {
    /// They are this node's to prove, if they are among its checks.
    #[default]
    Owed,
    /// They were proved with an instance whose `requires` hold.
    Known,
    Ignored,
}

/// Where expressions are read: the node itself, one instance, or one call of a function.
#[derive(Default)]
pub struct Scope {
    /// Goes before the name of each variable, such as `cabin.door.`.
    pub prefix: String,
    pub sites: Sites,
    pub parameters: FxHashMap<VarId, Value>,
    pub values: FxHashMap<ExprId, Value>,
}

pub struct Lowering<'a> {
    pub task: &'a Task<'a>,
    pub purpose: Purpose<'a>,
    pub model: Model,
    /// Where each cell is in the model.
    pub positions: FxHashMap<Term, usize>,
    pub calls: FxHashMap<(FunctionId, Vec<Value>), Value>,
    /// The operations that may still be lowered. At 0 the model is worthless, and work stops.
    pub fuel: usize,
}

impl<'a> Lowering<'a> {
    const FUEL: usize = 3_000_000;

    pub fn new(task: &'a Task<'a>, purpose: Purpose<'a>) -> Lowering<'a> {
        let arrays = match purpose {
            Purpose::Proof(certificate) => certificate.arrays,
            Purpose::Search { arrays, .. } => arrays,
        };
        Lowering {
            task,
            purpose,
            model: Model { layout: task.layout.with(arrays), ..Model::default() },
            positions: FxHashMap::default(),
            calls: FxHashMap::default(),
            fuel: Lowering::FUEL,
        }
    }

    /// Gives whether there was that much fuel.
    pub fn spend(&mut self, operations: usize) -> bool {
        self.fuel = self.fuel.saturating_sub(operations);
        self.fuel > 0
    }

    pub fn alive(&self, owner: Owner) -> bool {
        !matches!(self.purpose, Purpose::Proof(certificate) if certificate.dropped.contains(&owner))
    }

    pub fn claim(&mut self, owner: Owner, state: Option<usize>, term: Term, recorded: bool) {
        if self.alive(owner) && !term.is(true) {
            self.model.claims.push(Claim { owner, state, term, recorded });
        }
    }

    pub fn finish(mut self) -> Result<Model, Oversized> {
        let is_too_deep = matches!(self.purpose, Purpose::Proof(certificate) if certificate.depth > DEEPEST_INDUCTION);
        if self.fuel == 0 || is_too_deep {
            return Err(Oversized);
        }
        for var in variables(&self.model.terms()) {
            if let Some(&at) = self.positions.get(&var.at(0)) {
                let cell = &mut self.model.cells[at];
                cell.depth = cell.depth.max(var.back());
            }
        }
        if let Purpose::Proof(certificate) = self.purpose {
            self.claim_ranges();
            for &lemma in &certificate.lemmas {
                if self.is_about_the_model(lemma) {
                    self.claim(Owner::Lemma(lemma), Some(lemma.state), lemma.formula, false);
                }
            }
        }
        Ok(self.model)
    }

    /// Whether `lemma` is a formula over its cells, for one of its states. Any other is neither proved nor assumed.
    fn is_about_the_model(&self, lemma: Lemma) -> bool {
        let is_a_cell = |var: Term| var.back() <= LONGEST_HISTORY && self.positions.contains_key(&var.at(0));
        let has_meaning = |part: Term| if part.is_var() { is_a_cell(part) } else { part.is_well_sorted() };
        lemma.state < self.model.steps.len()
            && lemma.formula.sort() == Sort::Bool
            && operands_first(&[lemma.formula]).into_iter().all(has_meaning)
    }
}
