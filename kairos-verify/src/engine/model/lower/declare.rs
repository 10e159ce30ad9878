//! Declares the cells of a model, and claims their ranges.

use kairos_lang::core::{Role, Type, VarId};

use super::lowering::{Lowering, Purpose};
use crate::engine::logic::{Sort, Table, Term};
use crate::engine::model::array::whole;
use crate::engine::model::cell::{Cell, Life, Meaning, cells_of, range_of};
use crate::engine::model::command::{Block, Command};
use crate::engine::model::goal::Owner;

impl Lowering<'_> {
    fn add(&mut self, cell: Cell) {
        self.spend(1);
        self.positions.entry(cell.term).or_insert_with(|| {
            self.model.cells.push(cell);
            self.model.cells.len() - 1
        });
    }

    pub(super) fn declare(&mut self, prefix: &str, var: VarId, life: Life) {
        let unit = self.task.unit;
        let is_output = unit[var].role == Role::Output;
        let own = prefix.is_empty() || (is_output && prefix.matches('.').count() == 1);
        let meaning = Meaning::Var { var, own };
        let depth = u32::from(life == Life::Stored);
        let initial = if life == Life::Stored { &unit[var].initial[..] } else { &[] };
        let mut cells = self.variables(prefix, var);
        if let Some(term) = whole(&cells) {
            let is_apart = self.is_sampled_apart(prefix, var);
            let life = if is_apart { Life::Scratch } else { life };
            let initial = Table::of_cells(initial).number();
            self.add(Cell { term, life, meaning, initial, range: None, first: term, depth });
            cells = if is_apart { cells_of(unit, prefix, var) } else { Vec::new() };
        }
        let range = range_of(unit, &unit[var].ty).or(self.word_of(var));
        for (at, &term) in cells.iter().enumerate() {
            let initial = initial.get(at).copied().unwrap_or(0);
            self.add(Cell { term, life, meaning, initial, range, first: cells[0], depth });
        }
    }

    /// The range of an `int` that code keeps in an `i64`, if the task asks whether it stays there.
    pub(super) fn word_of(&self, var: VarId) -> Option<(i128, i128)> {
        let declared = &self.task.unit[var];
        let is_word = *declared.ty.scalar() == Type::Int && !declared.role.is_proof_only();
        (self.task.checks_ints && is_word).then(|| self.task.unit.cell_range(&Type::Int))
    }

    /// A search has to give the inputs cell by cell. Only the history of a large one is kept whole there.
    pub(super) fn is_sampled_apart(&self, prefix: &str, var: VarId) -> bool {
        let declared = &self.task.unit[var];
        let is_input = prefix.is_empty() && declared.role == Role::Input;
        is_input && matches!(self.purpose, Purpose::Search { .. }) && self.model.layout.keeps_whole(&declared.ty)
    }

    /// Gathers the cells of each input that is sampled apart, for its history.
    pub(super) fn gather_inputs(&mut self, block: &mut Block) {
        for &input in &self.task.node.inputs {
            if self.is_sampled_apart("", input) {
                let array = self.variables("", input)[0];
                block.push(Command::Assign(vec![(array, self.packed(&cells_of(self.task.unit, "", input)))]));
            }
        }
    }

    /// Declares a variable of the verifier's own. An integer one may count up to, and without, `values`.
    pub(super) fn declare_own(
        &mut self,
        term: Term,
        life: Life,
        meaning: Meaning,
        initial: usize,
        values: Option<usize>,
    ) {
        let (range, depth) = (values.map(|values| (0, values as i128 - 1)), u32::from(life == Life::Stored));
        self.add(Cell { term, life, meaning, initial: initial as i128, range, first: term, depth });
    }

    /// A variable that nothing else uses.
    pub(super) fn scratch(&mut self, name: &str, sort: Sort) -> Term {
        let term = Term::var(&format!("#{name}{}", self.model.cells.len()), sort);
        self.declare_own(term, Life::Scratch, Meaning::Bookkeeping, 0, None);
        term
    }

    /// The range of a cell is a claim like any other: it is known only once the sites that feed it are proved.
    pub(super) fn claim_ranges(&mut self) {
        let cells = std::mem::take(&mut self.model.cells);
        for variable in cells.chunk_by(|a, b| a.first == b.first) {
            let history = variable.iter().flat_map(|cell| (0..cell.depth).map(|back| cell.in_range(back)));
            self.claim(Owner::Range(variable[0].first), None, Term::all(history), true);
        }
        self.model.cells = cells;
    }

    /// The ranges of `written`, as invariants of a loop.
    pub(super) fn loop_ranges(&self, written: &[Term]) -> Vec<(Owner, Term)> {
        let cells = written.iter().filter_map(|var| Some(&self.model.cells[*self.positions.get(var)?]));
        let ranged = cells.filter(|cell| cell.life == Life::Stored && cell.range.is_some());
        ranged.map(|cell| (Owner::Range(cell.first), cell.in_range(0))).filter(|range| self.alive(range.0)).collect()
    }
}
