//! A lane: engines that take turns on one core. Each round of turns is twice as long as the one before.

use std::time::Duration;

use super::lineup::Lineup;
use super::results::{Ending, Report};
use super::shared::Shared;
use crate::engine::clock::Clock;
use crate::engine::engines::{Engine, Reply};
use crate::tools::ProverError;

const FIRST_TURN: Duration = Duration::from_millis(250);

#[derive(Clone, Copy)]
pub enum Purpose {
    Prove,
    Refute,
}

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
        let clock = match self.purpose {
            Purpose::Prove => &shared.proving,
            Purpose::Refute => &shared.race,
        };
        let mut turn = FIRST_TURN;
        while !clock.is_over() && self.entrants.iter().any(|entrant| entrant.ending == Ending::Unfinished) {
            for entrant in self.entrants.iter_mut().filter(|entrant| entrant.ending == Ending::Unfinished) {
                entrant.ending = take_turn(entrant.engine.as_mut(), shared, &clock.at_most(turn), clock)
                    .inspect_err(|_| shared.race.stop())?;
            }
            turn = turn.saturating_mul(2);
        }
        let report =
            |Entrant { mut engine, ending }| Report { engine: engine.name(), ending, progress: engine.progress() };
        Ok(self.entrants.into_iter().map(report).collect())
    }
}

fn take_turn(engine: &mut dyn Engine, shared: &Shared, turn: &Clock, clock: &Clock) -> Result<Ending, ProverError> {
    while !clock.is_over() {
        match engine.propose(&shared.request(turn, clock)) {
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
