//! The sections of the benchmark. Each prints its tables and states its targets.

mod cases;
mod chain;
mod family;
mod inference;
mod pumps;
mod reach;
mod release;

use std::path::Path;

use anyhow::Result;

use crate::bench::Bench;
use crate::race::{Entry, Time};
use crate::report::{Report, Table};
use crate::tool::Tool;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Section {
    /// Both pumps, with each backend and each peer.
    Pumps,
    /// The large pump from the cache, against `cargo check`.
    Cache,
    /// The large pump with sized types, against `int`.
    Sized,
    /// Generated nodes with ten times the states, guarantees or variables.
    Family,
    /// The examples without their invariants, and what inference costs those that have them.
    Inference,
    /// Small nodes with deep faults, long timers, products and large buffers.
    Decide,
    /// Deadlines from a thousand ticks to billions.
    Deadline,
    /// A buffer, and one of ten times its size.
    Array,
    /// The same files with the binary that `--baseline` names.
    Release,
    /// Chains of 5 and 50 instances, and an edit to one child.
    Chain,
    /// `run` on a million ticks.
    Run,
    /// The generated pump against plain Rust, on Cortex-M3.
    Cost,
    /// The peers' verdicts on the Lustre of the test cases.
    Cases,
}

impl Section {
    pub fn run(self, bench: &Bench, report: &mut Report) -> Result<()> {
        match self {
            Section::Pumps => pumps::proofs(bench, report),
            Section::Cache => pumps::cache(bench, report),
            Section::Sized => pumps::sized(bench, report),
            Section::Family => family::growth(bench, report),
            Section::Inference => inference::stripped(bench, report).and_then(|()| inference::overhead(bench, report)),
            Section::Decide => reach::decide(bench, report),
            Section::Deadline => reach::deadline(bench, report),
            Section::Array => reach::array(bench, report),
            Section::Release => release::compare(bench, report),
            Section::Chain => chain::growth(bench, report).and_then(|()| chain::edit(bench, report)),
            Section::Run => pumps::run(bench, report),
            Section::Cost => crate::cost::code_cost(report),
            Section::Cases => cases::verdicts(bench, report),
        }
    }
}

/// Races every tool on every file, prints a table with a row for each file, and gives those rows.
fn proof_table(
    bench: &Bench,
    report: &mut Report,
    title: &str,
    tools: &[Tool],
    files: &[(impl AsRef<str>, impl AsRef<Path>)],
) -> Result<Vec<Vec<Time>>> {
    let columns: Vec<&str> = ["node"].into_iter().chain(tools.iter().map(|tool| tool.name())).collect();
    let mut table = Table::new(title, &columns);
    let entries = files.iter().flat_map(|(_, file)| tools.iter().map(|&tool| bench.proof(tool, file.as_ref())));
    let times = bench.race(entries.collect::<Result<Vec<Entry>>>()?)?;
    let rows: Vec<Vec<Time>> = times.chunks(tools.len()).map(<[Time]>::to_vec).collect();
    files.iter().zip(&rows).for_each(|((label, _), row)| report.times(&mut table, label.as_ref(), row));
    table.print();
    Ok(rows)
}
