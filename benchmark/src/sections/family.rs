//! How time and memory grow with the size of a node.

use anyhow::Result;

use super::proof_table;
use crate::bench::Bench;
use crate::inputs::family::SIZES;
use crate::process::with_peak_memory;
use crate::report::{Figure, Goal, Report, Table};
use crate::tool::Tool;

pub fn growth(bench: &Bench, report: &mut Report) -> Result<()> {
    let files = SIZES.map(|size| (size.to_string(), bench.inputs.family(size)));
    let rows = proof_table(bench, report, "A growing family", &Tool::ALL, &files)?;
    report.growth("ten times the states", 15.0, &rows[1], &rows[0]);
    report.growth("ten times the guarantees", 15.0, &rows[2], &rows[0]);

    let [.., (label, largest)] = &files;
    report.target(&format!("{label}: time of `why3`"), Goal::AtMost(30.0, " s"), Figure::of(&rows[rows.len() - 1][1]));
    let (mut table, mut cells) = (Table::new("Peak memory", &["node", "smt", "why3"]), Vec::new());
    for (backend, megabytes) in Tool::BACKENDS.into_iter().zip([500.0, 1000.0]) {
        let mut entry = bench.proof(backend, largest)?;
        let (time, peak) = with_peak_memory(|| entry.once(bench.timeout));
        let time = time?;
        let (cell, figure) = match (time.seconds(), peak) {
            (Some(_), Some(peak)) => (format!("{peak:.0} MB"), Figure::Exactly(peak)),
            (Some(_), None) => ("not measured".to_owned(), Figure::Unmeasured),
            (None, _) => (time.to_string(), Figure::Failed),
        };
        cells.push(cell);
        report.note_wrong(&[time]);
        report.target(&format!("{label}: memory of `{}`", backend.name()), Goal::AtMost(megabytes, " MB"), figure);
    }
    table.row(label, cells);
    table.print();
    Ok(())
}
