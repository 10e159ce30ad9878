//! Writes ticks as CSV, JSON Lines or VCD. The first two can be read back.

mod text;
mod vcd;

use kairos_lang::core::{Node, Role, Unit, VarId};

use self::vcd::Dump;
use crate::append::append;
use crate::outcome::Fold;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// A table with a header
    Csv,
    /// One JSON object a tick
    #[value(alias = "json")]
    Jsonl,
    /// A value change dump, for a waveform viewer
    Vcd,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Format::Csv => "csv",
            Format::Jsonl => "jsonl",
            Format::Vcd => "vcd",
        }
    }
}

/// The variables that a trace shows.
pub struct Signals<'u> {
    pub unit: &'u Unit,
    pub node: &'u Node,
    /// Inputs, then outputs, then the rest.
    pub vars: Vec<VarId>,
    /// Whether some row is known to be folded, so that a table needs the columns for that.
    pub has_folds: bool,
}

impl Signals<'_> {
    /// Each variable's group, as JSON and VCD name it.
    fn group(&self, var: VarId) -> &'static str {
        match self.unit[var].role {
            Role::Input => "inputs",
            Role::Output => "outputs",
            _ => "internals",
        }
    }
}

/// One tick. A value is absent where the tick stopped before it had one.
pub struct Row<'a> {
    pub tick: u128,
    /// Set on the first row of a block that runs many times. Its rows are those of the last time.
    pub fold: Option<Fold>,
    /// One for each of [`Signals::vars`].
    pub value: &'a dyn Fn(VarId) -> Option<&'a [i128]>,
    pub state: usize,
}

/// Appends to a buffer that its caller empties.
pub struct Writer<'u> {
    signals: Signals<'u>,
    format: Format,
    dump: Dump,
}

impl<'u> Writer<'u> {
    pub fn start(signals: Signals<'u>, format: Format, out: &mut String) -> Writer<'u> {
        match format {
            Format::Csv => text::csv_header(&signals, out),
            Format::Jsonl => {}
            Format::Vcd => vcd::header(&signals, out),
        }
        Writer { signals, format, dump: Dump::default() }
    }

    pub fn row(&mut self, row: &Row, out: &mut String) {
        if row.fold.is_some() && self.format == Format::Csv && !self.signals.has_folds {
            // Without the columns, the row would pass for one tick.
            self.signals.has_folds = true;
            text::csv_header(&self.signals, out);
        }
        match self.format {
            Format::Csv => text::csv_row(&self.signals, row, out),
            Format::Jsonl => text::json_row(&self.signals, row, out),
            Format::Vcd => self.dump.row(&self.signals, row, out),
        }
    }

    pub fn finish(self, ticks: u128, out: &mut String) {
        if self.format == Format::Vcd {
            // A viewer draws a value only up to the last time that the file names.
            append!(out, "#{ticks}\n");
        }
    }
}
