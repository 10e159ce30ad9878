//! The last lines of a verification: one for each node, and one for the whole.

use std::time::Duration;

use anstyle::AnsiColor;

use super::Verified;
use crate::collect::Build;
use crate::message::{count, quoted};
use crate::outcome::{Check, Verdict};

pub fn summary(nodes: &[Verified<'_>], show_invariants: bool, took: Duration) -> String {
    let mut text = String::new();
    for verified in nodes {
        let outcome = &verified.outcome;
        let mut line = format!("{}: {}", verified.name(), tally(outcome.checks.iter()));
        if !outcome.inferred.is_empty() {
            line += &format!(", with {}", count(outcome.inferred.len(), "inferred invariant"));
        }
        if let Some(ticks) = outcome.induction {
            line += &format!(", by induction over {ticks} ticks");
        }
        let (word, colour) = word(outcome.verdict());
        text += &status(word, colour, &(line + if outcome.cached { " (cached)" } else { "" }));
        if !outcome.opened.is_empty() {
            let names = quoted(&outcome.opened);
            text += &format!("{:13}the proof read the body of {names}, where the contract was too weak\n", "");
        }
        if show_invariants && !outcome.inferred.is_empty() {
            text += &format!("{:13}invariants\n", "");
            text.extend(outcome.inferred.iter().map(|line| format!("{:15}{line}\n", "")));
        }
    }
    let mut tools: Vec<String> = Vec::new();
    for tool in nodes.iter().flat_map(|node| node.tools.tools()).map(|tool| format!("{} {}", tool.name, tool.version)) {
        tools.extend((!tools.contains(&tool)).then_some(tool));
    }
    let (word, colour) = word(super::verdict(nodes));
    let style = colour.on_default().bold();
    let checks = tally(nodes.iter().flat_map(|node| &node.outcome.checks));
    let (word, nodes, tools) = (word.to_lowercase(), count(nodes.len(), "node"), tools.join(", "));
    text + &format!("\nverdict: {style}{word}{style:#}. {nodes}, {checks}; {:.2} s with {tools}\n", took.as_secs_f64())
}

/// Which build the nodes are from.
pub fn build(build: &Build) -> String {
    status("Build", AnsiColor::BrightCyan, &build.lines().join(&format!("\n{:13}", "")))
}

fn word(verdict: Verdict) -> (&'static str, AnsiColor) {
    match verdict {
        Verdict::Proved => ("Proved", AnsiColor::BrightGreen),
        Verdict::Undecided => ("Undecided", AnsiColor::Yellow),
        Verdict::Vacuous => ("Vacuous", AnsiColor::BrightRed),
        Verdict::Refuted => ("Refuted", AnsiColor::BrightRed),
    }
}

/// A line in the style of Cargo's own.
pub fn status(word: &str, colour: AnsiColor, text: &str) -> String {
    let style = colour.on_default().bold();
    format!("{style}{word:>12}{style:#} {text}\n")
}

fn tally<'a>(checks: impl Iterator<Item = &'a Check>) -> String {
    let verdicts: Vec<Verdict> = checks.map(Check::verdict).collect();
    let all = count(verdicts.len(), "check");
    if verdicts.iter().all(|&verdict| verdict == Verdict::Proved) {
        return all;
    }
    let parts = [Verdict::Refuted, Verdict::Undecided, Verdict::Proved].into_iter().filter_map(|wanted| {
        let number = verdicts.iter().filter(|&&verdict| verdict == wanted).count();
        (number > 0).then(|| format!("{number} {}", word(wanted).0.to_lowercase()))
    });
    format!("{all} ({})", parts.collect::<Vec<_>>().join(", "))
}
