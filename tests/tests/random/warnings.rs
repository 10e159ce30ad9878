//! Holds the warnings of `verify` against the model: none may be false.

use serde_json::Value;

use crate::model::explore::{Graph, Truth};
use crate::model::temporal::Formula;
use crate::program::{Clause, Node};
use crate::{Case, Findings};

/// What is wrong with the warnings that `report` has about `node`.
pub fn complaints(case: &Case, node: &Node, graph: &Graph, report: &Value, findings: &mut Findings) -> Vec<String> {
    let said = || report["diagnostics"].as_array().into_iter().flatten();
    let warning = |code: &str, line: u32| said().find(|said| said["code"] == code && said["line"] == line);
    let mut complaints = Vec::new();

    // Generated assumptions can always be kept.
    let dead_ends = node.requires.iter().filter(|clause| warning("dead_end", clause.line.get()).is_some());
    complaints.extend(dead_ends.map(|clause| format!("line {} has no dead end, but is warned of", clause.line.get())));

    for clause in &node.ensures {
        let line = clause.line.get();
        let Some(message) = warning("says_nothing", line).and_then(|said| said["message"].as_str()) else { continue };
        let Some(denial) = denial(&clause.formula).filter(|_| is_about_the_trigger(case, line, message)) else {
            continue;
        };
        findings.count("premises that are said never to hold", 1);
        let denial = Clause { line: clause.line.clone(), formula: denial, atoms: clause.atoms.clone(), states: vec![] };
        if let Truth::Breaks { ticks } = graph.truth(&denial) {
            complaints.push(format!("line {line} is said to say nothing, but its premise holds within {ticks} ticks"));
        }
    }
    complaints
}

/// For `G (trigger => ...)` under any `X`, that the trigger never holds there.
fn denial(formula: &Formula) -> Option<Formula> {
    match formula {
        Formula::Next(later) => Some(Formula::Next(denial(later)?.into())),
        Formula::Always(body) => match &**body {
            Formula::Implies(trigger, _) => Some(Formula::Always(Formula::Not(trigger.clone()).into())),
            _ => None,
        },
        _ => None,
    }
}

/// A clause may have other premises, in its atoms or in the predicates that it uses.
fn is_about_the_trigger(case: &Case, line: u32, message: &str) -> bool {
    let source = case.source.lines().nth(line as usize - 1).unwrap_or_default();
    match (source.matches("=>").count(), source.matches("answers(").count()) {
        (1, 0) => message.starts_with("the premise ") && !message.contains("` in `"),
        (_, 1) => message.contains("` in `answers("),
        _ => false,
    }
}
