//! Puts into words what was not proved of a node, and what else is worth knowing.

use std::collections::BTreeSet;

use super::Verified;
use super::table::table;
use crate::message::{Message, Severity, quoted};
use crate::outcome::{Check, Counterexample, Doubt, FailedStep, Finding, Subject};

/// What the gutter and `= note: ` take from the width of a note.
const INDENT: usize = 13;
/// How many of the checks that share a message are shown in the source.
const MARKED: usize = 3;

/// A message for each check that is not proved. Checks that are undecided for one and the same reason share one.
pub fn findings(verified: &Verified<'_>, width: usize) -> Vec<Message> {
    let width = width.saturating_sub(INDENT);
    let checks = &verified.outcome.checks;
    let message = |check: &Check| match &check.finding {
        Finding::Proved => None,
        // The message on vacuity says why.
        Finding::Undecided(_) if verified.outcome.vacuity.is_some() => None,
        Finding::Refuted(run) => Some(refuted(verified, check, run, width)),
        Finding::Undecided(doubt) => {
            let alike: Vec<&Check> = checks.iter().filter(|other| shares(other, doubt)).collect();
            match alike[..] {
                [first, _, ..] => (first.subject == check.subject).then(|| all_undecided(verified, &alike, doubt)),
                _ => Some(undecided(verified, check, doubt, width)),
            }
        }
    };
    checks.iter().filter_map(message).collect()
}

/// Whether all that there is to say of `check` is what `doubt` says.
fn shares(check: &Check, doubt: &Doubt) -> bool {
    matches!(&check.finding, Finding::Undecided(own) if own.step.is_none() && doubt.step.is_none() && own.reason == doubt.reason)
}

pub fn remarks(verified: &Verified<'_>, width: usize) -> Vec<Message> {
    let remarks = verified.outcome.remarks.iter().map(|remark| {
        let mut message = Message::warning(remark.code, &remark.message).at(verified.source.place(remark.span), "");
        if let Some(run) = &remark.run {
            let table = table(verified.unit(), verified.node(), &run.ticks, None, width.saturating_sub(INDENT));
            message = message.note(format!("this run from start-up keeps the assumptions:\n{table}"));
        }
        message.help(remark.help.clone().unwrap_or_default())
    });
    remarks.collect()
}

pub fn vacuity(verified: &Verified<'_>) -> Option<Message> {
    let (vacuity, node) = (verified.outcome.vacuity.as_ref()?, verified.node());
    let span = match vacuity.ticks {
        0 | 1 => String::new(),
        ticks => format!(" for {ticks} ticks"),
    };
    let clauses = vacuity.clauses.iter().map(|&at| &node.requires[at]);
    let names = quoted(clauses.clone().map(|clause| clause.name.as_ref().unwrap_or(&clause.text)));
    let text = format!("the assumptions of `{}` are vacuous: no inputs keep {names}{span}", verified.name());
    let mut message = Message::error(text)
        .note("nothing is owed once an assumption breaks, so the guarantees say nothing from then on")
        .help("weaken or remove an assumption");
    for (at, clause) in clauses.enumerate() {
        let label = if at == 0 { "this cannot be kept" } else { "together with this" };
        message = message.at(verified.source.place(clause.span), label);
    }
    Some(message)
}

/// What the check is about, as in "guarantee `stops` of `pump`".
fn subject(verified: &Verified<'_>, check: &Check) -> String {
    let node = verified.node();
    let name = check.name.as_ref().map_or_else(|| check.index.to_string(), |name| format!("`{name}`"));
    match check.subject {
        Subject::Ensures(_) => format!("guarantee {name} of `{}`", verified.name()),
        Subject::Invariant(_) => format!("invariant {name} of `{}`", verified.name()),
        Subject::Call { instance, .. } => {
            format!("an assumption of `{}` in `{}`", node.instances[instance].name.text, verified.name())
        }
        Subject::Safety(_) => format!("`{}`", verified.name()),
    }
}

/// `message` at the check's own place, and for a call at both the instance and its assumption.
fn placed(message: Message, verified: &Verified<'_>, check: &Check, label: &str) -> Message {
    let place = |span| verified.source.place(span);
    match (check.subject, verified.clause(check)) {
        (Subject::Call { instance, .. }, Some(clause)) => message
            .at(place(verified.node().instances[instance].span), label)
            .at(place(clause.span), "the instance assumes this"),
        _ => message.at(place(check.span), label),
    }
}

fn refuted(verified: &Verified<'_>, check: &Check, run: &Counterexample, width: usize) -> Message {
    let (unit, subject) = (verified.unit(), subject(verified, check));
    let Some(tick) = run.ticks.len().checked_sub(1) else {
        let message = placed(Message::error(&check.failure), verified, check, "fails for the arguments below");
        let message = message.note(values("with", &run.arguments, width));
        return message.help("mend the function, or rule these arguments out with `requires`");
    };
    let (text, label) = match check.subject {
        Subject::Safety(_) => (format!("{} on tick {tick} of {subject}", check.failure), "fails on"),
        Subject::Invariant(_) => (format!("{subject} is refuted"), "false after"),
        Subject::Ensures(_) | Subject::Call { .. } => (format!("{subject} is refuted"), "broken on"),
    };
    let formula = verified.clause(check).map(|clause| clause.formula);
    let table = table(unit, verified.node(), &run.ticks, formula, width);
    placed(Message::error(text), verified, check, &format!("{label} tick {tick}"))
        .note(format!("this run from start-up keeps the assumptions:\n{table}"))
}

fn undecided(verified: &Verified<'_>, check: &Check, doubt: &Doubt, width: usize) -> Message {
    let subject = subject(verified, check);
    let text = match check.subject {
        Subject::Safety(_) => format!("cannot rule out that {} in {subject}", check.failure),
        _ => format!("{subject} is neither proved nor refuted"),
    };
    let message = placed(Message::new(Severity::Undecided, text), verified, check, "not proved");
    let message = message.note(&doubt.reason).help(&doubt.help);
    match &doubt.step {
        Some(step) => with_step(message, verified, step, width),
        None => message,
    }
}

fn all_undecided(verified: &Verified<'_>, checks: &[&Check], doubt: &Doubt) -> Message {
    let text = format!("{} checks of `{}` are neither proved nor refuted", checks.len(), verified.node().name.text);
    let (marked, others) = checks.split_at(checks.len().min(MARKED));
    let mut message = Message::new(Severity::Undecided, text);
    for check in marked {
        message = message.at(verified.source.place(check.span), "not proved");
    }
    if !others.is_empty() {
        let lines: BTreeSet<u32> = others.iter().map(|check| check.span.line).collect();
        let noun = if lines.len() == 1 { "line" } else { "lines" };
        let lines: Vec<String> = lines.iter().map(u32::to_string).collect();
        message = message.note(format!("and {} more, on {noun} {}", others.len(), lines.join(", ")));
    }
    message.note(&doubt.reason).help(&doubt.help)
}

fn with_step(mut message: Message, verified: &Verified<'_>, step: &FailedStep, width: usize) -> Message {
    let states = &verified.node().states;
    let from = &states[step.state];
    let (span, label, way) = match step.transition.map(|at| &from.transitions[at]) {
        Some(taken) => (taken.span, "on this transition", format!("to `{}`", states[taken.target].name.text)),
        None => (from.name.span, "while idle in this state", "with no transition enabled".to_owned()),
    };
    let mut lines = vec![format!("the induction fails on a tick from `{}` {way}", from.name.text)];
    for (heading, pairs) in [("before:", &step.before), ("inputs:", &step.inputs), ("after: ", &step.after)] {
        lines.extend((!pairs.is_empty()).then(|| values(heading, pairs, width)));
    }
    message = message.at(verified.source.place(span), format!("the proof fails {label}"));
    message.note(lines.join("\n"))
}

/// `heading a = 1, b = 2`, wrapped to `width`.
fn values(heading: &str, pairs: &[(String, String)], width: usize) -> String {
    let (mut text, mut column) = (heading.to_owned(), heading.len());
    for (at, (name, value)) in pairs.iter().enumerate() {
        let item = format!(" {name} = {value}{}", if at + 1 < pairs.len() { "," } else { "" });
        if at > 0 && column + item.len() > width {
            text += &format!("\n{}", " ".repeat(heading.len()));
            column = heading.len();
        }
        column += item.len();
        text += &item;
    }
    text
}
