//! The shapes and the values of random arrays. The verifier keeps those of more than 32 cells whole.

use std::rc::Rc;

use super::{Generator, Reading, Scope};
use crate::program::*;

/// An array with more cells than this is mostly handled at its ends, so that reads meet writes.
pub(super) const FEW_CELLS: usize = 9;

impl Generator {
    /// Makes `var` a large array, often like one of `others`.
    pub(super) fn enlarge(&mut self, var: &mut Var, others: &[Rc<Var>]) {
        let shapes =
            [&[Domain::Below(33)][..], &[Domain::Below(3), Domain::Below(11)], &[Domain::Below(2), Domain::Below(33)]];
        var.dimensions = shapes[self.pick(&[0, 0, 0, 1, 1, 2])].to_vec();
        // An array that starts with other values is taken cell by cell, and so are the others of its node.
        var.initial *= i128::from(self.chance(15));
        if let Some(other) = self.find(others, |other| other.cells().len() > FEW_CELLS).filter(|_| self.chance(60)) {
            var.dimensions = other.dimensions.clone();
            var.scalar = other.scalar;
            var.initial = other.initial;
        }
    }

    /// A value for each cell of `array`.
    pub(super) fn items(&mut self, scope: &Scope, array: &Var) -> Vec<Expr> {
        if array.cells().len() <= FEW_CELLS {
            return array.cells().map(|_| self.operand(scope, array.scalar, 0)).collect();
        }
        let is_alike = |var: &Rc<Var>| var.dimensions == array.dimensions && var.scalar == array.scalar;
        let source = self.find(&scope.vars, is_alike).filter(|_| self.chance(60));
        match (source, scope.reading) {
            (Some(source), Reading::Formula(1..)) => {
                source.reads().into_iter().map(|read| Expr::Pre(read.into(), 1)).collect()
            }
            (Some(source), _) if source.at != array.at => source.reads(),
            _ => {
                let mut items = vec![Expr::Literal(array.initial, array.scalar); array.cells().len()];
                items[self.rng.usize(..3)] = self.operand(scope, array.scalar, 0);
                items
            }
        }
    }

    /// A constant index up to `last`.
    pub(super) fn position(&mut self, last: i128) -> i128 {
        if last < FEW_CELLS as i128 { self.rng.i128(0..=last) } else { self.pick(&[0, 0, 1, 1, 2, last]) }
    }
}
