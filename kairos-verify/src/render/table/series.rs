//! The texts of one variable over the entries of a run.

use kairos_lang::core::{ExprId, Node, Unit, VarId};

use crate::outcome::Run;

/// An array with more cells than this shows only those that change, and those that the failing clause reads.
const WHOLE_ARRAY: usize = 8;
/// The most cells of such an array that get a series of their own.
const CELLS_READ: usize = 4;
/// The most changes to it that one tick shows.
const CHANGES: usize = 2;

pub struct Series {
    /// The heading that it shares with its neighbours.
    pub group: &'static str,
    pub name: String,
    /// One for each entry.
    pub values: Vec<String>,
    /// For each entry, whether the value goes on into the next as it came from the last.
    pub steady: Vec<bool>,
}

/// A run, and the formula that it breaks.
pub struct Source<'a> {
    pub unit: &'a Unit,
    pub run: &'a Run,
    pub formula: Option<ExprId>,
}

impl Source<'_> {
    pub fn ticks(&self) -> Series {
        let entries = self.run.entries();
        let values = entries.iter().map(|entry| entry.tick.to_string()).collect();
        let steady = self.steady(|at| entries[at - 1].tick + 2 == entries[at + 1].tick);
        Series { group: "", name: "tick".to_owned(), values, steady }
    }

    pub fn states(&self, node: &Node) -> Series {
        let entries = self.run.entries().iter();
        let names = entries.map(|entry| if entry.completes { &node.states[entry.state].name.text } else { "-" });
        self.of_texts(" ", "state".to_owned(), names.map(str::to_owned).collect())
    }

    pub fn variable(&self, group: &'static str, var: VarId) -> Vec<Series> {
        let (name, ty) = (&self.unit[var].name.text, &self.unit[var].ty);
        if !ty.is_array() {
            return vec![self.cell(group, name.clone(), var, 0)];
        }
        if ty.cells() <= WHOLE_ARRAY {
            let text = |at| self.run.value(at, var).map_or("-".to_owned(), |cells| self.unit.value_text(ty, &cells));
            return vec![self.of_texts(group, name.clone(), (0..self.run.entries().len()).map(text).collect())];
        }
        let names = self.unit.cell_names(name, ty);
        let read = self.formula.map(|formula| self.run.cells_read(self.unit, formula, var)).unwrap_or_default();
        let cells = read.into_iter().take(CELLS_READ).map(|cell| self.cell(group, names[cell].clone(), var, cell));
        [self.changes(group, var)].into_iter().chain(cells).collect()
    }

    fn cell(&self, group: &'static str, name: String, var: VarId, cell: usize) -> Series {
        let ty = self.unit[var].ty.scalar();
        let cells: Vec<Option<i128>> = (0..self.run.entries().len()).map(|at| self.run.cell(at, var, cell)).collect();
        let text = |cell: &Option<i128>| cell.map_or("-".to_owned(), |cell| self.unit.value_text(ty, &[cell]));
        let mut series = self.of_texts(group, name, cells.iter().map(text).collect());
        if ty.is_integer() {
            series.steady = self.steady(|at| is_steady([cells[at - 1], cells[at], cells[at + 1]]));
        }
        series
    }

    /// A large array as the cells that differ from the entry before, as in `[3]=17`.
    fn changes(&self, group: &'static str, var: VarId) -> Series {
        let (entries, ty) = (self.run.entries(), &self.unit[var].ty);
        let mut changed: Vec<Vec<(usize, i128)>> = vec![Vec::new(); entries.len()];
        for (cell, changes) in self.run.changes(var).iter().enumerate() {
            changes.iter().for_each(|change| changed[change.entry].push((cell, change.value)));
        }
        let indices = self.unit.cell_names("", ty);
        let text = |(at, changes): (usize, &Vec<(usize, i128)>)| {
            if self.run.cell(at, var, 0).is_none() {
                return "-".to_owned();
            }
            let shown = if changes.len() > CHANGES { &changes[..1] } else { changes };
            let one = |&(cell, value): &(usize, i128)| {
                format!("{}={}", indices[cell], self.unit.value_text(ty.scalar(), &[value]))
            };
            let more = (shown.len() < changes.len()).then(|| format!("and {} more", changes.len() - shown.len()));
            shown.iter().map(one).chain(more).collect::<Vec<_>>().join(" ")
        };
        let steady = self.steady(|at| {
            let [before, now, after] = [at - 1, at, at + 1].map(|at| &changed[at]);
            let moves_steadily = |nth: usize| {
                let thrice = [before[nth], now[nth], after[nth]];
                is_steady(thrice.map(|(cell, _)| Some(cell as i128))) && is_steady(thrice.map(|(_, value)| Some(value)))
            };
            before.len() == now.len() && now.len() == after.len() && (0..now.len()).all(moves_steadily)
        });
        let name = format!("changes to {}", self.unit[var].name.text);
        Series { group, name, values: changed.iter().enumerate().map(text).collect(), steady }
    }

    fn of_texts(&self, group: &'static str, name: String, values: Vec<String>) -> Series {
        let steady = self.steady(|at| values[at - 1] == values[at] && values[at] == values[at + 1]);
        Series { group, name, values, steady }
    }

    /// `test` is asked only of entries that have one on either side.
    fn steady(&self, test: impl Fn(usize) -> bool) -> Vec<bool> {
        let count = self.run.entries().len();
        (0..count).map(|at| at > 0 && at + 1 < count && test(at)).collect()
    }
}

fn is_steady([before, now, after]: [Option<i128>; 3]) -> bool {
    let stride = |from: Option<i128>, to: Option<i128>| to?.checked_sub(from?);
    stride(before, now).is_some() && stride(before, now) == stride(now, after)
}
