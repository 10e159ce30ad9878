//! Times commands against one another. They take turns, so that a slow spell of the machine hits all alike.

use std::fmt;
use std::process::Command;

use anyhow::Result;

use crate::bench::Bench;
use crate::process::{self, Finished};

/// A turn of the fastest commands is repeated up to so often while it stays within `SHORT` seconds.
const BURST: usize = 5;
const SHORT: f64 = 0.5;

type Judge = Box<dyn Fn(&Finished) -> Result<bool> + Send>;

pub struct Entry {
    /// Absent if the tool is.
    pub command: Option<Command>,
    /// True for the right answer, false for giving up, and an error for a wrong answer.
    judge: Judge,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Time {
    Seconds(f64),
    /// Stopped after so many seconds.
    Over(f64),
    GaveUp,
    Wrong(String),
    Absent,
}

impl Entry {
    pub fn new(command: Option<Command>, judge: impl Fn(&Finished) -> Result<bool> + Send + 'static) -> Entry {
        Entry { command, judge: Box::new(judge) }
    }

    pub fn once(&mut self, timeout: std::time::Duration) -> Result<Time> {
        let Some(command) = &mut self.command else { return Ok(Time::Absent) };
        let Some(run) = process::run(command, timeout)? else { return Ok(Time::Over(timeout.as_secs_f64())) };
        Ok(match (self.judge)(&run) {
            Ok(true) => Time::Seconds(run.seconds),
            Ok(false) => Time::GaveUp,
            Err(why) => Time::Wrong(format!("`{command:?}`: {why}")),
        })
    }
}

impl Bench {
    /// The median time of each entry. One that ever fails to give the right answer drops out, and has no time.
    pub fn race(&self, mut entries: Vec<Entry>) -> Result<Vec<Time>> {
        let mut samples: Vec<Result<Vec<f64>, Time>> = vec![Ok(Vec::new()); entries.len()];
        for _ in 0..self.repeats {
            let mut spent = vec![0.0; entries.len()];
            for _ in 0..if self.repeats > 1 { BURST } else { 1 } {
                for ((entry, outcome), spent) in entries.iter_mut().zip(&mut samples).zip(&mut spent) {
                    let (Ok(times), true) = (&mut *outcome, *spent < SHORT) else { continue };
                    match entry.once(self.timeout)? {
                        Time::Seconds(seconds) => {
                            times.push(seconds);
                            *spent += seconds;
                        }
                        failure => *outcome = Err(failure),
                    }
                }
            }
        }
        Ok(samples.into_iter().map(|outcome| outcome.map_or_else(|failure| failure, median)).collect())
    }
}

fn median(mut times: Vec<f64>) -> Time {
    times.sort_by(f64::total_cmp);
    Time::Seconds(f64::midpoint(times[(times.len() - 1) / 2], times[times.len() / 2]))
}

impl Time {
    pub fn seconds(&self) -> Option<f64> {
        if let Time::Seconds(seconds) = self { Some(*seconds) } else { None }
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Time::Seconds(seconds) => write!(f, "{} s", crate::report::rounded(*seconds)),
            Time::Over(seconds) => write!(f, "> {seconds} s"),
            Time::GaveUp => f.write_str("undecided"),
            Time::Wrong(_) => f.write_str("**wrong**"),
            Time::Absent => f.write_str("not run"),
        }
    }
}
