//! Values that must be known at compile time: constants, initial values, lengths and counts.

use super::places::Place;
use super::{Checked, Checker, all};
use crate::core::{ExprId, Op, Type};
use crate::interpreter::{self, Stop};
use crate::source::Span;
use crate::syntax::Expr;

/// The work of evaluating some expressions, with the functions that they call.
#[derive(Clone, Copy)]
pub struct Weight {
    pub height: u32,
    pub operations: usize,
}

impl<'p> Checker<'p> {
    /// The cells of a constant of type `ty`, computed as code would.
    pub(super) fn constant(&mut self, source: &'p Expr, ty: &Type) -> Checked<Vec<i128>> {
        let value = self.expression(source, Place::Constant, Some(ty))?;
        self.evaluate(source.span, value)
    }

    /// A constant integer of any type.
    pub(super) fn count(&mut self, source: &'p Expr) -> Checked<i128> {
        let value = self.expression(source, Place::Count, Some(&Type::Int))?;
        Ok(self.evaluate(source.span, value)?[0])
    }

    pub(super) fn natural(&mut self, source: &'p Expr) -> Checked<i128> {
        let count = self.count(source)?;
        if count < 0 {
            return Err(self.error(
                source.span,
                format!("this count is {count}, but cannot be negative"),
                "use 0 or more",
            ));
        }
        Ok(count)
    }

    fn evaluate(&mut self, span: Span, value: ExprId) -> Checked<Vec<i128>> {
        if let Some(scalar) = self.scalar_value(value) {
            return Ok(vec![scalar]);
        }
        self.spend(span, self.weigh(&[value]).operations)?;
        interpreter::constant(&self.unit, value).map_err(|stop| {
            let why = match stop {
                Stop::Fault(site) | Stop::Endless(site) => self.unit[site].failure.clone(),
                Stop::TooLarge => "it needs more than 128 bits".to_owned(),
            };
            self.error(span, format!("this constant has no value: {why}"), "change the numbers, or use a wider type")
        })
    }

    pub(super) fn weigh(&self, roots: &[ExprId]) -> Weight {
        let cost = |id: ExprId| match self.unit[id].op {
            Op::Call(function) => self.globals.weights[function.index()].operations,
            _ => 1 + self.unit[id].ty.cells() / 8,
        };
        Weight {
            height: roots.iter().map(|&root| self.facts(root).height).max().unwrap_or(0),
            operations: self.unit.reachable(roots.iter().copied()).into_iter().map(cost).fold(0, usize::saturating_add),
        }
    }

    /// The expression that spells out a value.
    pub(super) fn spell_out(&mut self, span: Span, cells: &[i128], ty: &Type) -> Checked<ExprId> {
        let Type::Array { element, .. } = ty else { return Ok(self.scalar(cells[0], ty.clone())) };
        let items = all(cells.chunks(element.cells()).map(|item| self.spell_out(span, item, element)))?;
        self.build(span, Op::Array, items, ty.clone())
    }
}
