//! The two pumps as they are written: proved afresh, proved from the cache, and run.

use std::process::Command;

use anyhow::{Result, ensure};

use super::proof_table;
use crate::bench::{Bench, cargo, workspace};
use crate::inputs::{LARGE_PUMP, SMALL_PUMP, pump, trace};
use crate::race::Entry;
use crate::report::{Figure, Goal, Report, Table};
use crate::tool::Tool;

pub fn proofs(bench: &Bench, report: &mut Report) -> Result<()> {
    let files = [SMALL_PUMP, LARGE_PUMP].map(|name| (name, pump(name)));
    let large = &proof_table(bench, report, "The pumps", &Tool::ALL, &files)?[1];
    for ((backend, time), wanted) in Tool::BACKENDS.iter().zip(large).zip([10.0, 2.5]) {
        let what = format!("{LARGE_PUMP}: speed of `{}` against the faster peer", backend.name());
        report.target(&what, Goal::AtLeast(wanted, "×"), Figure::lead(time, &large[2..]));
    }
    Ok(())
}

pub fn cache(bench: &Bench, report: &mut Report) -> Result<()> {
    let mut table = Table::new("From the cache", &["crate", "`cargo check`", "smt", "why3"]);
    let in_crate = |mut command: Command| {
        command.current_dir(workspace().join("examples").join(LARGE_PUMP));
        command
    };
    let mut check = in_crate(cargo());
    ensure!(check.args(["check", "--quiet"]).status()?.success(), "{LARGE_PUMP} does not build");
    let mut entries = vec![Entry::new(Some(check), |run| Ok(run.code == Some(0)))];
    for backend in Tool::BACKENDS {
        // This fills the cache, and the judge notices if it has not.
        in_crate(bench.verify(backend)).output()?;
        entries.push(Entry::new(Some(in_crate(bench.verify(backend))), |run| {
            Ok(run.cached_nodes()?.iter().all(|node| node.1))
        }));
    }
    let times = bench.race(entries)?;
    report.times(&mut table, LARGE_PUMP, &times);
    table.print();
    for (backend, time) in Tool::BACKENDS.iter().zip(&times[1..]) {
        let extra = time.seconds().zip(times[0].seconds()).map(|(verify, check)| Figure::Exactly(verify - check));
        let what = format!("{LARGE_PUMP} from the cache: `{}` on top of `cargo check`", backend.name());
        report.target(&what, Goal::AtMost(0.1, " s"), extra.unwrap_or(Figure::Failed));
    }
    Ok(())
}

pub fn sized(bench: &Bench, report: &mut Report) -> Result<()> {
    let files =
        [(format!("{LARGE_PUMP} with `int`"), bench.inputs.unsized_pump()), (LARGE_PUMP.into(), pump(LARGE_PUMP))];
    let rows = proof_table(bench, report, "Sized types", &Tool::BACKENDS, &files)?;
    report.growth(&format!("{LARGE_PUMP} with sized types against `int`"), 2.0, &rows[1], &rows[0]);
    Ok(())
}

pub fn run(bench: &Bench, report: &mut Report) -> Result<()> {
    let mut table = Table::new("Running a trace", &["trace", "`run`"]);
    let mut command = Command::new(&bench.kairos);
    command.arg("run").arg(pump(SMALL_PUMP)).arg("--inputs").arg(bench.inputs.trace());
    let times = bench.race(vec![Entry::new(Some(command), |run| {
        ensure!(run.code == Some(0), "{}", run.complaint());
        ensure!(run.stdout.lines().count() >= trace::TICKS, "it printed fewer lines than there are ticks");
        Ok(true)
    })])?;
    let what = format!("a million ticks of {SMALL_PUMP}");
    report.times(&mut table, &what, &times);
    table.print();
    report.target(&format!("`run` on {what}"), Goal::AtMost(2.0, " s"), Figure::of(&times[0]));
    Ok(())
}
