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
}
