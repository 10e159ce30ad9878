//! The inputs of a run from start-up, folded so that a run of any length is small.

/// The cells of all inputs on one tick.
pub type Inputs = Vec<i128>;

/// A block of ticks that runs so many times over.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stretch {
    pub block: Vec<Inputs>,
    pub times: u128,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stimulus(pub Vec<Stretch>);

impl Stimulus {
    pub fn tick_by_tick(ticks: Vec<Inputs>) -> Stimulus {
        Stimulus(vec![Stretch { block: ticks, times: 1 }])
    }
}
