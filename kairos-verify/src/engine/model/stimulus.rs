//! The inputs of a run from start-up, folded so that a run of any length is small.

pub use crate::outcome::Stretch;

/// The cells of all inputs on one tick.
pub type Inputs = Vec<i128>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stimulus(pub Vec<Stretch>);

impl Stimulus {
    pub fn tick_by_tick(ticks: Vec<Inputs>) -> Stimulus {
        Stimulus(vec![Stretch { block: ticks, times: 1 }])
    }

    pub fn ticks(&self) -> u128 {
        let ticks = self.0.iter().map(|stretch| stretch.times.saturating_mul(stretch.block.len() as u128));
        ticks.fold(0, u128::saturating_add)
    }

    /// Goes on with `block`, so many times over.
    pub fn push(&mut self, block: &[Inputs], times: u128) {
        match self.0.last_mut() {
            _ if block.is_empty() || times == 0 => {}
            Some(last) if last.block == block => last.times = last.times.saturating_add(times),
            _ => self.0.push(Stretch { block: block.to_vec(), times }),
        }
    }
}
