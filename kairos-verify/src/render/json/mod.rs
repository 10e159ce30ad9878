//! The documents of `--format json`. Fields may be added; none changes its meaning within a schema.

mod object;
mod trace;

use kairos_lang::core::NodeId;
use kairos_lang::source::Span;
use kairos_lang::warning::Code;
use serde::{Serialize, Serializer};

use self::object::Object;
use self::trace::Trace;
use super::Verified;
use crate::collect::{Build, Source};
use crate::message::{Message, Place, Severity};
use crate::outcome::{self, Finding, Obstacle, Stats, Subject, Verdict};

const SCHEMA: u32 = 1;

#[derive(Serialize)]
struct Document<'a, N> {
    schema: u32,
    #[serde(flatten)]
    result: Option<Judgement<'a>>,
    build: Option<&'a Build>,
    diagnostics: Vec<Diagnostic<'a>>,
    nodes: Vec<N>,
}

#[derive(Serialize)]
struct Judgement<'a> {
    #[serde(serialize_with = "or_error")]
    verdict: Option<Verdict>,
    backend: Option<&'static str>,
    tools: Object<'a, &'a str>,
}

fn or_error<S: Serializer>(verdict: &Option<Verdict>, serializer: S) -> Result<S::Ok, S::Error> {
    match verdict {
        Some(verdict) => verdict.serialize(serializer),
        None => serializer.serialize_str("error"),
    }
}

#[derive(Default, Serialize)]
struct Position {
    file: Option<String>,
    line: Option<u32>,
    column: Option<u32>,
}

impl From<Place> for Position {
    fn from(place: Place) -> Position {
        Position { file: Some(place.file), line: Some(place.span.line), column: Some(place.span.column) }
    }
}

#[derive(Serialize)]
struct Diagnostic<'a> {
    level: Severity,
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<Code>,
    message: &'a str,
    #[serde(flatten)]
    position: Position,
    help: Option<&'a str>,
}

#[derive(Serialize)]
struct Listed<'a> {
    name: &'a str,
    path: &'a str,
    #[serde(flatten)]
    position: Position,
    package: Option<&'a str>,
}

#[derive(Serialize)]
struct Node<'a> {
    #[serde(flatten)]
    listed: Listed<'a>,
    verdict: Verdict,
    backend: &'static str,
    cached: bool,
    stats: Stats,
    inferred: &'a [String],
    opened: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    induction: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    vacuity: Option<Vacuity<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    dead_ends: Vec<DeadEnd<'a>>,
    checks: Vec<Check<'a>>,
}

/// The run of the warning at this position.
#[derive(Serialize)]
struct DeadEnd<'a> {
    #[serde(flatten)]
    position: Position,
    ticks: u128,
    trace: Trace<'a>,
}

#[derive(Serialize)]
struct Vacuity<'a> {
    ticks: usize,
    clauses: Vec<Heading<'a>>,
}

#[derive(Serialize)]
struct Heading<'a> {
    kind: &'static str,
    index: usize,
    name: Option<&'a str>,
    #[serde(flatten)]
    position: Position,
}

#[derive(Serialize)]
struct Check<'a> {
    #[serde(flatten)]
    heading: Heading<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    instance: Option<&'a str>,
    verdict: Verdict,
    #[serde(flatten)]
    evidence: Option<Evidence<'a>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Evidence<'a> {
    Run { message: &'a str, ticks: u128, trace: Trace<'a> },
    Call { message: &'a str, arguments: Object<'a, &'a str> },
    Doubt { message: &'a str, cause: Obstacle, searched: usize, reason: &'a str, help: &'a str, step: Option<Step<'a>> },
}

#[derive(Serialize)]
struct Step<'a> {
    state: &'a str,
    transition: Option<Transition<'a>>,
    before: Object<'a, &'a str>,
    inputs: Object<'a, &'a str>,
    after: Object<'a, &'a str>,
}

#[derive(Serialize)]
struct Transition<'a> {
    index: usize,
    target: &'a str,
    #[serde(flatten)]
    position: Position,
}

/// The document of `verify`. The verdict is `error` unless the run is `complete`.
pub fn verification(
    nodes: &[Verified<'_>],
    complete: bool,
    backend: Option<&'static str>,
    build: Option<&Build>,
    said: &[Message],
) -> String {
    let mut tools: Vec<_> = nodes.iter().flat_map(|node| node.tools.tools()).map(|t| (t.name, &*t.version)).collect();
    tools.sort_unstable();
    tools.dedup();
    let result = Judgement { verdict: complete.then(|| super::verdict(nodes)), backend, tools: Object(tools) };
    document(Some(result), build, said, nodes.iter().map(node).collect())
}

/// The document of `list`.
pub fn listing(sources: &[Source], build: Option<&Build>, said: &[Message]) -> String {
    document(None, build, said, crate::collect::chosen(sources).map(|(source, node)| listed(source, node)).collect())
}

fn document<N: Serialize>(
    result: Option<Judgement<'_>>,
    build: Option<&Build>,
    said: &[Message],
    nodes: Vec<N>,
) -> String {
    let diagnostics = said.iter().map(|message| Diagnostic {
        level: message.severity,
        code: message.code,
        message: &message.text,
        position: message.places.first().map(|(place, _)| place.clone().into()).unwrap_or_default(),
        help: message.help.as_deref(),
    });
    let document = Document { schema: SCHEMA, result, build, diagnostics: diagnostics.collect(), nodes };
    serde_json::to_string(&document).expect("the document has only string keys") + "\n"
}

fn listed(source: &Source, node: NodeId) -> Listed<'_> {
    let (name, package) = (&source.unit[node].name, source.origin.as_ref().map(|origin| &*origin.package));
    Listed { name: &name.text, path: source.name(node), position: source.place(name.span).into(), package }
}

fn heading<'a>(source: &Source, kind: &'static str, index: usize, name: Option<&'a str>, span: Span) -> Heading<'a> {
    Heading { kind, index, name, position: source.place(span).into() }
}

fn node<'a>(verified: &'a Verified<'_>) -> Node<'a> {
    let Verified { source, outcome, tools } = verified;
    let assumption = |&at: &usize| {
        let clause = &verified.node().requires[at];
        heading(source, "requires", at + 1, clause.name.as_deref(), clause.span)
    };
    Node {
        listed: listed(source, outcome.node),
        verdict: outcome.verdict(),
        backend: tools.backend(),
        cached: outcome.cached,
        stats: outcome.stats,
        inferred: &outcome.inferred,
        induction: outcome.induction,
        opened: &outcome.opened,
        vacuity: (outcome.vacuity.as_ref())
            .map(|vacuity| Vacuity { ticks: vacuity.ticks, clauses: vacuity.clauses.iter().map(assumption).collect() }),
        dead_ends: outcome.remarks.iter().filter_map(|remark| dead_end(verified, remark)).collect(),
        checks: outcome.checks.iter().map(|one| check(verified, one)).collect(),
    }
}

fn dead_end<'a>(verified: &'a Verified<'_>, remark: &'a outcome::Remark) -> Option<DeadEnd<'a>> {
    let run = &remark.run.as_ref().filter(|_| remark.code == Code::DeadEnd)?.ticks;
    let trace = Trace { unit: verified.unit(), node: verified.node(), run };
    Some(DeadEnd { position: verified.source.place(remark.span).into(), ticks: run.len(), trace })
}

fn check<'a>(verified: &'a Verified<'_>, check: &'a outcome::Check) -> Check<'a> {
    let message = &check.failure;
    let evidence = match &check.finding {
        Finding::Proved => None,
        Finding::Refuted(run) if run.ticks.is_empty() => {
            Some(Evidence::Call { message, arguments: texts(&run.arguments) })
        }
        Finding::Refuted(run) => {
            let trace = Trace { unit: verified.unit(), node: verified.node(), run: &run.ticks };
            Some(Evidence::Run { message, ticks: run.ticks.len(), trace })
        }
        Finding::Undecided(doubt) => {
            let step = doubt.step.as_ref().map(|failed| step(verified, failed));
            Some(Evidence::Doubt {
                message,
                cause: doubt.obstacle,
                searched: doubt.searched,
                reason: &doubt.reason,
                help: &doubt.help,
                step,
            })
        }
    };
    let instance = match check.subject {
        Subject::Call { instance, .. } => Some(&*verified.node().instances[instance].name.text),
        _ => None,
    };
    let heading = heading(verified.source, check.subject.kind(), check.index, check.name.as_deref(), check.span);
    Check { heading, instance, verdict: check.verdict(), evidence }
}

fn step<'a>(verified: &'a Verified<'_>, failed: &'a outcome::FailedStep) -> Step<'a> {
    let states = &verified.node().states;
    let transition = failed.transition.map(|at| {
        let taken = &states[failed.state].transitions[at];
        let position = verified.source.place(taken.span).into();
        Transition { index: at + 1, target: &states[taken.target].name.text, position }
    });
    let (before, inputs, after) = (texts(&failed.before), texts(&failed.inputs), texts(&failed.after));
    Step { state: &states[failed.state].name.text, transition, before, inputs, after }
}

fn texts(pairs: &[(String, String)]) -> Object<'_, &str> {
    Object(pairs.iter().map(|(name, value)| (&**name, &**value)).collect())
}
