//! Asks about the ticks from several control states at once. They share most of their hypotheses and conclusions,
//! so one question about ten states costs little more than one about each.

use std::ops::Range;

use super::base::Kernel;
use super::goals::{Goals, Reply};
use super::obligation::Obligations;
use super::patience::Patience;
use crate::engine::logic::Term;
use crate::engine::model::event::owners;
use crate::engine::model::{Model, Step, command};
use crate::engine::parallel;
use crate::tools::ProverError;

/// On average. No group has more than twice as many.
const STATES_A_GROUP: usize = 10;
/// Fewer states than this are not worth a prover of their own.
const LEAST_STATES_A_PROCESS: usize = 3;

/// How many provers share the ticks from so many states.
pub fn processes(states: usize, jobs: usize) -> usize {
    jobs.min(states.div_ceil(LEAST_STATES_A_PROCESS))
}

/// All the states, in runs with about as much code each, and as many runs for each prover.
pub fn groups(model: &Model, jobs: usize) -> Vec<Range<usize>> {
    let states = model.steps.len();
    let count = states.div_ceil(STATES_A_GROUP).next_multiple_of(processes(states, jobs));
    let size = |steps: &Vec<Step>| steps.iter().map(|step| 1 + command::terms(&step.body).len()).sum::<usize>();
    let sizes: Vec<usize> = model.steps.iter().map(size).collect();
    let total: usize = sizes.iter().sum();
    // A state belongs to the share of the code that its middle lies in.
    let mut before = 0;
    let share = |&size: &usize| {
        before += size;
        (2 * before - size) * count / (2 * total)
    };
    let shares: Vec<(usize, usize)> = sizes.iter().map(share).enumerate().collect();
    let runs = shares.chunk_by(|a, b| a.1 == b.1).flat_map(|run| run.chunks(2 * STATES_A_GROUP));
    runs.map(|run| run[0].0..run[0].0 + run.len()).collect()
}

/// The obligation of each state that is in neither list is valid.
#[derive(Default)]
pub struct Screened {
    /// The states of the groups in which some goal fails.
    pub broken: Vec<usize>,
    /// The states that there is no answer about.
    pub unclear: Vec<usize>,
    pub queries: usize,
}

pub fn screen(kernel: &Kernel, all: &Obligations, patience: &Patience) -> Result<Screened, ProverError> {
    let states = all.model.steps.len();
    let groups = groups(&all.model, kernel.jobs);
    let replies = parallel::try_map(&groups, kernel.jobs, |group| {
        // A goal that is hard in one state is likely to spoil every group.
        let is_worth_it = states > LEAST_STATES_A_PROCESS && !patience.has_wasted_time();
        if is_worth_it { ask(kernel, all, group.clone(), patience) } else { Ok(None) }
    })?;
    let mut screened = Screened { queries: replies.iter().flatten().count(), ..Screened::default() };
    for (group, reply) in groups.into_iter().zip(replies) {
        match reply {
            Some(Reply::Valid) => {}
            Some(Reply::Broken(..)) => screened.broken.extend(group),
            Some(Reply::Unclear(_) | Reply::Unanswered(_)) | None => screened.unclear.extend(group),
        }
    }
    Ok(screened)
}

/// None if the group is nonlinear, since such goals are far easier alone.
fn ask(
    kernel: &Kernel,
    all: &Obligations,
    group: Range<usize>,
    patience: &Patience,
) -> Result<Option<Reply>, ProverError> {
    let execution = all.execute(&all.ticks(group));
    if execution.has(Term::is_nonlinear) {
        return Ok(None);
    }
    let mut goals = Goals::exact(kernel.solvers, &execution.events);
    goals.ask(&owners(&execution.events), goals.tactic, patience.long(8), patience).map(Some)
}
