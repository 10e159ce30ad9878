//! `match`, which must be exhaustive and becomes an `if`.

use rustc_hash::FxHashSet;

use super::{Checked, Checker, all};
use crate::core::{ExprId, Op, Stmt, Type};
use crate::syntax::{Arm, Expr};

impl<'p> Checker<'p> {
    pub(super) fn matching(&mut self, source: &'p Expr, value: Checked<ExprId>, arms: &'p [Arm]) -> Checked<Stmt> {
        let bodies = all(arms.iter().map(|arm| self.block(&arm.body)));
        let value = value?;
        let ty = self.unit[value].ty.clone();
        if ty.is_array() {
            return Err(self.error(
                source.span,
                "`match` cannot take an array apart",
                "match one element, or compare with `==`",
            ));
        }
        let mut covered = FxHashSet::default();
        let conditions = all(arms.iter().map(|arm| self.arm_condition(value, arm, &mut covered)))?;
        match arms.iter().position(|arm| arm.patterns.is_empty()) {
            Some(wildcard) if wildcard + 1 < arms.len() => {
                return Err(self.error(
                    arms[wildcard + 1].span,
                    "this arm can never run",
                    "move the `_` arm to the end",
                ));
            }
            Some(_) => {}
            None => self.exhaustive(source, &ty, &covered)?,
        }
        let mut arms: Vec<_> = conditions.into_iter().zip(bodies?).collect();
        let last = arms.pop().map(|arm| arm.1).unwrap_or_default();
        if arms.is_empty() {
            // Even a `match` with one arm evaluates its value, which may fault.
            let evaluated = self.build(source.span, Op::Eq, vec![value, value], Type::Bool)?;
            return Ok(self.choice(vec![(evaluated, last)], Vec::new()));
        }
        Ok(self.choice(arms, last))
    }

    fn arm_condition(&mut self, value: ExprId, arm: &'p Arm, covered: &mut FxHashSet<i128>) -> Checked<ExprId> {
        let ty = self.unit[value].ty.clone();
        let tests = all(arm.patterns.iter().map(|pattern| {
            let bindings_read = self.bindings_read;
            let constant = self.constant(pattern, &ty)?[0];
            if !covered.insert(constant) && bindings_read == self.bindings_read {
                let message = format!("{} is matched twice", self.quote(pattern));
                return Err(self.error(pattern.span, message, "remove this pattern, or the earlier one"));
            }
            let constant = self.scalar(constant, ty.clone());
            self.build(pattern.span, Op::Eq, vec![value, constant], Type::Bool)
        }))?;
        match tests[..] {
            [] => Ok(self.scalar(1, Type::Bool)),
            [only] => Ok(only),
            _ => self.build(arm.span, Op::Or, tests, Type::Bool),
        }
    }

    fn exhaustive(&mut self, source: &Expr, ty: &Type, covered: &FxHashSet<i128>) -> Checked<()> {
        // A formula's value may lie outside its type, so integers always need `_`.
        if ty.is_integer() {
            return Err(self.error(
                source.span,
                "this `match` does not cover every integer",
                "add `| _ { ... }` as the last arm",
            ));
        }
        let (least, greatest) = self.unit.cell_range(ty);
        let Some(missing) = (least..=greatest).find(|value| !covered.contains(value)) else { return Ok(()) };
        let missing = self.unit.value_text(ty, &[missing]);
        let help = format!("add `| {missing} {{ ... }}`, or `| _ {{ ... }}` as the last arm");
        Err(self.error(source.span, format!("this `match` does not cover `{missing}`"), help))
    }
}
