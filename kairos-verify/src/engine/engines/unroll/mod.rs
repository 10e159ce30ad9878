//! Bounded model checking. It looks at one more tick at a time, so the run that it finds is a shortest one.

mod polish;
mod unrolling;

pub use self::unrolling::Unrolling;
use super::engine::{Engine, Progress, Reply, Request, Run};
use crate::engine::logic::Term;
use crate::engine::model::event::fails;
use crate::engine::model::{Owner, Stimulus, System, Task};
use crate::engine::solver::{Solution, Solvers, Unanswered};
use crate::outcome::Subject;
use crate::tools::ProverError;

pub struct Unroll<'a> {
    task: &'a Task<'a>,
    solvers: &'a Solvers<'a>,
    /// How often a loop may iterate.
    iterations: usize,
    depth: usize,
    search: Option<Search<'a>>,
}

/// That a check fails on a tick.
#[derive(Clone, Copy)]
struct Goal {
    subject: Subject,
    fails: Term,
}

struct Search<'a> {
    unrolling: Unrolling<'a>,
    /// Over the registers and the inputs of any tick.
    goals: Vec<Goal>,
    /// The same on the latest tick, as far as they are not answered yet.
    latest: Vec<Goal>,
    safe_ticks: usize,
}

impl<'a> Unroll<'a> {
    pub fn new(task: &'a Task<'a>, solvers: &'a Solvers<'a>, iterations: usize, depth: usize) -> Unroll<'a> {
        Unroll { task, solvers, iterations, depth, search: None }
    }

    fn start(&self, subjects: &[Subject]) -> Option<Search<'a>> {
        let system = System::of_node(self.task, self.iterations)?;
        let goal = |&subject: &Subject| Goal { subject, fails: fails(&system.events, &[Owner::Check(subject)]) };
        let goals: Vec<Goal> = subjects.iter().map(goal).filter(|goal| !goal.fails.is(false)).collect();
        let unrolling = Unrolling::new(&system, &formulas(&goals), self.solvers.session());
        Some(Search { unrolling, goals, latest: Vec::new(), safe_ticks: 0 })
    }
}

impl Engine for Unroll<'_> {
    fn name(&self) -> &'static str {
        "bounded model checking"
    }

    fn propose(&mut self, request: &Request) -> Result<Reply, ProverError> {
        let wanted = [&request.open[..], &request.shortenable].concat();
        if self.search.is_none() {
            self.search = self.start(&wanted);
        }
        let Some(search) = &mut self.search else { return Ok(Reply::Exhausted) };
        search.goals.retain(|goal| wanted.contains(&goal.subject));
        search.latest.retain(|goal| wanted.contains(&goal.subject));
        while !request.turn.is_over() {
            if search.latest.is_empty() {
                search.safe_ticks = search.unrolling.inputs.len();
                if search.goals.is_empty() || search.safe_ticks >= self.depth {
                    return Ok(Reply::Exhausted);
                }
                search.advance();
            }
            if let Some(reply) = search.ask(request)? {
                return Ok(reply);
            }
        }
        Ok(Reply::Paused)
    }

    fn progress(&mut self) -> Progress {
        Progress { safe_ticks: self.search.as_ref().map_or(0, |search| search.safe_ticks), ..Progress::default() }
    }
}

impl Search<'_> {
    fn advance(&mut self) {
        let names = self.unrolling.advance(&formulas(&self.goals));
        self.latest = self.goals.iter().zip(names).map(|(goal, fails)| Goal { fails, ..*goal }).collect();
    }

    /// Asks whether a check can fail on the latest tick. Gives nothing if the search should just go on.
    fn ask(&mut self, request: &Request) -> Result<Option<Reply>, ProverError> {
        let failures = formulas(&self.latest);
        let clock = request.unchanged.at_most(request.clock.left());
        let values = match self.unrolling.solve(Term::any(failures.clone()), &failures, &clock)? {
            Solution::Sat(values) => values,
            Solution::Unsat => {
                self.latest.clear();
                return Ok(None);
            }
            Solution::Unknown(Unanswered::OutOfTime) => return Ok(Some(Reply::Paused)),
            Solution::Unknown(Unanswered::GaveUp) => return Ok(Some(Reply::GaveUp)),
        };
        let Some(at) = failures.iter().position(|&fails| values.get(fails) != 0) else {
            return Ok(Some(Reply::GaveUp));
        };
        let Goal { subject, fails } = self.latest.remove(at);
        let inputs = polish::polish(&mut self.unrolling, fails, values, &request.clock, self.goals.len())?;
        Ok(inputs
            .map(|inputs| Reply::Run(Run { subject, stimulus: Stimulus::tick_by_tick(inputs), is_shortest: true })))
    }
}

fn formulas(goals: &[Goal]) -> Vec<Term> {
    goals.iter().map(|goal| goal.fails).collect()
}
