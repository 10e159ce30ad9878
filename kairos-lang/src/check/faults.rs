//! Gives each operation in code a site for every way in which it can go wrong. An operation without its
//! site is neither proved nor checked at run time, so one is left out only where it cannot fail.

use super::fold::fold;
use super::scope::Mode;
use super::{Checked, Checker};
use crate::core::{self, ExprId, Op, SiteKind, Type};
use crate::syntax::{Expr, ExprKind};

impl Checker<'_> {
    /// The operation written as `source`, on operands of the right types.
    pub(super) fn compute(&mut self, source: &Expr, op: Op, args: Vec<ExprId>, ty: Type) -> Checked<ExprId> {
        if !op.is_temporal() && !matches!(op, Op::Not | Op::And | Op::Or | Op::Implies) {
            self.timeless(source, &args)?;
        }
        let (least, greatest) = self.unit.cell_range(&ty);
        let values: Option<Vec<i128>> = args.iter().map(|&arg| self.scalar_value(arg)).collect();
        if let Some(value) =
            values.and_then(|values| fold(op, &values)).filter(|value| (least..=greatest).contains(value))
        {
            return Ok(self.scalar(value, ty));
        }
        let mut expr = core::Expr { op, args, ty, sites: Vec::new() };
        if self.frame.mode == Mode::Code {
            for kind in self.risks(&expr).into_iter().flatten() {
                let failure = self.failure(source, &expr, kind);
                expr.sites.push(self.site(kind, source.span, failure));
            }
        } else {
            expr.args.iter_mut().for_each(|arg| *arg = self.unwidened(*arg));
        }
        self.add(source.span, expr)
    }

    /// `id` without a harmless cast from a sized integer to `int`, which only gives its user a type.
    pub(super) fn unwidened(&self, id: ExprId) -> ExprId {
        let core::Expr { op, args, ty, sites } = &self.unit[id];
        let widens = *op == Op::Cast && *ty == Type::Int && sites.is_empty() && self.unit[args[0]].ty.is_integer();
        if widens { args[0] } else { id }
    }

    fn risks(&self, expr: &core::Expr) -> [Option<SiteKind>; 2] {
        let overflow = if expr.ty == Type::Int { SiteKind::IntOverflow } else { SiteKind::Overflow };
        let (least, greatest) = self.unit.cell_range(&expr.ty);
        let range = |at: usize| self.bounds(expr.args[at]);
        let may_be = |at: usize, value: i128| (range(at).0..=range(at).1).contains(&value);
        let leaves = |at: usize, least: i128, greatest: i128| range(at).0 < least || range(at).1 > greatest;
        let only = |risky: bool, kind: SiteKind| [risky.then_some(kind), None];
        match expr.op {
            Op::Arith(_) | Op::Neg | Op::Abs => only(true, overflow),
            Op::Div | Op::Rem => [
                may_be(1, 0).then_some(SiteKind::DivisionByZero),
                (may_be(0, least) && may_be(1, -1)).then_some(overflow),
            ],
            Op::Cast if expr.ty == Type::Int => only(leaves(0, least, greatest), overflow),
            Op::Cast => only(leaves(0, least, greatest), SiteKind::LossyCast),
            Op::Clamp => only(range(1).1 > range(2).0, SiteKind::CrossedBounds),
            Op::Index => only(leaves(1, 0, self.length(expr.args[0]) - 1), SiteKind::IndexOutOfBounds),
            Op::Call(function) => only(!self.unit[function].requires.is_empty(), SiteKind::Precondition),
            _ => [None, None],
        }
    }

    /// What the type or the constant value of code says about its range. In proofs, `int` has none.
    fn bounds(&self, id: ExprId) -> (i128, i128) {
        match (self.scalar_value(id), &self.unit[id].ty) {
            (Some(value), _) => (value, value),
            (None, Type::Int) => (i128::MIN, i128::MAX),
            (None, ty) => self.unit.cell_range(ty),
        }
    }

    fn length(&self, array: ExprId) -> i128 {
        if let Type::Array { length, .. } = self.unit[array].ty { length as i128 } else { 0 }
    }

    fn failure(&self, source: &Expr, expr: &core::Expr, kind: SiteKind) -> String {
        let (quoted, ty) = (self.quote(source), self.unit.type_name(&expr.ty));
        match (kind, &source.kind) {
            (SiteKind::DivisionByZero, _) => format!("{quoted} divides by zero"),
            (SiteKind::Overflow, _) => format!("{quoted} overflows {ty}"),
            (SiteKind::IntOverflow, _) => format!("{quoted} overflows the i64 that holds an int"),
            (SiteKind::LossyCast, ExprKind::Cast(value, _)) => format!("{} does not fit {ty}", self.quote(value)),
            (SiteKind::LossyCast, _) => format!("{quoted} does not fit {ty}"),
            (SiteKind::CrossedBounds, _) => format!("{quoted} has a lower bound above its upper bound"),
            (SiteKind::IndexOutOfBounds, _) => {
                format!("{quoted} has an index outside 0..={}", self.length(expr.args[0]) - 1)
            }
            _ => format!("{quoted} does not meet the function's `requires`"),
        }
    }
}
