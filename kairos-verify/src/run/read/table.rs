//! Reads ticks from a table: finds its header and delimiter, then takes a tick from each row.

use super::lines::trim;
use super::mistake::{Mistake, quoted};
use super::names::{Field, Inputs, Layout};
use super::split::{Cells, DELIMITERS};
use super::time::TimeColumn;
use super::{fold, json, value};
use crate::outcome::Fold;

/// A row tried as the header, with the delimiter under which it names the most inputs.
pub struct Header<'u> {
    text: String,
    delimiter: u8,
    cells: Cells,
    layout: Layout<'u>,
}

impl<'u> Header<'u> {
    pub fn new(inputs: &Inputs<'u>, row: &str) -> Header<'u> {
        // Some loggers write their header as a comment.
        let text = row.trim_start_matches('\u{feff}').trim_start_matches('#');
        let under = |delimiter| {
            let mut cells = Cells::default();
            cells.split(text, delimiter);
            let layout = inputs.locate(cells.iter(text));
            Header { text: text.to_owned(), delimiter, cells, layout }
        };
        // One name among the words of a sentence makes no header.
        let others = DELIMITERS[1..].iter().map(|&delimiter| under(delimiter));
        others.filter(|header| header.delimiter != b' ' || header.found() > 1).fold(
            under(DELIMITERS[0]),
            |best, header| {
                if (header.found(), header.cells.len()) > (best.found(), best.cells.len())
                    && (header.delimiter != b' ' || header.found() > best.found())
                {
                    header
                } else {
                    best
                }
            },
        )
    }

    /// How many inputs, or cells of inputs, it names.
    pub fn found(&self) -> usize {
        self.layout.fields.len()
    }

    pub fn is_complete(&self) -> bool {
        self.layout.missing.is_empty()
    }

    pub fn is_open(&self) -> bool {
        self.cells.open
    }

    pub fn into_table(self, inputs: &Inputs) -> Result<Table<'u>, Mistake> {
        let names: Vec<&str> = self.cells.iter(&self.text).collect();
        let fields = self.layout.complete("column", &names)?;
        let ours = |ours: &str| {
            let is_free =
                |column: usize| fields.iter().all(|field| field.column != column) && !inputs.is_taken(names[column]);
            (0..names.len())
                .find(|&column| names[column].trim_end_matches('_').eq_ignore_ascii_case(ours) && is_free(column))
        };
        // Unless all three are there, a column called `repeat` or `period` is a logger's own.
        let folds = ours("tick").and_then(|_| Some(FoldColumns { repeat: ours("repeat")?, period: ours("period")? }));
        let time =
            TimeColumn::find(inputs, &names, |column| format!("column {} ({})", column + 1, quoted(names[column])));
        Ok(Table { delimiter: self.delimiter, width: names.len(), fields, folds, time, cells: Cells::default() })
    }
}

pub struct Table<'u> {
    delimiter: u8,
    width: usize,
    fields: Vec<Field<'u>>,
    folds: Option<FoldColumns>,
    time: Option<TimeColumn>,
    cells: Cells,
}

struct FoldColumns {
    repeat: usize,
    period: usize,
}

impl Table<'_> {
    /// Splits a row. True if it ends within quotes, and must be split again once it has its next line.
    pub fn split(&mut self, row: &str) -> bool {
        self.cells.split(row, self.delimiter);
        self.cells.open
    }

    /// Whether the row just split holds no tick. `#N/A` or `#12` in a first cell is no comment.
    pub fn is_idle(&self, row: &str) -> bool {
        let is_lone_remark = self.cells.len() == 1 && self.width > 1 && trim(row).starts_with('#');
        is_lone_remark || self.cells.iter(row).all(str::is_empty)
    }

    pub fn has_folds(&self) -> bool {
        self.folds.is_some()
    }

    /// The fold that the row just split opens.
    #[inline]
    pub fn fold(&self, row: &str) -> Result<Option<Fold>, Mistake> {
        let Some(FoldColumns { repeat, period }) = self.folds else { return Ok(None) };
        fold::parse(self.cells.get(row, repeat), self.cells.get(row, period))
    }

    /// The time stamp of the row just split.
    #[inline]
    pub fn time<'r>(&self, row: &'r str) -> Option<(&TimeColumn, &'r str)> {
        self.time.as_ref().map(|time| (time, self.cells.get(row, time.column)))
    }

    /// Appends the inputs of the row just split.
    pub fn read(&self, inputs: &Inputs, row: &str, cells: &mut Vec<i128>) -> Result<(), Mistake> {
        let surplus = (self.width..self.cells.len()).find(|&column| !self.cells.get(row, column).is_empty());
        if let Some(column) = surplus.filter(|_| !self.fields.is_empty()) {
            let mistake = Mistake::new(
                format!("{} is beyond the last column of the header", quoted(self.cells.get(row, column))),
                "name that column in the header, or, if a cell holds the delimiter, put the cell in quotes",
            );
            return Err(mistake.at(format!("column {}", column + 1)));
        }
        // A spreadsheet's sums could pass for one more tick.
        let label = self.cells.get(row, 0).trim_end_matches(':');
        let is_sum = ["total", "totals", "sum"].iter().any(|word| word.eq_ignore_ascii_case(label));
        if is_sum && self.fields.iter().all(|field| field.column != 0) {
            return Err(Mistake::new(
                format!("{} marks a row of sums", quoted(label)),
                "delete the row, or if it is a tick, its label",
            ));
        }
        for field in &self.fields {
            let text = self.cells.get(row, field.column);
            let read = if field.ty.is_array() {
                json::read_value(inputs.unit, field.ty, field.radix, &text.replace("\"\"", "\""), cells)
            } else {
                value::scalar(inputs.unit, field.ty, field.radix, text).map(|value| cells.push(value))
            };
            read.map_err(|mistake| mistake.at(format!("column {} (`{}`)", field.column + 1, field.name)))?;
        }
        Ok(())
    }
}
