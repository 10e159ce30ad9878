//! Gathers errors, puts each where the user can mend it, and keeps the work within its limit.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checked, Checker};
use crate::core::ExprId;
use crate::diagnostic::{Diagnostic, Reported};
use crate::source::Span;
use crate::syntax::Expr;
use crate::{limits, token};

/// A quotation in a message stops after this many characters.
const QUOTED: usize = 72;

/// An error, with the tokens that caused it, which may lie in a definition.
type Found = (Span, Blame, Diagnostic);

#[derive(Default)]
pub struct Errors {
    found: Vec<Found>,
    seen: FxHashSet<(Span, Span)>,
    spent: usize,
    written: usize,
    /// Set once the checker has given up. From then on, everything is poison.
    exhausted: bool,
    /// Set while a definition is checked by itself, with poison for its parameters.
    pub rehearsing: bool,
}

/// Who is at fault for an error. Of the errors that one cause gives, only those of the first kind stay.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Blame {
    Itself,
    AnotherDefinition,
    Use,
}

impl Errors {
    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    pub fn len(&self) -> usize {
        self.found.len()
    }

    pub fn is_exhausted(&self) -> bool {
        self.exhausted
    }

    /// Takes back the errors from `first` on.
    pub fn withdraw_from(&mut self, first: usize) -> Vec<Found> {
        let withdrawn = self.found.split_off(first);
        for (cause, _, error) in &withdrawn {
            self.seen.remove(&(*cause, error.span.unwrap_or(*cause)));
        }
        withdrawn
    }

    pub fn restore(&mut self, withdrawn: Vec<Found>) {
        for (cause, blame, error) in withdrawn {
            self.add(cause, blame, error.span.unwrap_or(cause), error.message, error.help);
        }
    }

    pub fn finish(self) -> Vec<Diagnostic> {
        let mut first = FxHashMap::default();
        for &(cause, blame, _) in &self.found {
            first.entry(cause).and_modify(|first| *first = blame.min(*first)).or_insert(blame);
        }
        self.found.into_iter().filter(|(cause, blame, _)| first[cause] == *blame).map(|found| found.2).collect()
    }

    fn add(&mut self, cause: Span, blame: Blame, shown: Span, message: String, help: String) -> Reported {
        if !self.exhausted && self.seen.insert((cause, shown)) {
            self.found.push((cause, blame, Diagnostic::new(shown, message, help)));
            self.exhausted = self.found.len() >= 2 * limits::ERRORS;
        }
        Reported
    }
}

impl Checker<'_> {
    /// Inside a definition whose meaning depends on its arguments, the error goes to the outermost use.
    pub(super) fn error(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) -> Reported {
        let (message, help) = (message.into(), help.into());
        let Some(used) = self.frame.used_at else { return self.errors.add(span, Blame::Itself, span, message, help) };
        let blame = if self.errors.rehearsing { Blame::AnotherDefinition } else { Blame::Use };
        let message = format!("{message} (in `{}`, line {})", self.frame.definition, span.line);
        self.errors.add(span, blame, used, message, help)
    }

    /// Reports a passed limit at the outermost use, since no one token inside is to blame.
    pub(super) fn limit(&mut self, span: Span, message: String, help: &str) -> Reported {
        let span = self.active.first().map_or(span, |outermost| outermost.1);
        self.errors.add(span, Blame::Itself, span, message, help.to_owned())
    }

    /// Counts `work` against [`limits::EXPANSION`].
    pub(super) fn spend(&mut self, span: Span, work: usize) -> Checked<()> {
        self.errors.spent = self.errors.spent.saturating_add(work);
        if self.errors.spent > limits::EXPANSION && !self.errors.exhausted {
            let message = format!("with this, the program expands to more than {} operations", limits::EXPANSION);
            self.give_up(span, message, "use smaller ranges, a `while` loop, or a `function`, which is not expanded");
        }
        if self.errors.exhausted { Err(Reported) } else { Ok(()) }
    }

    /// Counts one use of `expr` in a tick against the same limit. A definition is expanded only once, but
    /// each statement that uses it holds all of it. A constant array is stored once.
    pub(super) fn write_out(&mut self, span: Span, expr: ExprId) -> Checked<()> {
        self.spend(span, 0)?;
        let constant = |id: ExprId| !self.facts(id).computed;
        let cost = |id: ExprId| if constant(id) { 1 } else { 1 + self.unit[id].args.len() / 8 };
        let operations: usize = self.unit.reachable_down_to([expr], constant).into_iter().map(cost).sum();
        self.errors.written += operations;
        if self.errors.written > limits::EXPANSION { self.spend(span, self.errors.written) } else { Ok(()) }
    }

    /// Reports a passed limit that was costly to find and may well repeat, and stops the checker.
    pub(super) fn give_up(&mut self, span: Span, message: String, help: &str) -> Reported {
        let reported = self.limit(span, message, help);
        self.errors.exhausted = true;
        reported
    }

    /// Whether it is still worth working out what to say about `span`.
    pub(super) fn listening(&self, span: Span) -> Checked<()> {
        let repeated = self.errors.seen.contains(&(span, self.frame.used_at.unwrap_or(span)));
        if self.errors.exhausted || repeated { Err(Reported) } else { Ok(()) }
    }

    /// Lets the checker go on without a part. A part is never left out of a unit that has no error.
    pub(super) fn salvage<T>(&mut self, span: Span, part: Checked<T>) -> Option<T> {
        if part.is_err() && self.errors.is_empty() {
            self.error(span, "this could not be checked", "that is a fault in Kairos; please report it");
        }
        part.ok()
    }

    /// `source` as written, on one line.
    pub(super) fn text(&self, source: &Expr) -> String {
        token::spell(&self.program.tokens[source.tokens.clone()])
    }

    /// The same, cut short if it is long.
    pub(super) fn excerpt(&self, source: &Expr) -> String {
        let tokens = &self.program.tokens[source.tokens.clone()];
        let text = token::spell(&tokens[..tokens.len().min(QUOTED + 1)]);
        match text.char_indices().nth(QUOTED) {
            Some((end, _)) => format!("{} ...", text[..end].trim_end()),
            None => text,
        }
    }

    /// The same in backticks.
    pub(super) fn quote(&self, source: &Expr) -> String {
        format!("`{}`", self.excerpt(source))
    }
}

/// "1 tick", "2 ticks".
pub fn counted(count: impl ToString, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}
