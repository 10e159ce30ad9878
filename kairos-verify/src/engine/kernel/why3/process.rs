//! Runs Why3 on one file, and expects one answer for each goal, in order.
//!
//! The first goal is always a probe. A solver that fails on that is broken, and one that fails later has
//! crashed on one goal.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::answers::{self, Answer};
use super::compact::Modules;
use super::setup::{self, PROBE};
use crate::engine::kernel::patience::Patience;
use crate::engine::solver::Unanswered;
use crate::process::{Child, Line, Scratch};
use crate::tools::{ProverError, Toolchain};

const LONGEST_OUTPUT: usize = 1 << 20;

/// What became of one goal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Valid,
    Unproved(Unanswered),
    /// A goal before it ran out of time.
    NotAsked,
}

/// Why3 processes that have been started early, and wait for their file.
#[derive(Default)]
pub struct Standby(Mutex<Vec<Process>>);

impl Standby {
    /// What cannot be started now is reported when it is needed.
    pub fn start(tools: &Toolchain, count: usize) -> Standby {
        Standby(Mutex::new((0..count).map_while(|_| Process::start(tools, true).ok()).collect()))
    }

    /// The outcome of each goal of `modules`. `limit` gives the time for the goal at a position.
    pub fn run(
        &self,
        tools: &Toolchain,
        modules: Modules,
        limit: impl Fn(usize) -> Duration,
        patience: &Patience,
    ) -> Result<Vec<Outcome>, ProverError> {
        let waiting = self.0.lock().unwrap_or_else(PoisonError::into_inner).pop();
        let mut process = waiting.map_or_else(|| Process::start(tools, false), Ok)?;
        process.child.send(modules.text);
        process.child.end_input();
        match process.answer(PROBE, patience.clock.left())? {
            Some(Answer::Valid) => {}
            Some(Answer::OutOfTime) | None => return Ok(vec![Outcome::NotAsked; modules.goals.len()]),
            Some(Answer::GaveUp) => return Err(broken(tools, "no proof of `x < x + 1`")),
            Some(Answer::Failure(what)) => return Err(broken(tools, &what)),
        }
        let mut outcomes = Vec::new();
        for (at, goal) in modules.goals.iter().enumerate() {
            let start = Instant::now();
            let answer = process.answer(goal, limit(at).min(patience.clock.left()))?;
            if answer != Some(Answer::Valid) {
                patience.wasted_since(start);
            }
            outcomes.push(match answer {
                Some(Answer::Valid) => Outcome::Valid,
                Some(Answer::GaveUp) => Outcome::Unproved(Unanswered::GaveUp),
                Some(Answer::Failure(_)) => Outcome::Unproved(Unanswered::Crashed),
                Some(Answer::OutOfTime) | None => Outcome::Unproved(Unanswered::OutOfTime),
            });
            if answer.is_none() {
                outcomes.resize(modules.goals.len(), Outcome::NotAsked);
                return Ok(outcomes);
            }
        }
        // Why3 exits with 2 if a goal is not proved.
        let are_all_valid = outcomes.iter().all(|&outcome| outcome == Outcome::Valid);
        process.ends_with(if are_all_valid { 0 } else { 2 }, patience.clock.left())?;
        Ok(outcomes)
    }
}

fn broken(tools: &Toolchain, reply: &str) -> ProverError {
    ProverError::nonsense(&format!("{}, run by why3,", tools.solver.name), reply)
}

struct Process {
    child: Child,
    _folder: Scratch,
    /// What it has printed since its last answer.
    output: String,
}

impl Process {
    fn start(tools: &Toolchain, is_early: bool) -> Result<Process, ProverError> {
        let why3 = tools.why3.as_ref().ok_or_else(|| ProverError::of("why3", "is not the backend"))?;
        let (mut child, _folder) = setup::start(tools, why3, is_early)
            .map_err(|error| ProverError::of("why3", &format!("cannot be started: {error}")))?;
        // Why3 reads a whole file before its first answer, and so the time for that counts against no goal.
        if !is_early {
            child.send(setup::probe());
        }
        Ok(Process { child, _folder, output: String::new() })
    }

    /// The next answer, which must be about `goal`. None if it does not come within `limit`.
    fn answer(&mut self, goal: &str, limit: Duration) -> Result<Option<Answer>, ProverError> {
        let deadline = Instant::now() + limit;
        loop {
            match self.child.read_line(deadline) {
                Line::Text(line) => self.output += &(line + "\n"),
                Line::Closed => return Err(ProverError::ended("why3", self.child.finish())),
                Line::TimedOut => return Ok(None),
            }
            match answers::read(&self.output).as_deref() {
                Some([]) if self.output.len() <= LONGEST_OUTPUT => {}
                Some([(name, answer)]) if name == goal => {
                    self.output.clear();
                    return Ok(Some(answer.clone()));
                }
                _ => return Err(ProverError::nonsense("why3", &self.output)),
            }
        }
    }

    /// It must have nothing more to say. One that hangs after its last answer is only ended.
    fn ends_with(&mut self, code: i32, limit: Duration) -> Result<(), ProverError> {
        let deadline = Instant::now() + limit;
        loop {
            match self.child.read_line(deadline) {
                Line::Text(line) if line.trim().is_empty() => {}
                Line::Text(line) => return Err(ProverError::nonsense("why3", &line)),
                Line::TimedOut => return Ok(()),
                Line::Closed => {
                    let ended = self.child.finish();
                    return if ended.0 == Some(code) { Ok(()) } else { Err(ProverError::ended("why3", ended)) };
                }
            }
        }
    }
}
