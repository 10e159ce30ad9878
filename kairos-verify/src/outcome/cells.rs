//! Which cells of a large array a failing formula reads, for tables and diagrams that cannot show them all.

use std::cmp::Reverse;

use kairos_lang::core::{ExprId, Op, Type, Unit, VarId};

use super::run::Run;

impl Run {
    /// The cells of `array` that `formula` names on the last tick, as far as its indices are simple.
    /// Those that changed last come first.
    pub fn cells_read(&self, unit: &Unit, formula: ExprId, array: VarId) -> Vec<usize> {
        let reader = Reader { unit, run: self };
        let elements = unit.reachable([formula]).into_iter().filter(|&id| !unit[id].ty.is_array());
        let places = elements.filter_map(|id| reader.place(id)).filter(|place| place.var == array);
        let mut cells: Vec<usize> = places.map(|place| place.cell).collect();
        let changes = self.changes(array);
        cells.sort_by_key(|&cell| (Reverse(changes[cell].last().map(|change| change.entry)), cell));
        cells.dedup();
        cells
    }
}

/// The first cell of a variable or of an element, so many ticks ago.
struct Place {
    var: VarId,
    cell: usize,
    back: u32,
}

struct Reader<'a> {
    unit: &'a Unit,
    run: &'a Run,
}

impl Reader<'_> {
    fn place(&self, id: ExprId) -> Option<Place> {
        let expr = &self.unit[id];
        match expr.op {
            Op::Read { var, back } => Some(Place { var, cell: 0, back }),
            Op::Index => {
                let array = self.place(expr.args[0])?;
                let Type::Array { length, .. } = self.unit[expr.args[0]].ty else { return None };
                let index = usize::try_from(self.value(expr.args[1], 0)?).ok().filter(|&index| index < length)?;
                Some(Place { cell: array.cell + index * expr.ty.cells(), ..array })
            }
            _ => None,
        }
    }

    fn value(&self, id: ExprId, depth: usize) -> Option<i128> {
        /// Operands are shared, so a deep index could take exponential time.
        const DEEPEST: usize = 6;
        let expr = &self.unit[id];
        let operand = |at: usize| (depth < DEEPEST).then(|| self.value(expr.args[at], depth + 1))?;
        match expr.op {
            Op::Const(value) => Some(value),
            Op::Cast => operand(0),
            Op::Arith(op) => op.checked(operand(0)?, operand(1)?),
            Op::Div => operand(0)?.checked_div(operand(1)?),
            Op::Rem => operand(0)?.checked_rem(operand(1)?),
            Op::Min => Some(operand(0)?.min(operand(1)?)),
            Op::Max => Some(operand(0)?.max(operand(1)?)),
            _ => {
                let Place { var, cell, back } = self.place(id)?;
                let tick = self.run.len().checked_sub(1 + u128::from(back))?;
                let entry = self.run.entries().binary_search_by_key(&tick, |entry| entry.tick).ok()?;
                self.run.cell(entry, var, cell)
            }
        }
    }
}
