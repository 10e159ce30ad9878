//! Statements as commands.

use kairos_lang::core::{ExprId, Op, Stmt};
use rustc_hash::FxHashMap;

use super::array::Write;
use super::lowering::{Lowering, Scope};
use super::repeat::Repetition;
use crate::engine::logic::Term;
use crate::engine::model::command::{Block, Command};

/// The new value of each variable that one assignment writes.
#[derive(Default)]
struct Writes {
    pairs: Vec<(Term, Term)>,
    positions: FxHashMap<Term, usize>,
}

impl Writes {
    /// What `var` becomes by the targets so far.
    fn of(&mut self, var: Term) -> &mut Term {
        let at = *self.positions.entry(var).or_insert_with(|| {
            self.pairs.push((var, var));
            self.pairs.len() - 1
        });
        &mut self.pairs[at].1
    }
}

impl Lowering<'_> {
    pub(super) fn statements(&mut self, scope: &mut Scope, stmts: &[Stmt]) -> Block {
        let mut block = Block::new();
        for stmt in stmts {
            if !self.spend(1) {
                break;
            }
            match stmt {
                Stmt::Assign(pairs) => self.assignment(scope, pairs, &mut block),
                Stmt::Assert(site, formula) => {
                    let holds = self.scalar(scope, *formula);
                    self.site(scope.sites, *site, holds, &mut block);
                }
                Stmt::If { arms, otherwise, proof_only } => {
                    let mut rest = self.statements(scope, otherwise);
                    for (condition, arm) in arms.iter().rev() {
                        let mut tried = Block::new();
                        if !proof_only {
                            self.evaluate(scope, *condition, Term::bool(true), &mut tried);
                        }
                        tried.push(Command::If(self.scalar(scope, *condition), self.statements(scope, arm), rest));
                        rest = tried;
                    }
                    block.extend(rest);
                }
                Stmt::While { condition, invariants, variant, body } => {
                    let mut evaluation = Block::new();
                    self.evaluate(scope, *condition, Term::bool(true), &mut evaluation);
                    let repetition = Repetition {
                        evaluation,
                        condition: self.scalar(scope, *condition),
                        invariants: invariants
                            .iter()
                            .map(|&(site, formula)| (site, self.scalar(scope, formula)))
                            .collect(),
                        variant: (variant.0, self.scalar(scope, variant.1)),
                        body: self.statements(scope, body),
                    };
                    block.extend(self.repeat(scope.sites, repetition));
                }
            }
        }
        block
    }

    fn assignment(&mut self, scope: &mut Scope, pairs: &[(ExprId, ExprId)], block: &mut Block) {
        let unit = self.task.unit;
        let code = pairs.iter().filter(|pair| unit.root_of(pair.0).is_none_or(|var| !unit[var].role.is_proof_only()));
        for expr in code.clone().map(|pair| pair.1).chain(code.map(|pair| pair.0)) {
            self.evaluate(scope, expr, Term::bool(true), block);
        }
        let mut writes = Writes::default();
        for &(target, value) in pairs {
            let value = self.value(scope, value);
            if let Some(place) = self.place(scope, target) {
                let array = self.value(scope, place.root)[0];
                let write = Write { array, place: &place, value: &value, ty: &unit[target].ty };
                *writes.of(array) = self.updated(write, *writes.of(array), block);
                continue;
            }
            for (chosen, cells) in self.places(scope, target) {
                self.spend(cells.len());
                for (cell, &new) in cells.into_iter().zip(value.iter()) {
                    *writes.of(cell) = chosen.ite(new, *writes.of(cell));
                }
            }
        }
        block.push(Command::Assign(writes.pairs));
    }

    /// The cells that `target` can mean, each row with the condition under which it does.
    fn places(&mut self, scope: &mut Scope, target: ExprId) -> Vec<(Term, Vec<Term>)> {
        let expr = &self.task.unit[target];
        if expr.op != Op::Index {
            return vec![(Term::bool(true), self.value(scope, target).to_vec())];
        }
        let (index, mut places) = (self.scalar(scope, expr.args[1]), Vec::new());
        for (chosen, array) in self.places(scope, expr.args[0]) {
            for (at, element) in array.chunks(expr.ty.cells()).enumerate() {
                if index.value().is_none_or(|index| index == at as i128) {
                    places.push((chosen & index.equals(Term::index(at)), element.to_vec()));
                }
            }
        }
        places
    }
}
