//! Which ticks a table shows, and what it says of the others.

use std::ops::Range;

use super::series::Series;
use crate::outcome::Run;

/// A steady stretch is left out if it has this many ticks or more.
const STEADY: usize = 3;
/// A table with more rows than `MOST` keeps only so many at its start and at its end.
const MOST: usize = 70;
const FIRST: usize = 12;
const LAST: usize = 24;

pub enum Row {
    /// An index into the run's entries.
    Entry(usize),
    /// Ticks on which each value stays, or goes on counting.
    Steady,
    /// Ticks that repeat the inputs of the `period` ticks before them.
    Repeated { ticks: Range<u128>, period: usize },
    /// Ticks that there is no room for.
    Omitted(Range<u128>),
}

pub fn rows(run: &Run, series: &[Series]) -> Vec<Row> {
    let entries = run.entries();
    let is_steady = |at: usize| series.iter().all(|one| one.steady[at]);
    let all: Vec<(usize, bool)> = (0..entries.len()).map(|at| (at, is_steady(at))).collect();
    let mut rows = Vec::new();
    for stretch in all.chunk_by(|left, right| left.1 == right.1) {
        if stretch[0].1 && stretch.len() >= STEADY {
            rows.push(Row::Steady);
            continue;
        }
        for &(at, _) in stretch {
            rows.extend(
                entries[at].fold.map(|fold| Row::Repeated { ticks: entries[at].skipped(), period: fold.period }),
            );
            rows.push(Row::Entry(at));
        }
    }
    if rows.len() > MOST {
        let tick = |row: usize| if let Row::Entry(at) = rows[row] { Some((row, entries[at].tick)) } else { None };
        let before = (0..FIRST).rev().find_map(tick);
        let after = (rows.len() - LAST..rows.len()).find_map(tick);
        if let Some(((above, first), (below, last))) = before.zip(after) {
            rows.splice(above + 1..below, [Row::Omitted(first + 1..last)]);
        }
    }
    rows
}

impl Row {
    /// What a reader must be told of it, below the table.
    pub fn footnote(&self) -> Option<String> {
        let span = |ticks: &Range<u128>| format!("ticks {} to {}", ticks.start, ticks.end - 1);
        match self {
            Row::Entry(_) | Row::Steady => None,
            Row::Repeated { ticks, period: 1 } => {
                Some(format!("{} repeat the inputs of tick {}", span(ticks), ticks.start - 1))
            }
            Row::Repeated { ticks, period } => {
                let block = ticks.start - *period as u128..ticks.start;
                Some(format!("{} repeat the inputs of {}", span(ticks), span(&block)))
            }
            Row::Omitted(ticks) => Some(format!("{} are left out; `--emit-traces` saves the whole run", span(ticks))),
        }
    }
}
