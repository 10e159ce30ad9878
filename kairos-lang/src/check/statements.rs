//! Statements, and who may assign to what.

use rustc_hash::FxHashSet;

use super::errors::counted;
use super::places::Place;
use super::scope::{Callee, Meaning, Mode, role_name};
use super::{Checked, Checker, all};
use crate::core::{Block, ExprId, Name, Op, Role, SiteKind, Stmt, Type, VarId};
use crate::diagnostic::Reported;
use crate::limits;
use crate::source::Span;
use crate::syntax::{self, Expr, ExprKind, StmtKind};

/// What the current block may assign to.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Writes {
    #[default]
    Store,
    /// It runs under a condition that reads a ghost.
    Ghosts,
    Observer {
        first_tick: bool,
        own: VarId,
        ready: VarId,
    },
}

impl<'p> Checker<'p> {
    pub(super) fn block(&mut self, statements: &'p [syntax::Stmt]) -> Checked<Block> {
        let Some(first) = statements.first() else { return Ok(Block::new()) };
        if self.block_depth >= limits::NESTING {
            let message = format!("once expanded, this has blocks nested more than {} deep", limits::NESTING);
            return Err(self.limit(first.span, message, "flatten it, with more states or more transitions"));
        }
        self.block_depth += 1;
        let blocks = all(statements.iter().map(|statement| self.statement(statement)));
        self.block_depth -= 1;
        Ok(blocks?.into_iter().flatten().collect())
    }

    fn statement(&mut self, statement: &'p syntax::Stmt) -> Checked<Block> {
        let span = statement.span;
        self.spend(span, 1)?;
        match (&statement.kind, self.node.writes) {
            (StmtKind::Call(..) | StmtKind::While { .. }, Writes::Observer { .. }) => Err(self.error(
                span,
                "an observer has no actions and no `while`",
                "use assignments, `if`, `match` and `for`",
            )),
            (StmtKind::While { condition, .. }, Writes::Ghosts) => {
                let message = "a `while` cannot run under a condition that reads a ghost";
                Err(self.error(condition.span, message, "use `for`, or move the loop out"))
            }
            (StmtKind::Assign(targets, values), _) => Ok(vec![self.assignment(span, targets, values)?]),
            (StmtKind::Call(name, arguments), _) => self.call_action(span, name, arguments),
            (StmtKind::If(condition, then, otherwise), _) => {
                self.branch_on(condition, Some(&Type::Bool), |checker, condition| {
                    let (then, otherwise) = (checker.block(then), checker.block(otherwise));
                    Ok(checker.choice(vec![(condition?, then?)], otherwise?))
                })
            }
            (StmtKind::Match(value, arms), _) => {
                self.branch_on(value, None, |checker, id| checker.matching(value, id, arms))
            }
            (StmtKind::For(binder, body), _) => {
                Ok(self.for_each(binder, |checker| checker.block(body))?.into_iter().flatten().collect())
            }
            (StmtKind::While { condition, invariants, variant, body }, _) => {
                Ok(vec![self.repetition(condition, invariants, variant, body)?])
            }
        }
    }

    /// The place of an expression that feeds a proof-only variable, or a real one.
    pub(super) fn place(&self, proof_only: bool) -> Place {
        match self.node.writes {
            Writes::Observer { first_tick, own, ready } => Place::Observer { first_tick, own, ready },
            Writes::Store if !proof_only => Place::Code,
            _ => Place::Annotation,
        }
    }

    /// `source` as code if it can be, or else as a formula, with whether it exists only in proofs.
    pub(super) fn operand(&mut self, source: &'p Expr, ty: Option<&Type>) -> Checked<(ExprId, bool)> {
        if self.node.writes != Writes::Store || self.node.has_ghosts {
            let formula = self.expression(source, self.place(true), ty)?;
            if self.node.writes != Writes::Store || self.facts(formula).reads.has_ghost() {
                return Ok((formula, true));
            }
        }
        Ok((self.expression(source, Place::Code, ty)?, false))
    }

    /// Runs `branches` under the value of `source`.
    fn branch_on(
        &mut self,
        source: &'p Expr,
        ty: Option<&Type>,
        branches: impl FnOnce(&mut Self, Checked<ExprId>) -> Checked<Stmt>,
    ) -> Checked<Block> {
        let (value, outer) = (self.operand(source, ty), self.node.writes);
        if outer == Writes::Store && matches!(value, Ok((_, true))) {
            self.node.writes = Writes::Ghosts;
        }
        let statement = branches(self, value.map(|value| value.0));
        self.node.writes = outer;
        Ok(vec![statement?])
    }

    /// An `if`, with an `else if` as further arms.
    pub(super) fn choice(&self, mut arms: Vec<(ExprId, Block)>, mut otherwise: Block) -> Stmt {
        let proof_only = self.node.writes != Writes::Store;
        if let [Stmt::If { arms: more, otherwise: last, proof_only: inner }] = &mut otherwise[..]
            && *inner == proof_only
        {
            arms.append(more);
            otherwise = std::mem::take(last);
        }
        Stmt::If { arms, otherwise, proof_only }
    }

    fn assignment(&mut self, span: Span, targets: &'p [Expr], values: &'p [Expr]) -> Checked<Stmt> {
        if targets.len() != values.len() {
            let message =
                format!("this gives {} to {}", counted(values.len(), "value"), counted(targets.len(), "variable"));
            return Err(self.error(span, message, "write one value for each variable, as in `a, b := 1, 2;`"));
        }
        let mut assigned = FxHashSet::default();
        let pairs = targets.iter().zip(values).map(|(written, value)| {
            let bindings_read = self.bindings_read;
            let Ok((target, proof_only)) = self.target(written) else {
                // The target may be a ghost, so only what is wrong even in a formula counts.
                self.in_mode(Mode::Math, |checker| checker.term(value))?;
                return Err(Reported);
            };
            if bindings_read == self.bindings_read && !assigned.insert(target) {
                return Err(self.error(
                    written.span,
                    format!("{} is assigned twice at once", self.quote(written)),
                    "remove one",
                ));
            }
            let ty = self.unit[target].ty.clone();
            Ok((target, self.expression(value, self.place(proof_only), Some(&ty))?))
        });
        all(pairs).map(Stmt::Assign)
    }

    /// Something to assign to, with whether it exists only in proofs.
    pub(super) fn target(&mut self, source: &'p Expr) -> Checked<(ExprId, bool)> {
        if let ExprKind::Contested { as_name, .. } = &source.kind {
            return self.target(as_name);
        }
        let mut root = source;
        while let ExprKind::Op(Op::Index, operands) = &root.kind {
            root = &operands[0];
        }
        let whole = match &root.kind {
            ExprKind::Name(name) => self.assignable(name)?,
            ExprKind::Field(instance, output) => self.instance_output(instance, output).map(|var| self.read(var))?,
            _ => {
                return Err(self.error(
                    root.span,
                    format!("{} cannot be assigned", self.quote(root)),
                    "name an output or a local",
                ));
            }
        };
        let var = self.unit.root_of(whole).ok_or(Reported)?;
        let (name, role) = (&self.unit[var].name.text, self.unit[var].role);
        let (why, help) = match (self.node.writes, role) {
            (Writes::Observer { own, .. }, _) if own != var => {
                ("an observer assigns only to itself".to_owned(), "give each observer its own definition")
            }
            (Writes::Observer { .. }, _) | (Writes::Store, Role::Output | Role::Local) | (_, Role::Ghost) => {
                let proof_only = role.is_proof_only();
                let indexed = !std::ptr::eq(root, source);
                return Ok((
                    if indexed { self.expression(source, self.place(proof_only), None)? } else { whole },
                    proof_only,
                ));
            }
            (_, Role::Output | Role::Local) => (
                "this runs under a condition that reads a ghost".to_owned(),
                "a ghost must not steer running code; declare it under `locals` instead",
            ),
            (_, Role::Observer) => {
                ("it is an observer".to_owned(), "only its own definition changes it; use a local or a ghost")
            }
            _ => (format!("it is {}", role_name(role)), "copy it into a local, and change that"),
        };
        Err(self.error(root.span, format!("`{name}` cannot be assigned: {why}"), help))
    }

    fn assignable(&mut self, name: &Name) -> Checked<ExprId> {
        let (what, help) = match self.lookup(name)? {
            Meaning::Var(var) => return Ok(self.read(var)),
            Meaning::Target(target) => return Ok(target),
            Meaning::Value(_) | Meaning::Literal(_) => {
                ("it stands for a value", "only a variable or an `inout` parameter can be; copy it into a local")
            }
            Meaning::Defined(Callee::Const(_)) | Meaning::Variant(_) => {
                ("it is a constant", "name an output or a local")
            }
            _ => ("it is not a variable", "name an output or a local"),
        };
        Err(self.error(name.span, format!("`{}` cannot be assigned: {what}", name.text), help))
    }

    fn repetition(
        &mut self,
        condition: &'p Expr,
        invariants: &'p [Expr],
        variant: &'p Expr,
        body: &'p [syntax::Stmt],
    ) -> Checked<Stmt> {
        let condition = self.expression(condition, Place::Code, Some(&Type::Bool));
        let invariants = all(invariants.iter().map(|invariant| {
            let formula = self.expression(invariant, Place::Annotation, Some(&Type::Bool))?;
            let failure = format!("the loop invariant {} does not hold", self.quote(invariant));
            Ok((self.site(SiteKind::LoopInvariant, invariant.span, failure), formula))
        }));
        let measure = self.expression(variant, Place::Annotation, Some(&Type::Int));
        let failure = format!("the loop variant {} is negative or does not decrease", self.quote(variant));
        let site = self.site(SiteKind::LoopVariant, variant.span, failure);
        let body = self.block(body)?;
        Ok(Stmt::While { condition: condition?, invariants: invariants?, variant: (site, measure?), body })
    }
}
