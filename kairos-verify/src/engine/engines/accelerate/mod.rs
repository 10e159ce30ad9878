//! Bounded model checking with loop acceleration, after Frohn and Giesl.
//!
//! The run that it looks for alternates single ticks with *phases*. A phase is a short block of inputs that the
//! solver may repeat any number of times, as long as each lap takes the same path and moves each register by the
//! same pace. So the depth of the search counts phases, and a phase may last for billions of ticks.

mod pace;
mod phase;
mod steady;

use self::phase::{Phase, Phases};
use super::engine::{Engine, Reply, Request, Run};
use super::unroll::{Asked, Goals, Unrolling};
use crate::engine::logic::Term;
use crate::engine::model::{Stimulus, System, Task};
use crate::engine::solver::Solvers;
use crate::tools::ProverError;

const MOST_PHASES: usize = 40;
const LOOP_ITERATIONS: usize = 16;

pub struct Accelerate<'a> {
    task: &'a Task<'a>,
    solvers: &'a Solvers<'a>,
    /// The ticks of a block.
    period: usize,
    search: Option<Search<'a>>,
}

struct Search<'a> {
    unrolling: Unrolling<'a>,
    goals: Goals,
    builder: Phases,
    phases: Vec<Phase>,
}

impl<'a> Accelerate<'a> {
    pub fn new(task: &'a Task<'a>, solvers: &'a Solvers<'a>, period: usize) -> Accelerate<'a> {
        Accelerate { task, solvers, period, search: None }
    }

    /// `None` if nothing that the open checks depend on can count.
    fn start(&self, request: &Request) -> Option<Search<'a>> {
        let system = System::of_node(self.task, LOOP_ITERATIONS)?;
        let goals = Goals::new(&system, &request.open);
        let mut unrolling = Unrolling::new(&system, &goals.formulas(), self.solvers.session());
        let builder = Phases::new(&system, &unrolling, self.period)?;
        unrolling.advance(&[]);
        Some(Search { unrolling, goals, builder, phases: Vec::new() })
    }
}

impl Engine for Accelerate<'_> {
    fn name(&self) -> &'static str {
        "loop acceleration"
    }

    fn propose(&mut self, request: &Request) -> Result<Reply, ProverError> {
        if self.search.is_none() && !request.open.is_empty() {
            self.search = self.start(request);
        }
        let Some(Search { unrolling, goals, builder, phases }) = &mut self.search else { return Ok(Reply::Exhausted) };
        goals.retain(|subject| request.open.contains(subject));
        while !request.turn.is_over() {
            if goals.is_empty() || (goals.are_answered() && phases.len() == MOST_PHASES) {
                return Ok(Reply::Exhausted);
            }
            if goals.are_answered() {
                phases.push(builder.add(unrolling));
                goals.advance(unrolling);
            }
            match goals.ask(unrolling, request)? {
                Asked::NoneFails => {}
                Asked::Ends(reply) => return Ok(reply),
                Asked::Fails(subject, mut polisher) => {
                    polisher.minimise(phases.iter().fold(Term::int(0), |total, phase| total + phase.laps))?;
                    let ticks = polisher.inputs()?;
                    let mut stimulus = Stimulus::default();
                    stimulus.push(&ticks[..1], 1);
                    for Phase { block, laps } in &*phases {
                        stimulus.push(&ticks[block.clone()], polisher.values.get(*laps).unsigned_abs());
                        stimulus.push(&ticks[block.end..=block.end], 1);
                    }
                    return Ok(Reply::Run(Run { subject, stimulus, is_shortest: false }));
                }
            }
        }
        Ok(Reply::Paused)
    }
}
