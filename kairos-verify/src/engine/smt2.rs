//! Obligations as an SMT-LIB script.

use std::fmt::Write;

use super::command::Role;
use super::job::Job;
use super::obligation::{Obligation, Obligations, Origin};
use super::proof::discharge::{fails, load, owners};
use super::solver::Script;

pub const HEADER: &str = "; The obligations hold if every answer is `unsat`.\n\
    ; `x@k` is the value of `x` k ticks back. Names with `#` are the verifier's own.\n(set-logic ALL)\n";

/// One query for each obligation.
pub fn script(job: &Job, obligations: &Obligations) -> String {
    obligations.grouped(1).iter().map(|obligation| query(job, obligations, obligation, false)).collect()
}

/// Text that differs whenever a proof of the obligations, or a warning from it, may.
pub fn fingerprint(job: &Job, obligations: &Obligations) -> String {
    obligations.grouped(1).iter().map(|obligation| query(job, obligations, obligation, true)).collect()
}

fn query(job: &Job, obligations: &Obligations, obligation: &Obligation, with_covers: bool) -> String {
    let mut events = obligations.execute(obligation).events;
    events.retain(|event| with_covers || !matches!(event.role, Role::Cover(_)));
    let what = if let Origin::States(_) = obligation.origin { "a tick from the state" } else { "the function" };
    let mut script = Script::default();
    let _ = writeln!(script.text, "\n; {}: {what} {}", job.node.name.text, obligation.origin.name(job));
    script.push();
    let events = load(&mut script, &events);
    for event in &events {
        let _ = match event.role {
            Role::Assert(owner) | Role::Check(owner) => {
                writeln!(script.text, "; {} is {}", event.term.name(), owner.label(job))
            }
            Role::Cover(cover) => {
                writeln!(script.text, "; {} {:?} is {cover:?}", event.term.name(), event.term.value())
            }
            Role::Assume | Role::Fits => Ok(()),
        };
    }
    script.assert(fails(&events, &owners(&events)));
    script.text += "(check-sat)\n";
    script.pop();
    script.text
}
