//! Makes a run that chance has found as short and as plain as it can in a moment.

use std::time::Duration;

use super::palette::Palette;
use super::trial::{Held, Trial};
use crate::engine::clock::Clock;
use crate::engine::model::{Stimulus, Stretch};
use crate::outcome::Subject;

const TIME: Duration = Duration::from_millis(600);
/// The ticks that one stretch of a candidate may step through.
const STEPS: u64 = 20_000;

struct Shrinker<'a> {
    start: &'a Trial,
    palette: &'a Palette,
    subject: Subject,
    best: Stimulus,
    clock: Clock,
}

/// `found` breaks `subject` on its last tick, and so does the result.
pub fn shrink(start: &Trial, palette: &Palette, subject: Subject, found: Stimulus, clock: &Clock) -> Stimulus {
    let mut shrinker = Shrinker { start, palette, subject, best: found, clock: clock.at_most(TIME) };
    loop {
        let before = shrinker.best.clone();
        shrinker.drop_stretches();
        shrinker.drop_ticks_of_blocks();
        shrinker.quicken_count();
        shrinker.shorten_stretches();
        shrinker.rest_inputs();
        if shrinker.best == before {
            return before;
        }
    }
}

impl Shrinker<'_> {
    /// Keeps the stretches as `edit` leaves them, if they still break the check and take no longer. The last
    /// long one may run on, to make up for what the edit took away.
    fn attempt(&mut self, edit: impl FnOnce(&mut Vec<Stretch>)) -> bool {
        let mut stretches = self.best.0.clone();
        edit(&mut stretches);
        if stretches == self.best.0 {
            return false;
        }
        let run_on = stretches
            .iter()
            .rposition(|stretch| stretch.times > 1)
            .map(|at| [&stretches[..at], &[Stretch { block: stretches[at].block.clone(), times: u128::MAX }]].concat());
        let mut broken = [Some(stretches), run_on].into_iter().flatten().filter_map(|stretches| self.run(stretches));
        let is_plainer = |found: &Stimulus| cost(found) < cost(&self.best);
        broken.find(is_plainer).map(|found| self.best = found).is_some()
    }

    /// The ticks of `stretches` up to the one that breaks the check.
    fn run(&self, stretches: Vec<Stretch>) -> Option<Stimulus> {
        let mut trial = self.start.clone();
        for stretch in stretches.into_iter().take_while(|_| !self.clock.is_over()) {
            match trial.hold(stretch, &[self.subject], STEPS, &self.clock) {
                Held::Throughout => {}
                Held::Partly => return None,
                Held::Breaks(_) => return Some(trial.stimulus),
            }
        }
        None
    }

    fn drop_stretches(&mut self) {
        let mut at = 0;
        while at < self.best.0.len() {
            let dropped = self.attempt(|stretches| _ = stretches.drain(..=at))
                || self.attempt(|stretches| _ = stretches.remove(at));
            at += usize::from(!dropped);
        }
    }

    fn drop_ticks_of_blocks(&mut self) {
        for at in 0..self.best.0.len() {
            let period = |best: &Stimulus| best.0.get(at).map_or(0, |stretch| stretch.block.len());
            for tick in (0..period(&self.best)).rev() {
                if tick < period(&self.best) && !self.clock.is_over() {
                    self.attempt(|stretches| _ = stretches[at].block.remove(tick));
                }
            }
        }
    }

    /// Where the longest stretch counts by an input, another value of that may count faster.
    fn quicken_count(&mut self) {
        let Some(at) = (0..self.best.0.len()).max_by_key(|&at| self.best.0[at].times) else { return };
        for cell in 0..self.best.0[at].block[0].len() {
            for value in self.palette.large_values(cell) {
                let set = |stretch: &mut Stretch| stretch.block.iter_mut().for_each(|inputs| inputs[cell] = value);
                if self.clock.is_over() || self.attempt(|stretches| stretches.get_mut(at).into_iter().for_each(set)) {
                    break;
                }
            }
        }
    }

    /// By bisection.
    fn shorten_stretches(&mut self) {
        for at in 0..self.best.0.len() {
            let mut too_few = 0;
            while let Some(enough) =
                self.best.0.get(at).map(|stretch| stretch.times).filter(|&times| times > too_few + 1)
            {
                let times = too_few + (enough - too_few) / 2;
                if !self.attempt(|stretches| stretches[at].times = times) {
                    too_few = times;
                }
            }
        }
    }

    /// Sets each input to 0 throughout, or else on as many ticks as it can.
    fn rest_inputs(&mut self) {
        let cells = self.best.0.first().map_or(0, |stretch| stretch.block[0].len());
        for cell in 0..cells {
            let rest = |stretch: &mut Stretch| stretch.block.iter_mut().for_each(|inputs| inputs[cell] = 0);
            if !self.clock.is_over() && !self.attempt(|stretches| stretches.iter_mut().for_each(rest)) {
                for at in 0..self.best.0.len() {
                    self.attempt(|stretches| stretches.get_mut(at).into_iter().for_each(rest));
                }
            }
        }
    }
}

/// Fewer ticks are better, then fewer of them written out, and then fewer inputs that are not at rest.
fn cost(stimulus: &Stimulus) -> [u128; 3] {
    let written = stimulus.0.iter().flat_map(|stretch| &stretch.block);
    [stimulus.ticks(), written.clone().count() as u128, written.flatten().filter(|&&cell| cell != 0).count() as u128]
}
