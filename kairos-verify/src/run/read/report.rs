//! Takes a counterexample out of what `verify --format json` printed.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::mistake::{Mistake, listed, quoted};

#[derive(Deserialize)]
pub struct Report<'j> {
    #[serde(rename = "schema")]
    _schema: u32,
    #[serde(borrow)]
    nodes: Vec<Node<'j>>,
}

#[derive(Deserialize)]
struct Node<'j> {
    name: String,
    #[serde(borrow)]
    checks: Vec<Check<'j>>,
}

#[derive(Deserialize)]
struct Check<'j> {
    kind: String,
    index: usize,
    #[serde(borrow, default)]
    trace: Vec<&'j RawValue>,
}

/// One run of a report.
pub struct Chosen {
    /// As JSON objects.
    pub entries: Vec<String>,
    /// Says which run it is, if there were several.
    pub note: Option<Mistake>,
}

impl<'j> Report<'j> {
    pub fn parse(json: &'j str) -> Option<Report<'j>> {
        serde_json::from_str(json).ok()
    }

    /// The first run of the node called `name`.
    pub fn run_of(&self, name: &str) -> Result<Chosen, Mistake> {
        let nodes = self.nodes.iter().enumerate().filter(|(_, node)| node.name == name);
        let checks = nodes.flat_map(|(at, node)| node.checks.iter().enumerate().map(move |check| (at, check)));
        let mut runs = checks.filter(|(_, (_, check))| !check.trace.is_empty());
        let Some((_, (_, first))) = runs.next() else { return Err(self.has_no_run(name)) };
        let note = runs.next().map(|(node, (check, _))| {
            Mistake::new(
                format!("of the report's runs of `{name}`, this is the first: {} {}", quoted(&first.kind), first.index),
                format!("for the next, pipe `jq -c '.nodes[{node}].checks[{check}].trace[]'` into `--inputs -`"),
            )
        });
        Ok(Chosen { entries: first.trace.iter().map(|entry| entry.get().to_owned()).collect(), note })
    }

    fn has_no_run(&self, name: &str) -> Mistake {
        let others = self.nodes.iter().filter(|node| node.checks.iter().any(|check| !check.trace.is_empty()));
        let help = match listed(others.map(|node| quoted(&node.name))) {
            others if others.is_empty() => "only a refuted check has a run".to_owned(),
            others => format!("with `--node`, choose one that has: {others}"),
        };
        Mistake::new(format!("this report has no run of `{name}`"), help)
    }
}
