//! Statements as commands.

use kairos_lang::core::{ExprId, Op, SiteId, Stmt};
use rustc_hash::FxHashMap;

use super::lowering::{Lowering, Purpose, Scope, Sites};
use crate::engine::logic::{Sort, Term};
use crate::engine::model::command::{self, Block, Command, Loop};
use crate::engine::model::execute::decreases;
use crate::engine::model::goal::{Owner, Role};
use crate::outcome::Subject;

/// A `while`, with its parts lowered.
struct Repetition {
    /// What each evaluation of the condition owes.
    evaluation: Block,
    condition: Term,
    invariants: Vec<(SiteId, Term)>,
    variant: (SiteId, Term),
    body: Block,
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
                    self.model.has_loops = true;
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
                    block.extend(match self.purpose {
                        Purpose::Proof(_) => self.annotated(scope.sites, repetition),
                        Purpose::Search { unroll } => self.unrolled(repetition, unroll),
                    });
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
        let (mut writes, mut positions): (Vec<(Term, Term)>, FxHashMap<Term, usize>) = Default::default();
        for &(target, value) in pairs {
            let value = self.value(scope, value);
            for (chosen, cells) in self.places(scope, target) {
                self.spend(cells.len());
                for (cell, &new) in cells.into_iter().zip(value.iter()) {
                    let at = *positions.entry(cell).or_insert_with(|| {
                        writes.push((cell, cell));
                        writes.len() - 1
                    });
                    writes[at].1 = chosen.ite(new, writes[at].1);
                }
            }
        }
        block.push(Command::Assign(writes));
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

    fn annotated(&mut self, sites: Sites, repetition: Repetition) -> Block {
        let Repetition { evaluation, condition, invariants, variant, body } = repetition;
        let task = self.task;
        let is_owed = |site| sites == Sites::Owed && task.sites.contains(&site);
        let owner = |site| if is_owed(site) { Owner::Check(Subject::Safety(site)) } else { Owner::Inner(site) };
        let written = command::written(&body);
        let mut kept = self.loop_ranges(&written);
        kept.extend(invariants.into_iter().map(|(site, term)| (owner(site), term)).filter(|pair| self.alive(pair.0)));
        let (variant, body) = ((owner(variant.0), variant.1), [evaluation.clone(), body].concat());
        if self.alive(variant.0) {
            return [vec![Command::While(Loop { condition, invariants: kept, variant, body })], evaluation].concat();
        }
        // It may never end, so what follows is not told that it has: it starts from any iteration.
        let asserted: Block = kept.iter().map(|&(owner, term)| Command::State(Role::Assert(owner), term)).collect();
        let iterates = self.scratch("iterates", Sort::Bool);
        let mut block = asserted.clone();
        block.push(Command::Havoc([written, vec![iterates]].concat()));
        block.extend(kept.iter().map(|pair| Command::State(Role::Assume, pair.1)));
        let iteration = [body, asserted, vec![Command::State(Role::Assume, Term::bool(false))]].concat();
        block.push(Command::If(iterates & condition, iteration, Block::new()));
        [block, evaluation].concat()
    }

    fn unrolled(&mut self, repetition: Repetition, times: usize) -> Block {
        let Repetition { evaluation, condition, invariants, variant, body } = repetition;
        let mut head = Block::new();
        invariants.into_iter().for_each(|(site, term)| self.site(Sites::Owed, site, term, &mut head));
        head.extend(evaluation);
        let before = self.scratch("variant", Sort::Int);
        let mut iteration = [vec![Command::Assign(vec![(before, variant.1)])], body].concat();
        self.site(Sites::Owed, variant.0, decreases(before, variant.1), &mut iteration);
        iteration.extend(head.clone());
        if self.spend(times * 20 * command::terms(&iteration).len()) {
            head.extend(std::iter::repeat_n(Command::If(condition, iteration, Block::new()), times));
        }
        command::state(&mut head, Role::Assume, !condition);
        head
    }
}
