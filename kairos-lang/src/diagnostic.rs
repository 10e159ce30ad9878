//! An error in the user's source, with its mend.

use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Absent only when a root file cannot be read.
    pub span: Option<Span>,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: String,
}

impl Diagnostic {
    pub fn new(span: Span, message: impl Into<String>, help: impl Into<String>) -> Diagnostic {
        Diagnostic { span: Some(span), message: message.into(), help: help.into() }
    }
}

/// Stands for an error that has been recorded already, so that callers add no echo of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Reported;

/// Comparing with more names than this would take longer than the suggestion is worth.
const CANDIDATES: usize = 2000;

/// "did you mean ...?" if one of `known` is a likely misspelling of `name`, and else `fallback`.
pub(crate) fn suggest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>, fallback: &str) -> String {
    let decomposed = |text: &str| text.chars().any(|letter| ('\u{300}'..='\u{36f}').contains(&letter));
    match nearest(name, known) {
        // The two may look exactly alike.
        Some(other) if decomposed(name) != decomposed(other) => {
            format!(
                "did you mean `{other}`? One of the two has an accent as a separate character; copy one over the other"
            )
        }
        Some(other) => format!("did you mean `{other}`?"),
        None => fallback.to_owned(),
    }
}

pub(crate) fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = name.to_lowercase();
    let tolerance = (name.chars().count() + 1) / 3;
    known
        .into_iter()
        .take(CANDIDATES)
        .filter(|other| other.len().abs_diff(name.len()) <= 4 && other.len() <= 64)
        .map(|other| (edit_distance(&lower, &other.to_lowercase()), other))
        .filter(|&(distance, _)| distance <= tolerance)
        .min()
        .map(|(_, other)| other)
}

fn edit_distance(left: &str, right: &str) -> usize {
    let mut row: Vec<usize> = (0..=right.chars().count()).collect();
    for (i, a) in left.chars().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], i + 1);
        for (j, b) in right.chars().enumerate() {
            let best = (diagonal + usize::from(a != b)).min(row[j] + 1).min(row[j + 1] + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[row.len() - 1]
}
