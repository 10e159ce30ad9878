//! How a report names the checks of a node.

use kairos_lang::core::Clause;
use kairos_lang::source::Span;

use crate::engine::model::Task;
use crate::outcome::{Check, Finding, Subject};

/// Every check of the node, numbered within its kind.
pub fn checks(task: &Task, finding: impl Fn(Subject) -> Finding) -> Vec<Check> {
    let kinds = task.subjects.chunk_by(|a, b| a.kind() == b.kind());
    let check = |(&subject, index): (&Subject, usize)| {
        let Heading { name, span, failure } = heading(task, subject);
        Check { subject, index, name, span, failure, finding: finding(subject) }
    };
    kinds.flat_map(|kind| kind.iter().zip(1..)).map(check).collect()
}

pub struct Heading {
    pub name: Option<String>,
    pub span: Span,
    /// What it is for the check to fail.
    pub failure: String,
}

pub fn heading(task: &Task, subject: Subject) -> Heading {
    let Task { unit, node, .. } = *task;
    let broken = |what: &str, clause: &Clause| Heading {
        name: clause.name.clone(),
        span: clause.span,
        failure: format!("the {what} `{}` is broken", clause.name.as_ref().unwrap_or(&clause.text)),
    };
    match subject {
        Subject::Ensures(at) => broken("guarantee", &node.ensures[at]),
        Subject::Invariant(at) => broken("invariant", &node.invariants[at].clause),
        Subject::Safety(site) => Heading { name: None, span: unit[site].span, failure: unit[site].failure.clone() },
        Subject::Call { instance, clause } => {
            let instance = &node.instances[instance];
            let child = &unit[instance.node];
            let required = &child.requires[clause];
            let failure = format!(
                "the arguments of `{}` break the assumption `{}` of `{}`",
                instance.name.text, required.text, child.name.text
            );
            Heading { name: required.name.clone(), span: instance.span, failure }
        }
    }
}

/// As in "`cuts_out`" or "the guarantee on line 4".
pub fn mention(task: &Task, subject: Subject) -> String {
    let Heading { name, span, .. } = heading(task, subject);
    let kind = match subject {
        Subject::Ensures(_) => "guarantee",
        Subject::Safety(_) => "safety check",
        _ => subject.kind(),
    };
    name.map_or(format!("the {kind} on line {}", span.line), |name| format!("`{name}`"))
}
