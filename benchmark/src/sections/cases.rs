//! Holds `emit lustre` to account: on the translated test cases, the peers must give the expected verdicts.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use kairos_lang::core::Stmt;

use crate::bench::{Bench, workspace};
use crate::inputs::{compile, files};
use crate::race::Time;
use crate::report::{Report, Table};
use crate::tool::Answer;

/// The cases are small, and some have faults that are too deep for a peer.
const PATIENCE: Duration = Duration::from_secs(20);

pub fn verdicts(bench: &Bench, report: &mut Report) -> Result<()> {
    if bench.peers.is_empty() {
        return Ok(());
    }
    let mut table = Table::new("The peers on the test cases", &["peer", "as expected", "wrong", "no answer"]);
    let mut cases: Vec<(PathBuf, Answer)> = Vec::new();
    for folder in ["tests/cases", "tests/tests/lustre/nodes"] {
        for file in files(&workspace().join(folder), "kairos")? {
            cases.extend(expectation(&file)?.map(|answer| (file, answer)));
        }
    }
    for &peer in &bench.peers {
        let (mut right, mut wrong, mut open) = (0, 0, Vec::new());
        for &(ref file, expected) in &cases {
            let mut entry = peer.entry(bench.command(peer, file)?, expected);
            let time = entry.once(PATIENCE.min(bench.timeout))?;
            match time {
                Time::Seconds(_) => right += 1,
                Time::Wrong(_) => wrong += 1,
                _ => open.push(format!("`{}`", file.file_stem().unwrap_or_default().display())),
            }
            report.note_wrong(&[time]);
        }
        table.row(peer.name(), [format!("{right} of {}", cases.len()), wrong.to_string(), open.join(", ")]);
    }
    table.print();
    Ok(())
}

/// Nothing for errors, vacuous assumptions and loops, on which a peer has no verdict to give.
fn expectation(file: &Path) -> Result<Option<Answer>> {
    let Some(answer) = Answer::expected_of(file)? else { return Ok(None) };
    let mut loops = false;
    for transition in compile(file)?.nodes.iter().flat_map(|node| &node.states).flat_map(|state| &state.transitions) {
        Stmt::walk(&transition.body, &mut |stmt| loops |= matches!(stmt, Stmt::While { .. }));
    }
    Ok((!loops).then_some(answer))
}
