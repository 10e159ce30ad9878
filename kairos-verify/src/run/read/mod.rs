//! Reads a trace tick by tick, in constant memory, as loggers and spreadsheets write it.

mod json;
mod lines;
mod names;
mod split;
mod table;
#[cfg(test)]
mod tests;
mod value;

use std::fmt;
use std::io::{self, Read};

use kairos_lang::core::{NodeId, Unit};

use self::json::Objects;
use self::lines::{LONGEST_ROW, Lines, is_blank, trim};
use self::names::Inputs;
use self::table::{Header, Table};

/// Rows of text that may stand above the header.
const PREAMBLE: usize = 200;
/// Lines that one header may be wrapped over.
const HEADER_LINES: usize = 16;

/// What is wrong with a trace, where, and what to do about it.
#[derive(Debug)]
pub struct Mistake {
    /// The line of the file, from 1.
    row: Option<u64>,
    /// The column or key.
    place: Option<String>,
    message: String,
    pub help: String,
}

impl Mistake {
    fn new(message: impl Into<String>, help: impl Into<String>) -> Mistake {
        Mistake { row: None, place: None, message: message.into(), help: help.into() }
    }

    pub fn unreadable(error: &io::Error) -> Mistake {
        let help = "give `--inputs` a CSV or JSON Lines file, or `-` for standard input";
        Mistake::new(format!("cannot read the trace: {error}"), help)
    }

    fn in_row(self, row: u64) -> Mistake {
        Mistake { row: Some(row), ..self }
    }

    fn at(self, place: String) -> Mistake {
        Mistake { place: Some(place), ..self }
    }
}

impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.row, &self.place) {
            (Some(row), Some(place)) => write!(f, "row {row}, {place}: {}", self.message),
            (Some(row), None) => write!(f, "row {row}: {}", self.message),
            (None, _) => f.write_str(&self.message),
        }
    }
}

/// Text from a trace, short and safe to show on a terminal.
fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(40).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(40).is_some() { "..." } else { "" })
}

/// The first few of `items`.
fn listed(items: impl Iterator<Item = String>) -> String {
    let mut items: Vec<String> = items.take(13).collect();
    if let Some(last) = items.get_mut(12) {
        "...".clone_into(last);
    }
    items.join(", ")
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
        };
        trace.find_start()?;
        Ok(trace)
    }

    /// The line on which the latest tick starts.
    pub fn row(&self) -> u64 {
        self.row
    }

    /// Replaces `cells` with the inputs of the next tick. False at the end of the trace.
    pub fn next(&mut self, cells: &mut Vec<i128>) -> Result<bool, Mistake> {
        while std::mem::take(&mut self.held) || self.next_row()? {
            cells.clear();
            if self.take_tick(cells).map_err(|mistake| mistake.in_row(self.row))? {
                self.has_ticks = true;
                return Ok(true);
            }
        }
        if self.has_ticks {
            return Ok(false);
        }
        Err(Mistake::new("the trace has a header but no ticks", "add one row a tick below the header"))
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
        *table = header.into_table()?;
        Ok(false)
    }

    /// Reads the next line that is not blank.
    fn next_row(&mut self) -> Result<bool, Mistake> {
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
            // A first object that is damaged must not pass for a title.
            if line.starts_with("{\"") || (line.starts_with('{') && json::is_object(line)) {
                if looks_like_json.is_some() {
                    break;
                }
                self.held = true;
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
                self.form = Form::Table(header.into_table().map_err(|mistake| mistake.in_row(row))?);
                Ok(())
            }
            (_, Some(row)) => {
                let help = "write each tick as one object on one line; `jq -c '.[]'` does that to an array of them";
                Err(Mistake::new("this is not JSON Lines", help).in_row(row))
            }
            (Some((row, header)), None) => {
                let missing = header.into_table().err().map(|mistake| mistake.message).unwrap_or_default();
                Err(Mistake::new(missing, wanted).in_row(row))
            }
            (None, None) => Err(Mistake::new("the trace is empty", wanted)),
        }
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

/// The inputs of every tick of a trace that is in memory, or what is wrong with it.
#[cfg(any(test, fuzzing))]
pub fn read_trace(unit: &Unit, node: NodeId, bytes: &[u8]) -> Result<Vec<Vec<i128>>, String> {
    let read = || {
        let mut trace = Trace::new(unit, node, bytes)?;
        let (mut ticks, mut cells) = (Vec::new(), Vec::new());
        while trace.next(&mut cells)? {
            ticks.push(cells.clone());
        }
        Ok(ticks)
    };
    read().map_err(|mistake: Mistake| format!("{mistake}\nhelp: {}", mistake.help))
}
