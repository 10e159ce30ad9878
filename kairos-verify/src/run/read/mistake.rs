//! What is wrong with a trace, or worth saying about it.

use std::fmt;
use std::io;

/// What is wrong with a trace, where, and what to do about it.
#[derive(Debug)]
pub struct Mistake {
    /// The line of the file, from 1.
    row: Option<u64>,
    /// The column or key.
    place: Option<String>,
    pub(super) message: String,
    pub help: String,
}

/// Something that does not keep a trace from being run.
#[derive(Debug)]
pub enum Notice {
    UnevenTime(Mistake),
    Note(Mistake),
}

impl Mistake {
    pub(super) fn new(message: impl Into<String>, help: impl Into<String>) -> Mistake {
        Mistake { row: None, place: None, message: message.into(), help: help.into() }
    }

    pub fn unreadable(error: &io::Error) -> Mistake {
        let help = "give `--inputs` a CSV or JSON Lines file, or `-` for standard input";
        Mistake::new(format!("cannot read the trace: {error}"), help)
    }

    pub(super) fn in_row(self, row: u64) -> Mistake {
        Mistake { row: Some(row), ..self }
    }

    pub(super) fn at(self, place: String) -> Mistake {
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
pub(super) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(40).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("`{shown}{}`", if text.chars().nth(40).is_some() { "..." } else { "" })
}

/// The first few of `items`.
pub(super) fn listed(items: impl Iterator<Item = String>) -> String {
    let mut items: Vec<String> = items.take(13).collect();
    if let Some(last) = items.get_mut(12) {
        "...".clone_into(last);
    }
    items.join(", ")
}
