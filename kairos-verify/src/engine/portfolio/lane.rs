//! A lane: engines that take turns on one core. Each round of turns is twice as long as the one before.

use std::time::Duration;

use super::lineup::Lineup;
use super::results::{Ending, Purpose, Report};
use super::shared::Shared;
use crate::engine::clock::Clock;
use crate::engine::engines::{Engine, Reply};
use crate::tools::ProverError;

const FIRST_TURN: Duration = Duration::from_millis(100);
/// A question that was begun may take so many turns, since a solver that is cut short forgets what it has learnt.
const TURNS_A_QUESTION: u32 = 4;

pub struct Lane<'a> {
    purpose: Purpose,
    entrants: Vec<Entrant<'a>>,
}

struct Entrant<'a> {
    engine: Box<dyn Engine + 'a>,
    ending: Ending,
}

impl<'a> Lane<'a> {
    pub fn new(purpose: Purpose, lineup: Lineup<'a>) -> Lane<'a> {
        let entrants = lineup.into_iter().map(|engine| Entrant { engine, ending: Ending::Unfinished }).collect();
        Lane { purpose, entrants }
    }

    /// An error is the kernel's, and ends the whole race.
    pub fn run(mut self, shared: &Shared) -> Result<Vec<Report>, ProverError> {
        let mut length = FIRST_TURN;
        while !shared.clock(self.purpose).is_over() {
            let mut running: Vec<&mut Entrant> =
                self.entrants.iter_mut().filter(|entrant| entrant.ending == Ending::Unfinished).collect();
            let turn = match running.len() {
                0 => break,
                1 => Turn { purpose: self.purpose, length: Duration::MAX },
                _ => Turn { purpose: self.purpose, length },
            };
            for entrant in &mut running {
                entrant.ending = turn.take(entrant.engine.as_mut(), shared).inspect_err(|_| shared.abort())?;
            }
            length = length.saturating_mul(2);
        }
        let report = |Entrant { mut engine, ending }| Report {
            engine: engine.name(),
            purpose: self.purpose,
            ending,
            progress: engine.progress(),
        };
        Ok(self.entrants.into_iter().map(report).collect())
    }
}

struct Turn {
    purpose: Purpose,
    length: Duration,
}

impl Turn {
    fn take(&self, engine: &mut dyn Engine, shared: &Shared) -> Result<Ending, ProverError> {
        let turn = Clock::new(self.length);
        let questions = Clock::new(self.length.saturating_mul(TURNS_A_QUESTION));
        while !shared.clock(self.purpose).is_over() {
            match engine.propose(&shared.request(self.purpose, &turn, &questions)) {
                Ok(Reply::Certificate(certificate)) => shared.submit_certificate(certificate)?,
                Ok(Reply::Run(run)) => shared.submit_run(&run),
                Ok(Reply::Paused) => break,
                Ok(Reply::Exhausted) => return Ok(Ending::Exhausted),
                Ok(Reply::GaveUp) => return Ok(Ending::GaveUp),
                Err(error) => return Ok(Ending::Crashed(error.message)),
            }
        }
        Ok(Ending::Unfinished)
    }
}
