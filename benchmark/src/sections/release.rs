//! Today's `cargo-kairos` against that of an earlier release, on the same files and in the same run.

use std::path::PathBuf;

use anyhow::Result;

use crate::bench::Bench;
use crate::inputs::{DEADLINES, LARGE_PUMP, SMALL_PUMP, chain, family};
use crate::race::Time;
use crate::report::{Figure, Goal, Report, Table};
use crate::tool::Tool;

pub fn compare(bench: &Bench, report: &mut Report) -> Result<()> {
    let Some(baseline) = &bench.baseline else { return Ok(()) };
    let mut table = Table::new("Against the earlier release", &["node", "smt", "before", "why3", "before"]);
    let mut slowdowns = Vec::new();
    for (label, file) in nodes(bench) {
        let both = |backend| [&bench.kairos, baseline].map(|program| bench.proof_by(program, backend, &file));
        let times = bench.race(Tool::BACKENDS.into_iter().flat_map(both).collect())?;
        report.times(&mut table, &label, &times);
        let answered_before = times.chunks(2).filter(|pair| pair[1].seconds().is_some());
        slowdowns.extend(answered_before.map(slowdown));
        if label == LARGE_PUMP {
            let what = format!("{label}: speed of `why3` against the earlier release");
            report.target(&what, Goal::AtLeast(1.5, "×"), Figure::ratio(&times[3], &times[2]));
        }
    }
    table.print();
    let worst = slowdowns.into_iter().collect::<Option<Vec<f64>>>().and_then(|all| all.into_iter().reduce(f64::max));
    let what = "time against the earlier release, worst row";
    report.target(what, Goal::AtMost(1.1, "×"), worst.map_or(Figure::Failed, Figure::Exactly));
    Ok(())
}

fn slowdown(now_and_before: &[Time]) -> Option<f64> {
    Some(now_and_before[0].seconds()? / now_and_before[1].seconds()?)
}

/// Those of the other sections that the earlier release can read, but for the largest of the family.
fn nodes(bench: &Bench) -> Vec<(String, PathBuf)> {
    let inputs = &bench.inputs;
    let mut nodes = Vec::from([SMALL_PUMP, LARGE_PUMP].map(|name| (name.to_owned(), inputs.unmarked_pump(name))));
    nodes.extend(inputs.stripped.iter().map(|(name, file)| (format!("{name} without invariants"), file.clone())));
    nodes.extend(family::SIZES[..family::SIZES.len() - 1].iter().map(|&size| (size.to_string(), inputs.family(size))));
    nodes.extend(chain::LENGTHS.map(|length| (format!("{length} instances"), inputs.chain(length))));
    nodes.push((format!("watchdog with a deadline of {} ticks", DEADLINES[0]), inputs.watchdog(DEADLINES[0])));
    nodes
}
