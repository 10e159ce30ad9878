//! Proofs that need invariants which nobody wrote, and the price of inference where none is needed.

use anyhow::Result;

use super::proof_table;
use crate::bench::Bench;
use crate::inputs::{LARGE_PUMP, SMALL_PUMP, pump};
use crate::report::{Figure, Goal, Report, Table};
use crate::tool::Tool;

/// "Nothing", give or take the noise of timing.
const FREE: f64 = 1.1;

pub fn stripped(bench: &Bench, report: &mut Report) -> Result<()> {
    let (pumps, others): (Vec<_>, Vec<_>) =
        bench.inputs.stripped.iter().cloned().partition(|(name, _)| [SMALL_PUMP, LARGE_PUMP].contains(&&**name));
    let mut rows = proof_table(bench, report, "The pumps without their invariants", &Tool::ALL, &pumps)?;
    for ((name, _), row) in pumps.iter().zip(&rows) {
        let what = format!("{name} without invariants: speed of `smt` against the faster peer");
        report.target(
            &what,
            Goal::AtLeast(if name == LARGE_PUMP { 10.0 } else { 3.0 }, "×"),
            Figure::lead(&row[0], &row[2..]),
        );
    }
    rows.extend(proof_table(bench, report, "The other examples without their invariants", &Tool::BACKENDS, &others)?);
    let proved = rows.iter().filter(|row| row[..2].iter().all(|time| time.seconds().is_some())).count();
    let what = "examples that both backends prove without invariants";
    report.target(what, Goal::AtLeast(rows.len() as f64, ""), Figure::Exactly(proved as f64));
    Ok(())
}

pub fn overhead(bench: &Bench, report: &mut Report) -> Result<()> {
    let mut table = Table::new("Inference on annotated nodes", &["node", "smt", "smt with `--no-infer`"]);
    for name in [SMALL_PUMP, LARGE_PUMP] {
        let mut without = bench.proof(Tool::Smt, &pump(name))?;
        without.command.iter_mut().for_each(|command| _ = command.arg("--no-infer"));
        let times = bench.race(vec![bench.proof(Tool::Smt, &pump(name))?, without])?;
        report.times(&mut table, name, &times);
        let what = format!("{name}: time with inference against `--no-infer`");
        report.target(&what, Goal::AtMost(FREE, "×"), Figure::ratio(&times[0], &times[1]));
    }
    table.print();
    Ok(())
}
