//! What firmware really does: deep faults, long deadlines and large buffers.

use anyhow::{Context, Result};

use super::proof_table;
use crate::bench::{Bench, workspace};
use crate::inputs::{ARRAYS, DEADLINES, files};
use crate::race::Time;
use crate::report::{Figure, Goal, Report, Table};
use crate::tool::{Answer, Tool};

pub fn decide(bench: &Bench, report: &mut Report) -> Result<()> {
    let mut table = Table::new("Hard small nodes", &["node", "smt", "why3"]);
    let mut rows = Vec::new();
    for case in files(&workspace().join("tests/cases/decide"), "kairos")? {
        let expected = Answer::expected_of(&case)?.context("the case expects no verdict")?;
        let entries = Tool::BACKENDS.map(|backend| Ok(backend.entry(bench.command(backend, &case)?, expected)));
        let times = bench.race(entries.into_iter().collect::<Result<_>>()?)?;
        report.times(&mut table, &format!("`{}`", case.file_stem().unwrap_or_default().display()), &times);
        rows.push(times);
    }
    table.print();
    for (at, (backend, seconds)) in Tool::BACKENDS.iter().zip([5.0, 10.0]).enumerate() {
        let times: Option<Vec<f64>> = rows.iter().map(|row: &Vec<Time>| row[at].seconds()).collect();
        let slowest =
            times.and_then(|times| times.into_iter().reduce(f64::max)).map_or(Figure::Failed, Figure::Exactly);
        report.target(
            &format!("the slowest of the hard small nodes: time of `{}`", backend.name()),
            Goal::AtMost(seconds, " s"),
            slowest,
        );
    }
    Ok(())
}

pub fn deadline(bench: &Bench, report: &mut Report) -> Result<()> {
    let files =
        DEADLINES.map(|ticks| (format!("watchdog with a deadline of {ticks} ticks"), bench.inputs.watchdog(ticks)));
    let rows = proof_table(bench, report, "Long deadlines", &Tool::BACKENDS, &files)?;
    for at in 1..DEADLINES.len() {
        let what = format!("a deadline of {} against {}", DEADLINES[at], DEADLINES[at - 1]);
        report.growth(&what, 1.2, &rows[at], &rows[at - 1]);
    }
    Ok(())
}

pub fn array(bench: &Bench, report: &mut Report) -> Result<()> {
    let files = ARRAYS.map(|cells| (format!("frame buffer of {cells} bytes"), bench.inputs.frame_buffer(cells)));
    let rows = proof_table(bench, report, "Large arrays", &Tool::BACKENDS, &files)?;
    report.growth("ten times the array", 3.0, &rows[1], &rows[0]);
    Ok(())
}
