//! One question to Spacer, z3's engine for Horn clauses.

use std::path::Path;

use crate::engine::clock::Clock;
use crate::engine::solver::Link;
use crate::tools::{Prover, ProverError};

const PRELUDE: &str = "(set-logic HORN)\n(set-option :fp.engine spacer)\n";

/// Left to itself, z3 removes predicates and arguments, and then describes them with quantifiers.
const KEEP_PREDICATES: &str = "(set-option :fp.xform.slice false)\n\
    (set-option :fp.xform.inline_linear false)\n(set-option :fp.xform.inline_eager false)\n";

/// The evidence that is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    /// An invariant for each predicate.
    Model,
    /// A derivation of `false`.
    Proof,
}

pub enum Answer {
    Evidence(String),
    /// The clauses have the other kind of evidence.
    Otherwise,
    GaveUp,
    OutOfTime,
}

/// z3 4.8.12 can crash with the options that keep the predicates, so after a failure it is asked without them.
pub fn ask(z3: &Path, clauses: &str, wanted: Wanted, clock: &Clock) -> Result<Answer, ProverError> {
    ask_with(z3, KEEP_PREDICATES, clauses, wanted, clock).or_else(|_| ask_with(z3, "", clauses, wanted, clock))
}

fn ask_with(z3: &Path, options: &str, clauses: &str, wanted: Wanted, clock: &Clock) -> Result<Answer, ProverError> {
    let (setting, verdict, request) = match wanted {
        Wanted::Model => ("", "sat", "(get-model)"),
        Wanted::Proof => ("(set-option :produce-proofs true)\n", "unsat", "(get-proof)"),
    };
    let mut link = Link::start(Prover::Z3, z3)?;
    link.send(&[setting, PRELUDE, options, clauses].concat());
    let reply = link.ask("(check-sat)", clock, |line| matches!(line, "sat" | "unsat" | "unknown"))?;
    Ok(match reply.as_deref().map(str::trim) {
        None => Answer::OutOfTime,
        Some("unknown") => Answer::GaveUp,
        Some(other) if other != verdict => Answer::Otherwise,
        Some(_) => link.ask(request, clock, |line| line.starts_with('('))?.map_or(Answer::OutOfTime, Answer::Evidence),
    })
}
