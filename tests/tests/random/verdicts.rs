//! Holds the reports of `verify` against each other and against the model.

use fastrand::Rng;
use kairos_tests::{CONTRADICTION, sandbox};
use serde_json::Value;

use crate::generate::value;
use crate::model::explore::{Graph, TICKS, Truth};
use crate::model::temporal::Watch;
use crate::model::tick::Snapshot;
use crate::program::{Clause, KINDS, Node, Role};
use crate::{Case, Findings, Trace};

/// In seconds.
const TIMEOUT: f64 = 10.0;
const DEPTH: usize = 8;
const WAYS: [&[&str]; 3] = [&["--backend", "smt"], &["--backend", "smt", "--prover", "cvc5"], &["--backend", "why3"]];

pub fn reports(case: &Case) -> Vec<(String, Value)> {
    let ways = std::env::var("KAIROS_TEST_WAYS").map_or(WAYS.len(), |ways| ways.parse().unwrap());
    (0..ways).map(|way| report(case, way)).collect()
}

/// The flags of one way to prove, and its report.
pub fn report(case: &Case, way: usize) -> (String, Value) {
    let inference: &[&str] = if (case.seed as usize + way) % 4 == 3 { &["--no-infer"] } else { &[] };
    // The search for a depth of induction sees few false checks, since the search for runs is faster. This shows it all.
    let induction: &[&str] = if (case.seed as usize + way) % 3 == 2 { &["--induction", "3"] } else { &[] };
    let (depth, timeout) = (DEPTH.to_string(), TIMEOUT.to_string());
    let flags = [WAYS[way], inference, induction, &["--no-cache", "--depth", &depth, "--timeout", &timeout]].concat();
    let run = sandbox!().verify(&case.source, &flags);
    (flags.join(" "), serde_json::from_str(&run.stdout).unwrap_or_else(|_| run.to_string().into()))
}

/// Returns the counterexamples, which have been replayed on the model.
pub fn judge<'a>(case: &'a Case, reports: &[(String, Value)], findings: &mut Findings) -> Vec<Trace<'a>> {
    let mut traces = Vec::new();
    for (flags, report) in reports {
        let said = report["diagnostics"].as_array().into_iter().flatten();
        for said in said.filter(|said| said["message"] == CONTRADICTION) {
            findings.complain(case, &case.program.nodes[0], format!("{flags}: line {}: {CONTRADICTION}", said["line"]));
        }
    }
    for node in &case.program.nodes {
        let graph = Graph::new(node, TICKS);
        findings.count(if graph.is_complete { "nodes explored in full" } else { "nodes explored in part" }, 1);
        findings.count("checks that break inside an instance", graph.inherited.len());
        let broken = graph.broken.iter().chain(&graph.inherited);
        let clauses = [("ensures", &node.ensures), ("invariant", &node.invariants)];
        let truths: Vec<_> = clauses
            .into_iter()
            .flat_map(|(kind, clauses)| clauses.iter().map(move |clause| (kind, clause)))
            .map(|(kind, clause)| (kind, clause.line.get(), graph.truth(clause)))
            .chain(broken.map(|&((kind, line), ticks)| (kind, line.get(), Truth::Breaks { ticks })))
            .collect();
        let mut earlier: Vec<(Identity, &Value)> = Vec::new();
        for (flags, report) in reports {
            let mut complaints = crate::warnings::complaints(case, node, &graph, report, findings);
            let Some((checks, timed_out)) = checks_of(report, node) else {
                findings.complain(case, node, format!("{flags}: no verdict, or a vacuous one: {report}"));
                continue;
            };
            for &(kind, line, truth) in &truths {
                let checks: Vec<_> =
                    checks.iter().filter(|check| check["kind"] == kind && check["line"] == line).collect();
                complaints.extend(
                    against_truth(&checks, truth, timed_out).err().map(|what| format!("{kind} on line {line} {what}")),
                );
                if truth == Truth::Holds {
                    let verdict = checks.first().map_or("missing", |check| text(&check["verdict"]));
                    let inference = if flags.contains("--no-infer") { " without inference" } else { "" };
                    findings.count(format!("true clauses {verdict}{inference}"), 1);
                    if verdict == "undecided" && inference.is_empty() {
                        println!("seed {} leaves line {line} undecided with {flags}", case.seed);
                    }
                }
            }
            for (identity, check) in identified(checks) {
                let (kind, verdict) = (text(&check["kind"]), text(&check["verdict"]));
                findings.count(format!("checks {verdict}: {kind}"), 1);
                let mut complain = |what: &str| complaints.push(format!("{kind} on line {} {what}", check["line"]));
                if earlier.iter().any(|other| other.0 == identity && contradict(check, other.1)) {
                    complain(&format!("is {verdict}, and another way to prove says the opposite"));
                }
                earlier.push((identity, check));
                let ticks = check["trace"].as_array().map_or(&[][..], Vec::as_slice);
                // A function can be refuted by its arguments alone.
                if verdict == "refuted" && !(ticks.is_empty() && case.is_in_function(check["line"].as_u64().unwrap())) {
                    let inputs: Vec<_> = ticks.iter().map(|tick| cells(node, Role::Input, &tick["inputs"])).collect();
                    replay(node, check, &inputs).unwrap_or_else(|what| complain(&format!("{what}: {inputs:?}")));
                    findings.count("counterexamples replayed", 1);
                    findings.count("counterexamples of four ticks or more", usize::from(inputs.len() >= 4));
                    traces.extend((!inputs.is_empty()).then_some(Trace { case, node, inputs }));
                }
            }
            complaints.into_iter().for_each(|what| findings.complain(case, node, format!("{flags}: {what}")));
        }
    }
    traces
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or("missing")
}

/// A node's checks, and whether its time ran out before the search had got to the depth.
/// Generated assumptions can always be kept, so a vacuous node is as wrong as a missing one.
fn checks_of<'a>(report: &'a Value, node: &Node) -> Option<(&'a Vec<Value>, bool)> {
    let entry = report["nodes"].as_array()?.iter().find(|entry| entry["name"] == node.name)?;
    let checks =
        entry["checks"].as_array().filter(|_| entry["verdict"] != "vacuous" && report["verdict"] != "error")?;
    let got_to_depth = checks.iter().any(|check| check["searched"].as_u64() >= Some(DEPTH as u64));
    Some((checks, entry["stats"]["seconds"].as_f64()? >= TIMEOUT && !got_to_depth))
}

/// A check's kind, line and column, and how many checks before it have the same.
type Identity<'a> = ([&'a Value; 3], usize);

/// The `index` will not do: a report that leaves an instance unproved has its checks too.
fn identified(checks: &[Value]) -> impl Iterator<Item = (Identity<'_>, &Value)> {
    fn place(check: &Value) -> [&Value; 3] {
        ["kind", "line", "column"].map(|key| &check[key])
    }
    checks.iter().enumerate().map(|(at, check)| {
        ((place(check), checks[..at].iter().filter(|other| place(other) == place(check)).count()), check)
    })
}

fn contradict(left: &Value, right: &Value) -> bool {
    let verdicts = [text(&left["verdict"]), text(&right["verdict"])];
    verdicts.contains(&"proved") && verdicts.contains(&"refuted")
}

/// `checks` are those of one kind on one line. A search that is cut short need not find the shortest trace.
fn against_truth(checks: &[&Value], truth: Truth, timed_out: bool) -> Result<(), String> {
    let Truth::Breaks { ticks } = truth else {
        return if checks.is_empty() { Err("is not reported".to_owned()) } else { Ok(()) };
    };
    let open: Vec<_> = checks.iter().filter(|check| check["verdict"] != "proved").collect();
    // An undecided check has no trace, and may be the one that breaks first.
    match open.iter().map(|check| check["trace"].as_array().map_or(0, Vec::len)).min() {
        None => Err(format!("is proved or not reported, but breaks after {ticks} ticks")),
        Some(_) if ticks <= DEPTH && !timed_out && open.iter().all(|check| check["verdict"] != "refuted") => {
            Err(format!("is undecided, but breaks after {ticks} ticks"))
        }
        Some(length) if length > ticks && ticks <= DEPTH && !timed_out => {
            Err(format!("is refuted in {length} ticks, but {ticks} are enough"))
        }
        Some(_) => Ok(()),
    }
}

fn cells(node: &Node, role: Role, record: &Value) -> Vec<i128> {
    fn flat(value: &Value) -> Vec<i128> {
        match value {
            Value::Bool(value) => vec![i128::from(*value)],
            Value::Number(number) => vec![number.as_i128().unwrap()],
            Value::String(name) => vec![KINDS.iter().position(|kind| kind == name).unwrap() as i128],
            Value::Array(items) => items.iter().flat_map(flat).collect(),
            Value::Object(items) => KINDS.iter().flat_map(|&kind| flat(&items[kind])).collect(),
            Value::Null => Vec::new(),
        }
    }
    node.with_role(role).flat_map(|var| flat(&record[&var.name])).collect()
}

/// The trace keeps the assumptions, shows what the node really does, and breaks the check on its last tick.
fn replay(node: &Node, check: &Value, inputs: &[Vec<i128>]) -> Result<(), &'static str> {
    let clause = node.ensures.iter().chain(&node.invariants).find(|clause| check["line"] == clause.line.get());
    let (mut snapshot, mut watch, mut is_broken) = (Snapshot::new(node), clause.map(Watch::new), false);
    for (at, (letter, shown)) in inputs.iter().zip(check["trace"].as_array().into_iter().flatten()).enumerate() {
        let tick = snapshot.tick(node, letter);
        if !tick.unmet.is_empty() {
            return Err("is refuted by a trace that breaks a `requires`");
        }
        let mut broken = tick.broken.iter().chain(tick.inside.iter().map(|inside| &inside.0));
        is_broken = broken.any(|&(kind, line)| check["kind"] == kind && check["line"] == line.get());
        let Ok((next, store)) = tick.result else {
            let is_shown = at + 1 == inputs.len() && shown["outputs"].is_null();
            return if is_shown && is_broken { Ok(()) } else { Err("is refuted by a trace with another fault") };
        };
        if cells(node, Role::Output, &shown["outputs"]) != node.outputs(&store)
            || shown["state"] != format!("S{}", next.state)
        {
            return Err("is refuted by a trace with wrong outputs or states");
        }
        watch = watch.zip(clause).map(|(watch, clause)| watch.after(clause, &store, next.state));
        snapshot = next;
    }
    is_broken |= watch.zip(clause).is_some_and(|(watch, clause)| watch.is_broken() || is_doomed(node, clause, &watch));
    if is_broken { Ok(()) } else { Err("is refuted by a trace that does not break it") }
}

/// A guarantee such as `X (a and not a)` is lost before a tick shows it. Then no way to go on, with any
/// values at all, survives for long.
fn is_doomed(node: &Node, clause: &Clause, watch: &Watch) -> bool {
    let mut rng = Rng::with_seed(0);
    let mut go_on = |watch: Watch, _| {
        let stores = (0..100).map(|_| node.cell_types().map(|scalar| value(&mut rng, scalar)).collect::<Vec<_>>());
        stores.map(|store| watch.after(clause, &store, 0)).find(|next| !next.is_broken())
    };
    clause.states.is_empty() && (0..20).all(|_| (0..20).try_fold(watch.clone(), &mut go_on).is_none())
}
