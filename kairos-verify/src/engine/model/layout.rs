//! Which arrays a model keeps whole, and which it takes cell by cell. Both ways mean the same.

use std::collections::{BTreeMap, BTreeSet};

use kairos_lang::core::{ExprId, FunctionId, NodeId, Op, Type, Unit, Var, VarId};

use super::array::{Elements, whole};
use super::cell::{cells_of, name_of};
use super::contents::contents;
use crate::engine::logic::{Sort, Term};

/// An array with no more cells than this is always a variable for each, which is what inference works best on.
const MOST_CELLS_APART: usize = 32;
/// Up to this size, variables are also better than one store for each cell of an initial value, or of a row.
const MOST_COPIED_CELLS_APART: usize = 256;

/// How a model holds large arrays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Arrays {
    /// As arrays of the logic, unless the node names most of their cells one by one anyway.
    #[default]
    Whole,
    /// Like small ones. The cost grows with their length, but lemmas can speak of every cell.
    CellByCell,
}

/// Which arrays a model keeps whole: those with more than so many cells.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    most_cells_apart: usize,
}

impl Default for Layout {
    fn default() -> Layout {
        Layout { most_cells_apart: MOST_CELLS_APART }
    }
}

impl Layout {
    /// For `node` and `functions`. A solver is far slower to match an index against hundreds of reads
    /// of one array than against as many variables. Smaller arrays then add little, and stay apart too.
    pub(super) fn new(unit: &Unit, node: NodeId, functions: &[FunctionId]) -> Layout {
        let nodes = unit.with_descendants([node]);
        let is_filled = |var: &Var| 2 * var.initial.iter().filter(|&&cell| cell != 0).count() > var.ty.cells();
        let vars = nodes.iter().flat_map(|&node| unit[node].vars()).map(|var| &unit[var]);
        let filled = vars.filter(|var| is_filled(var)).map(|var| var.ty.cells());
        let reads = contents(unit, &nodes, functions).reads;
        let copied = filled.chain(copied_by_rows(unit, &reads)).filter(|&cells| cells <= MOST_COPIED_CELLS_APART);
        let spelled_out = read_throughout(unit, &reads).chain(copied);
        Layout { most_cells_apart: spelled_out.fold(MOST_CELLS_APART, usize::max) }
    }

    pub(super) fn with(self, arrays: Arrays) -> Layout {
        match arrays {
            Arrays::Whole => self,
            Arrays::CellByCell => Layout { most_cells_apart: usize::MAX },
        }
    }

    /// Whether a variable of this type is one array of the logic.
    pub fn keeps_whole(self, ty: &Type) -> bool {
        ty.cells() > self.most_cells_apart
    }

    /// The variables of the logic that hold `var`.
    pub(super) fn variables(self, unit: &Unit, prefix: &str, var: VarId) -> Vec<Term> {
        if !self.keeps_whole(&unit[var].ty) {
            return cells_of(unit, prefix, var);
        }
        vec![Term::var(&name_of(unit, prefix, var), Sort::Array)]
    }

    /// The variables that stand for a parameter in the obligation of its function. The name of an array holds its
    /// type, since a node's variable of that name may have another range.
    pub(super) fn parameter(self, unit: &Unit, var: VarId) -> Vec<Term> {
        let declared = &unit[var];
        if !self.keeps_whole(&declared.ty) {
            return cells_of(unit, "", var);
        }
        vec![Term::var(&format!("{}#{}", declared.name.text, unit.type_name(&declared.ty)), Sort::Array)]
    }

    /// Each cell of that parameter, as its obligation reads it.
    pub fn parameter_cells(self, unit: &Unit, var: VarId) -> Vec<Term> {
        let variables = self.parameter(unit, var);
        let Some(array) = whole(&variables) else { return variables };
        let elements = Elements::of(unit, &unit[var].ty);
        (0..unit[var].ty.cells()).map(|at| elements.read(array, Term::index(at))).collect()
    }
}

/// The sizes of the arrays of which a long row is copied or compared. That goes cell by cell in either layout.
fn copied_by_rows<'a>(unit: &'a Unit, reads: &'a [ExprId]) -> impl Iterator<Item = usize> + 'a {
    let is_long_row = |row: &ExprId| unit[*row].op == Op::Index && unit[*row].ty.cells() > MOST_CELLS_APART;
    let rows_under = |is_index: bool| -> BTreeSet<ExprId> {
        let users = unit.exprs.iter().filter(|user| (user.op == Op::Index) == is_index);
        users.flat_map(|user| &user.args).copied().filter(is_long_row).collect()
    };
    let indexed = rows_under(true);
    let operands = rows_under(false);
    let is_a_value = move |row: &ExprId| operands.contains(row) || !indexed.contains(row);
    reads.iter().copied().filter(is_long_row).filter(is_a_value).map(|row| unit[unit[row].args[0]].ty.cells())
}

/// The sizes of the arrays of which `reads` name most cells by constant indices.
fn read_throughout(unit: &Unit, reads: &[ExprId]) -> impl Iterator<Item = usize> {
    let mut named: BTreeMap<usize, BTreeSet<i128>> = BTreeMap::new();
    for &read in reads.iter().filter(|&&read| !unit[read].ty.is_array()) {
        let mut array = &unit[read];
        let mut offset = 0_i128;
        while let (Op::Index, &[outer, index]) = (array.op, &array.args[..])
            && let Op::Const(index) = unit[index].op
        {
            offset = offset.wrapping_add(index.wrapping_mul(array.ty.cells() as i128));
            array = &unit[outer];
        }
        if matches!(array.op, Op::Read { .. }) {
            named.entry(array.ty.cells()).or_default().insert(offset);
        }
    }
    named.into_iter().filter(|(cells, named)| 2 * named.len() > *cells).map(|(cells, _)| cells)
}
