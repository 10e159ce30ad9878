//! Systems of instances: how their proof grows, and how little of it an edit undoes.

use std::time::SystemTime;

use anyhow::Result;

use super::proof_table;
use crate::bench::Bench;
use crate::inputs::{chain, write};
use crate::process;
use crate::report::{Figure, Goal, Report, Table};
use crate::tool::Tool;

pub fn growth(bench: &Bench, report: &mut Report) -> Result<()> {
    let files = chain::LENGTHS.map(|length| (format!("{length} instances"), bench.inputs.chain(length)));
    let rows = proof_table(bench, report, "Chains of instances", &Tool::ALL, &files)?;
    report.growth("a chain of 50 against a chain of 5", 15.0, &rows[1], &rows[0]);
    Ok(())
}

pub fn edit(bench: &Bench, report: &mut Report) -> Result<()> {
    let mut table = Table::new("After an edit to one child", &["edited", "proved again", "from the cache"]);
    let file = bench.inputs.folder.join("chain_edited.kairos");
    let verify = |tuning| -> Result<Option<Vec<(String, bool)>>> {
        write(&file, &chain::nodes(chain::LENGTHS[1], tuning))?;
        let run = process::run(bench.verify(Tool::Smt).arg(&file), bench.timeout)?;
        Ok(run.and_then(|run| run.cached_nodes().ok()))
    };
    verify(0)?;
    // The cache outlives a run of the benchmark, so the edit must be one that it has never seen.
    let nodes = verify(SystemTime::UNIX_EPOCH.elapsed()?.as_millis())?.unwrap_or_default();
    let names = |cached| nodes.iter().filter(|node| node.1 == cached).map(|node| &*node.0).collect::<Vec<_>>();
    let (again, kept) = (names(false), names(true));
    table.row(chain::TUNED, [again.join(", "), kept.join(", ")]);
    table.print();
    let figure = if again.contains(&chain::TUNED) { Figure::Exactly(again.len() as f64) } else { Figure::Failed };
    report.target("nodes proved again after an edit to one child's body", Goal::AtMost(1.0, ""), figure);
    Ok(())
}
