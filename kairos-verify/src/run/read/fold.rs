//! Reads the marks of a folded trace: `repeat` and `period`.

use super::mistake::{Mistake, quoted};
use crate::outcome::Fold;

/// The fold that a row opens. An empty text is a mark that the row lacks.
pub fn parse(repeat: &str, period: &str) -> Result<Option<Fold>, Mistake> {
    if repeat.is_empty() && !period.is_empty() {
        return Err(Mistake::new("this row has a `period` but no `repeat`", "say how often the block runs"));
    }
    let times = count("repeat", repeat, "write how often the block runs, from 1, with every digit")?;
    let period = count("period", period, "write how many rows the block has, from 1")?;
    // No file has as many rows as a `usize` counts, so the end of the trace refuses a longer block.
    Ok((times > 1).then_some(Fold { times, period: period.try_into().unwrap_or(usize::MAX) }))
}

fn count(name: &str, text: &str, help: &str) -> Result<u128, Mistake> {
    if text.is_empty() {
        return Ok(1);
    }
    // A column with gaps comes back from a data frame as floats.
    let count = text.strip_suffix(".0").unwrap_or(text).parse().ok().filter(|&count| count > 0);
    count.ok_or_else(|| Mistake::new(format!("{} is no count for `{name}`", quoted(text)), help))
}
