//! Reads a trace tick by tick, in constant memory, as loggers and spreadsheets write it.

mod fold;
mod json;
mod lines;
mod mistake;
mod names;
mod report;
mod split;
mod table;
#[cfg(test)]
mod tests;
mod time;
mod value;

use std::io::Read;

use kairos_lang::core::{NodeId, Unit};

use self::json::Objects;
use self::lines::{LONGEST_ROW, Lines, is_blank, trim};
use self::mistake::listed;
pub use self::mistake::{Mistake, Notice};
use self::names::Inputs;
use self::report::Report;
use self::table::{Header, Table};
use self::time::Timeline;
use crate::outcome::Fold;

/// Rows of text that may stand above the header.
const PREAMBLE: usize = 200;
/// Lines that one header may be wrapped over.
const HEADER_LINES: usize = 16;

/// What comes next in a trace.
#[derive(Debug)]
pub enum Next {
    Tick,
    Block(Block),
    End,
}

/// Ticks that run so many `times` over.
#[derive(Debug)]
pub struct Block {
    pub ticks: Vec<Vec<i128>>,
    /// The line on which each starts.
    pub rows: Vec<u64>,
    pub times: u128,
}

enum Form<'u> {
    Table(Table<'u>),
    Objects(Objects<'u>),
}

pub struct Trace<'u, R> {
    inputs: Inputs<'u>,
    lines: Lines<R>,
    form: Form<'u>,
    /// The latest row, and the line on which it starts.
    text: String,
    row: u64,
    /// Whether that row is yet to be taken as a tick.
    held: bool,
    has_ticks: bool,
    /// The fold that the latest tick opens.
    fold: Option<Fold>,
    /// How many more ticks the folds may stand for, so that the whole run can be counted.
    room: u128,
    /// The entries that are left of a run from a JSON report. They take the place of lines.
    report: Option<std::vec::IntoIter<String>>,
    timeline: Timeline,
    notices: Vec<Notice>,
}

impl<'u, R: Read> Trace<'u, R> {
    /// Reads up to the header, or the first object.
    pub fn new(unit: &'u Unit, node: NodeId, input: R) -> Result<Trace<'u, R>, Mistake> {
        let mut trace = Trace {
            inputs: Inputs::new(unit, &unit[node]),
            lines: Lines::new(input)?,
            form: Form::Objects(Objects::default()),
            text: String::new(),
            row: 0,
            held: false,
            has_ticks: false,
            fold: None,
            room: u128::MAX - u128::from(u64::MAX),
            report: None,
            timeline: Timeline::default(),
            notices: Vec::new(),
        };
        trace.find_start()?;
        Ok(trace)
    }

    /// The line on which the latest tick starts.
    pub fn row(&self) -> u64 {
        self.row
    }

    /// Whether it is known that rows may be folded, from the header or from the objects that are at hand.
    pub fn has_folds(&self) -> bool {
        match (&self.form, &self.report) {
            (Form::Table(table), _) => table.has_folds(),
            (_, Some(entries)) => entries.as_slice().iter().any(|entry| json::has_fold(&self.inputs, entry)),
            (_, None) => {
                let at_hand = self.lines.at_hand();
                at_hand.lines().chain([self.text.as_str()]).any(|line| json::has_fold(&self.inputs, trim(line)))
            }
        }
    }

    /// What has come up since the last call.
    #[inline]
    pub fn notices(&mut self) -> impl Iterator<Item = Notice> {
        self.notices.drain(..)
    }

    /// The same, once no more rows will be read.
    pub fn finish(&mut self) -> impl Iterator<Item = Notice> {
        self.notices.extend(self.timeline.finish());
        self.notices()
    }

    /// For a single tick, this replaces `cells` with its inputs.
    pub fn next(&mut self, cells: &mut Vec<i128>) -> Result<Next, Mistake> {
        if !self.next_tick(cells)? {
            return Ok(Next::End);
        }
        let Some(fold) = self.fold else { return Ok(Next::Tick) };
        self.block(fold, cells).map(Next::Block)
    }

    /// The block whose first tick has just been read into `cells`.
    fn block(&mut self, Fold { times, period }: Fold, cells: &mut Vec<i128>) -> Result<Block, Mistake> {
        let first = self.row;
        let mut block = Block { ticks: vec![cells.clone()], rows: vec![first], times };
        while block.ticks.len() < period {
            if !self.next_tick(cells)? {
                let message = "the trace ends within the block that starts here";
                return Err(Mistake::new(message, "add the missing rows, or correct `period`").in_row(first));
            }
            if self.fold.is_some() {
                let message = format!("this `repeat` is inside the block that starts in row {first}");
                return Err(Mistake::new(message, "blocks do not nest: correct `period`").in_row(self.row));
            }
            block.ticks.push(cells.clone());
            block.rows.push(self.row);
        }
        let room = times.checked_mul(period as u128).and_then(|ticks| self.room.checked_sub(ticks));
        let too_long = || Mistake::new("the trace has too many ticks to count in 128 bits", "lower `repeat`");
        self.room = room.ok_or_else(|| too_long().in_row(first))?;
        Ok(block)
    }

    /// False at the end of the trace.
    fn next_tick(&mut self, cells: &mut Vec<i128>) -> Result<bool, Mistake> {
        while std::mem::take(&mut self.held) || self.next_row()? {
            cells.clear();
            if self.take_tick(cells).map_err(|mistake| mistake.in_row(self.row))? {
                self.read_marks().map_err(|mistake| mistake.in_row(self.row))?;
                self.has_ticks = true;
                return Ok(true);
            }
        }
        if self.has_ticks {
            return Ok(false);
        }
        Err(Mistake::new("the trace has a header but no ticks", "add one row a tick below the header"))
    }

    /// Reads what the latest tick has besides its inputs: a fold, and a time.
    fn read_marks(&mut self) -> Result<(), Mistake> {
        let (fold, time) = match &self.form {
            Form::Table(table) => (table.fold(&self.text)?, table.time(&self.text)),
            Form::Objects(objects) => (objects.fold, objects.time()),
        };
        self.fold = fold;
        if fold.is_some() {
            self.timeline.interrupt();
        }
        if let Some((column, text)) = time {
            self.notices.extend(self.timeline.add(column, text, self.row)?);
        }
        Ok(())
    }

    /// False if the row is no tick.
    fn take_tick(&mut self, cells: &mut Vec<i128>) -> Result<bool, Mistake> {
        let line = trim(&self.text);
        if line == "#" || line.starts_with("# ") || line.starts_with("//") || line.starts_with("```") {
            return Ok(false);
        }
        let table = match &mut self.form {
            Form::Objects(objects) => return objects.read(&self.inputs, line, cells).map(|()| true),
            Form::Table(table) => table,
        };
        while table.split(&self.text) {
            continue_row(&mut self.lines, &mut self.text)?;
        }
        if table.is_idle(&self.text) {
            return Ok(false);
        }
        let Err(mut mistake) = table.read(&self.inputs, &self.text, cells) else { return Ok(true) };
        let header = Header::new(&self.inputs, &self.text);
        if !header.is_complete() {
            if !self.has_ticks && !self.text.contains(|c: char| c.is_ascii_digit()) {
                mistake.help += "; if this row holds units or descriptions, delete it or put `# ` before it";
            }
            return Err(mistake);
        }
        if self.has_ticks {
            let help = "if a new recording starts here, run each on its own; otherwise delete the row";
            return Err(Mistake::new("the header is repeated", help));
        }
        // What passed for the header was a title that happens to name the inputs.
        *table = header.into_table(&self.inputs)?;
        Ok(false)
    }

    /// Reads the next line that is not blank.
    fn next_row(&mut self) -> Result<bool, Mistake> {
        if let Some(entries) = &mut self.report {
            return Ok(entries.next().map(|entry| self.text = entry).is_some());
        }
        loop {
            self.text.clear();
            if !self.lines.append_to(&mut self.text)? {
                return Ok(false);
            }
            if !self.text.chars().all(is_blank) {
                self.row = self.lines.number;
                return Ok(true);
            }
        }
    }

    fn find_start(&mut self) -> Result<(), Mistake> {
        let mut closest: Option<(u64, Header<'u>)> = None;
        let mut looks_like_json = None;
        for _ in 0..PREAMBLE {
            if !self.next_row()? {
                break;
            }
            let line = trim(&self.text);
            if line.starts_with("\"schema\":") && looks_like_json == Some(self.row - 1) {
                return self.open_indented_report();
            }
            // A first object that is damaged must not pass for a title.
            if line.starts_with("{\"") || (line.starts_with('{') && json::is_object(line)) {
                if looks_like_json.is_some() {
                    break;
                }
                self.held = !self.open_report()?;
                return Ok(());
            }
            if line == "[" || line.starts_with("[{") || line.starts_with('{') {
                looks_like_json.get_or_insert(self.row);
            }
            let header = self.header()?;
            if closest.as_ref().is_none_or(|(_, best)| header.found() > best.found() || header.is_complete()) {
                let (_, header) = closest.insert((self.row, header));
                if header.is_complete() {
                    break;
                }
            }
        }
        let wanted =
            format!("a table starts with a row that names the inputs: {}", listed(self.inputs.columns().into_iter()));
        match (closest, looks_like_json) {
            (Some((row, header)), _) if header.is_complete() || (header.found() > 0 && looks_like_json.is_none()) => {
                let table = header.into_table(&self.inputs).map_err(|mistake| mistake.in_row(row))?;
                self.form = Form::Table(table);
                Ok(())
            }
            (_, Some(row)) => {
                let help = "write each tick as one object on one line; `jq -c '.[]'` does that to an array of them";
                Err(Mistake::new("this is not JSON Lines", help).in_row(row))
            }
            (Some((row, header)), None) => {
                let missing = header.into_table(&self.inputs).err().map(|mistake| mistake.message).unwrap_or_default();
                Err(Mistake::new(missing, wanted).in_row(row))
            }
            (None, None) => Err(Mistake::new("the trace is empty", wanted)),
        }
    }

    /// Goes on with a run from the present row, if that is a JSON report.
    fn open_report(&mut self) -> Result<bool, Mistake> {
        let Some(report) = Report::parse(trim(&self.text)).filter(|_| !self.inputs.is_named("nodes")) else {
            return Ok(false);
        };
        let chosen = report.run_of(self.inputs.node)?;
        self.notices.extend(chosen.note.map(Notice::Note));
        self.report = Some(chosen.entries.into_iter());
        Ok(true)
    }

    /// The present row is the second line of a report that has been laid out for reading.
    fn open_indented_report(&mut self) -> Result<(), Mistake> {
        self.text.insert(0, '{');
        while self.text.len() <= LONGEST_ROW && self.lines.append_to(&mut self.text)? {}
        let help = "give the report as `verify --format json` prints it, or save the run with `--emit-traces`";
        self.open_report()?.then_some(()).ok_or_else(|| Mistake::new("this JSON report is damaged or too large", help))
    }

    /// The present row as a header, with the lines that a quoted name goes on in.
    fn header(&mut self) -> Result<Header<'u>, Mistake> {
        let mut header = Header::new(&self.inputs, &self.text);
        for _ in 0..HEADER_LINES {
            if !header.is_open() {
                return Ok(header);
            }
            continue_row(&mut self.lines, &mut self.text).map_err(|mistake| mistake.in_row(self.row))?;
            header = Header::new(&self.inputs, &self.text);
        }
        Err(unclosed_quote().in_row(self.row))
    }
}

fn continue_row(lines: &mut Lines<impl Read>, text: &mut String) -> Result<(), Mistake> {
    text.push('\n');
    if text.len() <= LONGEST_ROW && lines.append_to(text)? { Ok(()) } else { Err(unclosed_quote()) }
}

fn unclosed_quote() -> Mistake {
    Mistake::new("a quote opens here and is never closed", "close it; within a quoted cell, write a quote as `\"\"`")
}

/// The inputs of every row of a trace that is in memory, or what is wrong with it.
#[cfg(any(test, fuzzing))]
pub fn read_trace(unit: &Unit, node: NodeId, bytes: &[u8]) -> Result<Vec<Vec<i128>>, String> {
    let read = || {
        let mut trace = Trace::new(unit, node, bytes)?;
        let (mut ticks, mut cells) = (Vec::new(), Vec::new());
        trace.has_folds();
        loop {
            match trace.next(&mut cells)? {
                Next::Tick => ticks.push(cells.clone()),
                Next::Block(block) => ticks.extend(block.ticks),
                Next::End => break,
            }
        }
        trace.finish().for_each(drop);
        Ok(ticks)
    };
    read().map_err(|mistake: Mistake| format!("{mistake}\nhelp: {}", mistake.help))
}
