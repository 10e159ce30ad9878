//! What the command has to say, before it is drawn on a terminal or written as JSON.

use std::path::{Path, PathBuf};

use kairos_lang::core::Unit;
use kairos_lang::diagnostic::Diagnostic;
use kairos_lang::source::Span;
use kairos_lang::warning::Code;
use serde::Serialize;

use crate::outcome::Verdict;
use crate::tools::ProverError;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Severity {
    Error,
    Undecided,
    Warning,
    Note,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// As the user knows it: as given on the command line, or from the root of the workspace.
    pub file: String,
    /// Where it can be read.
    pub path: PathBuf,
    /// The text is quoted only while it still has this fingerprint.
    pub fingerprint: Option<String>,
    pub span: Span,
}

impl Place {
    /// `root` is the folder that the unit's relative paths start from.
    pub fn in_unit(unit: &Unit, root: &Path, span: Span) -> Place {
        let file = unit.files.get(span.file as usize);
        let name = file.map_or("<unknown>", |file| &file.path);
        let fingerprint = file.and_then(|file| file.fingerprint.clone());
        Place { file: name.to_owned(), path: root.join(name), fingerprint, span }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub severity: Severity,
    /// Each of our own warnings has one.
    pub code: Option<Code>,
    pub text: String,
    /// Each with its label. The first is the one that the message is about.
    pub places: Vec<(Place, String)>,
    /// They may hold terminal styles.
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// The whole message as the program that it comes from has drawn it.
    pub drawn: Option<String>,
}

impl Message {
    pub fn new(severity: Severity, text: impl Into<String>) -> Message {
        Message {
            severity,
            code: None,
            text: text.into(),
            places: Vec::new(),
            notes: Vec::new(),
            help: None,
            drawn: None,
        }
    }

    pub fn error(text: impl Into<String>) -> Message {
        Message::new(Severity::Error, text)
    }

    pub fn warning(code: Code, text: impl Into<String>) -> Message {
        Message { code: Some(code), ..Message::new(Severity::Warning, text) }
    }

    pub fn of_diagnostic(diagnostic: Diagnostic, unit: &Unit, root: &Path) -> Message {
        let mut message = Message::error(diagnostic.message).help(diagnostic.help);
        message.places.extend(diagnostic.span.map(|span| (Place::in_unit(unit, root, span), String::new())));
        message
    }

    pub fn at(mut self, place: Place, label: impl Into<String>) -> Message {
        self.places.push((place, label.into()));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Message {
        self.notes.push(note.into());
        self
    }

    pub fn help(self, help: impl Into<String>) -> Message {
        Message { help: Some(help.into()).filter(|help| !help.is_empty()), ..self }
    }
}

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Success = 0,
    Refuted = 1,
    Mistake = 2,
    Undecided = 3,
    Prover = 4,
    /// All is well but for a warning, and warnings are denied.
    Warned = 5,
    /// A panic, with the code that Rust gives one.
    Bug = 101,
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Exit {
        match verdict {
            Verdict::Proved => Exit::Success,
            Verdict::Refuted | Verdict::Vacuous => Exit::Refuted,
            Verdict::Undecided => Exit::Undecided,
        }
    }
}

/// Why a subcommand could not do its job.
#[derive(Debug)]
pub struct Failure {
    pub exit: Exit,
    pub messages: Vec<Message>,
}

impl From<Vec<Message>> for Failure {
    fn from(messages: Vec<Message>) -> Failure {
        Failure { exit: Exit::Mistake, messages }
    }
}

impl From<Message> for Failure {
    fn from(message: Message) -> Failure {
        vec![message].into()
    }
}

/// For a diagnostic that is about no place in the source.
impl From<Diagnostic> for Failure {
    fn from(diagnostic: Diagnostic) -> Failure {
        Message::error(diagnostic.message).help(diagnostic.help).into()
    }
}

impl From<ProverError> for Failure {
    fn from(error: ProverError) -> Failure {
        Failure { exit: Exit::Prover, messages: vec![Message::error(error.message).help(error.help)] }
    }
}

impl Failure {
    pub fn cannot_write(path: &Path, error: &std::io::Error) -> Failure {
        Message::error(format!("cannot write `{}`: {error}", path.display())).help("choose another path").into()
    }
}

/// As in "1 tick" and "2 ticks".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// As in "`a`, `b` and `c`".
pub fn quoted(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let names: Vec<String> = names.into_iter().map(|name| format!("`{}`", name.as_ref())).collect();
    match names.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}
