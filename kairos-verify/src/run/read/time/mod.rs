//! Finds the time column of a trace, and holds it against the rule that one row is one tick.

mod stamp;
mod steps;
#[cfg(test)]
mod tests;

use self::stamp::{DAY, Form, SECOND, Stamp, duration_text};
use self::steps::{Step, Steps, Uneven};
use super::mistake::{Mistake, Notice, quoted};
use super::names::{Inputs, Label, fold};

/// The names of a time column, the likeliest first.
const NAMES: [&str; 3] = ["time", "timestamp", "t"];
/// The widths at which a counter of time may wrap.
const COUNTER_BITS: [u32; 3] = [16, 24, 32];

#[derive(Clone)]
pub struct TimeColumn {
    pub column: usize,
    /// How messages name it.
    place: String,
    unit: i128,
    radix: Option<u32>,
}

impl TimeColumn {
    /// Among `names`, which are those of the columns or the keys. `place` words one for messages.
    pub fn find(inputs: &Inputs, names: &[&str], place: impl Fn(usize) -> String) -> Option<TimeColumn> {
        let candidate = |(column, name): (usize, &&str)| {
            // Here square brackets hold no index.
            let spaced = name.replace('[', " [");
            let label = Label::of(&spaced);
            let folded = fold(label.name);
            let (rank, unit) = NAMES.iter().enumerate().find_map(|(rank, name)| {
                let suffix = folded.strip_prefix(name)?.trim_start_matches('/');
                let is_plain = label.words.is_empty() || label.radix().is_some();
                let stated = label.words.iter().find_map(|word| stamp::unit(word));
                // `T (°C)` is no time, and `ts` or `times` is no name with a unit.
                let unit = match suffix {
                    "" => stated.or((is_plain || *name != "t").then_some(SECOND)),
                    _ => stamp::unit(suffix).filter(|_| has_two_words(label.name.trim())),
                };
                Some((rank, unit?))
            })?;
            let is_variable = inputs.is_variable(name) || inputs.is_variable(label.name);
            (!is_variable).then(|| (rank, TimeColumn { column, place: place(column), unit, radix: label.radix() }))
        };
        names.iter().enumerate().filter_map(candidate).min_by_key(|(rank, _)| *rank).map(|(_, column)| column)
    }
}

/// As `time_ms`, `t/s` and `timeMs` have.
fn has_two_words(name: &str) -> bool {
    let changes_case = name.chars().zip(name.chars().skip(1)).any(|(a, b)| a.is_lowercase() && b.is_uppercase());
    changes_case || name.contains(['_', '-', '/', ' '])
}

/// The time stamps so far.
#[derive(Default)]
pub struct Timeline {
    latest: Option<Latest>,
    steps: Steps,
    /// How messages name the column.
    place: String,
    has_warned: bool,
    has_noted: bool,
}

struct Latest {
    stamp: Stamp,
    /// The rows since then that had no stamp.
    gaps: i128,
}

impl Timeline {
    /// Takes the stamp of the next tick.
    pub fn add(&mut self, column: &TimeColumn, text: &str, row: u64) -> Result<Option<Notice>, Mistake> {
        if self.latest.is_none() {
            self.place.clone_from(&column.place);
        }
        let Some(stamp) = Stamp::parse(text, column.unit, column.radix) else {
            self.latest.iter_mut().for_each(|latest| latest.gaps += 1);
            return Ok(self.unreadable(column, text, row));
        };
        let Some(Latest { stamp: before, gaps }) = self.latest.replace(Latest { stamp, gaps: 0 }) else {
            return Ok(None);
        };
        let Some(elapsed) = elapsed(before, stamp, column.unit) else {
            let message = format!("time runs backwards, by {}", duration_text(before.time - stamp.time));
            let help = "sort the rows from the oldest to the newest; if a new recording starts here, run each on \
                        its own; if the column is no time, rename it";
            return Err(Mistake::new(message, help).at(column.place.clone()));
        };
        let step = Step { length: if gaps == 0 { elapsed } else { elapsed / (gaps + 1) }, row };
        let verdict = self.steps.add(step, stamp.resolution.min(before.resolution));
        Ok(verdict.err().and_then(|uneven| self.warning(uneven)))
    }

    /// The next stamp does not follow the last by one tick.
    pub fn interrupt(&mut self) {
        self.latest = None;
    }

    /// What only the whole series shows.
    pub fn finish(&mut self) -> Option<Notice> {
        self.steps.finish().err().and_then(|uneven| self.warning(uneven))
    }

    fn warning(&mut self, Uneven([earlier, later]): Uneven) -> Option<Notice> {
        if std::mem::replace(&mut self.has_warned, true) {
            return None;
        }
        let message = format!(
            "time is uneven: it moves on by {} here, but by {} in row {}",
            duration_text(later.length),
            duration_text(earlier.length),
            earlier.row
        );
        let help = "each row is run as one tick, whatever its time, so the result may not be that of the recording; \
                    record one row for every tick, also when nothing changes";
        Some(Notice::UnevenTime(Mistake::new(message, help).in_row(later.row).at(self.place.clone())))
    }

    fn unreadable(&mut self, column: &TimeColumn, text: &str, row: u64) -> Option<Notice> {
        if text.is_empty() || std::mem::replace(&mut self.has_noted, true) {
            return None;
        }
        let message = format!("{} is not read as a time, so the spacing of such rows is not checked", quoted(text));
        let help = "write a number, `12:30:05.250` or `2031-05-17T12:30:05.250Z`";
        Some(Notice::Note(Mistake::new(message, help).in_row(row).at(column.place.clone())))
    }
}

/// None if time runs backwards, other than past midnight or the top of a counter.
fn elapsed(before: Stamp, now: Stamp, unit: i128) -> Option<i128> {
    let elapsed = now.time - before.time;
    if elapsed >= 0 {
        return Some(elapsed);
    }
    let wraps_at = |cycle: i128, longest: i128| {
        (now.time >= 0 && before.time < cycle && elapsed + cycle <= longest).then_some(elapsed + cycle)
    };
    match now.form {
        Form::Clock => wraps_at(DAY, DAY / 24),
        Form::Number if now.resolution == unit => {
            COUNTER_BITS.iter().find_map(|bits| wraps_at(unit << bits, unit << (bits - 6)))
        }
        Form::Number | Form::Dated => None,
    }
}
