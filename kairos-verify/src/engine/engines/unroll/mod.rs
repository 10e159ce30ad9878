//! Bounded model checking. It looks at one more tick at a time, so the run that it finds is a shortest one.

mod goals;
mod intervals;
mod polish;
mod unrolling;

pub use self::goals::{Asked, Goals};
pub use self::unrolling::Unrolling;
use super::engine::{Engine, Progress, Reply, Request, Run};
use crate::engine::model::{Stimulus, System, Task};
use crate::engine::solver::Solvers;
use crate::tools::ProverError;

/// Unless `--depth` asks for more, longer runs are left to the engines that jump.
const MOST_TICKS: usize = 2000;

pub struct Unroll<'a> {
    task: &'a Task<'a>,
    solvers: &'a Solvers<'a>,
    /// How often a loop may iterate.
    iterations: usize,
    /// Up to so many ticks, it also looks for shorter runs to the checks that are refuted.
    depth: usize,
    search: Option<Search<'a>>,
}

struct Search<'a> {
    unrolling: Unrolling<'a>,
    goals: Goals,
    safe_ticks: usize,
}

impl<'a> Unroll<'a> {
    pub fn new(task: &'a Task<'a>, solvers: &'a Solvers<'a>, iterations: usize, depth: usize) -> Unroll<'a> {
        Unroll { task, solvers, iterations, depth, search: None }
    }

    fn start(&self, request: &Request) -> Option<Search<'a>> {
        let system = System::of_node(self.task, self.iterations)?;
        let goals = Goals::new(&system, &[&request.open[..], &request.shortenable].concat());
        let unrolling = Unrolling::new(&system, &goals.formulas(), self.solvers.session());
        Some(Search { unrolling, goals, safe_ticks: 0 })
    }
}

impl Engine for Unroll<'_> {
    fn name(&self) -> &'static str {
        "bounded model checking"
    }

    fn propose(&mut self, request: &Request) -> Result<Reply, ProverError> {
        if self.search.is_none() {
            self.search = self.start(request);
        }
        let Some(Search { unrolling, goals, safe_ticks }) = &mut self.search else { return Ok(Reply::Exhausted) };
        while !request.turn.is_over() {
            if goals.are_answered() {
                *safe_ticks = unrolling.inputs.len();
            }
            let shortenable = if *safe_ticks < self.depth { &request.shortenable[..] } else { &[] };
            goals.retain(|subject| request.open.contains(subject) || shortenable.contains(subject));
            if goals.is_empty() || *safe_ticks >= self.depth.max(MOST_TICKS) {
                return Ok(Reply::Exhausted);
            }
            if goals.are_answered() {
                goals.advance(unrolling);
            }
            match goals.ask(unrolling, request)? {
                Asked::NoneFails => {}
                Asked::Ends(reply) => return Ok(reply),
                Asked::Fails(subject, mut polisher) => {
                    let stimulus = Stimulus::tick_by_tick(polisher.inputs()?);
                    return Ok(Reply::Run(Run { subject, stimulus, is_shortest: true }));
                }
            }
        }
        Ok(Reply::Paused)
    }

    fn progress(&mut self) -> Progress {
        Progress { safe_ticks: self.search.as_ref().map_or(0, |search| search.safe_ticks), ..Progress::default() }
    }
}
