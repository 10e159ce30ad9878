//! The inputs worth holding, and for how long.

use std::collections::BTreeSet;

use fastrand::Rng;
use kairos_lang::core::Op;

use crate::engine::engines::simulate::Exploration;
use crate::engine::model::{Inputs, Task};

const MOST_SAMPLES: usize = 2000;
const LARGE_VALUES: usize = 16;

pub struct Palette {
    /// Of each cell of the inputs.
    ranges: Vec<(i128, i128)>,
    /// Inputs that kept the assumptions on some simulated tick.
    samples: Vec<Inputs>,
    /// The magnitudes that the source names, deadlines included.
    constants: Vec<i128>,
}

impl Palette {
    /// All at rest, all at 1, and all at their greatest and at their least.
    const PLAIN: [i128; 4] = [0, 1, i128::MAX, i128::MIN];

    pub fn new(task: &Task, exploration: Option<&Exploration>) -> Palette {
        let unit = task.unit;
        let types = task.node.inputs.iter().map(|&input| &unit[input].ty);
        let constant = |op| match op {
            Op::Const(value) => value.checked_abs(),
            Op::Within(ticks) | Op::During(ticks) => Some(ticks.into()),
            _ => None,
        };
        let constants: BTreeSet<i128> = unit.exprs.iter().filter_map(|expr| constant(expr.op)).chain([1]).collect();
        Palette {
            ranges: types.flat_map(|ty| vec![unit.cell_range(ty); ty.cells()]).collect(),
            samples: exploration.iter().flat_map(|exploration| exploration.inputs()).take(MOST_SAMPLES).collect(),
            constants: constants.into_iter().collect(),
        }
    }

    pub fn plain_choices(&self) -> u64 {
        Self::PLAIN.len() as u64
    }

    /// The plainest inputs come first, since they make the plainest counterexample.
    pub fn plain(&self, choice: u64) -> Option<Inputs> {
        let value = *Self::PLAIN.get(usize::try_from(choice).ok()?)?;
        Some(self.ranges.iter().map(|&(least, greatest)| value.clamp(least, greatest)).collect())
    }

    /// Often the `latest` inputs with a cell or two changed, since those have led this far.
    pub fn inputs(&self, latest: Option<&Inputs>, rng: &mut Rng) -> Inputs {
        let at_rest = vec![0; self.ranges.len()];
        let (base, changes) = match (rng.u8(..8), latest, rng.choice(&self.samples)) {
            (0..=3, Some(latest), _) => (latest, rng.usize(1..=2)),
            (0..=6, _, Some(sample)) => (sample, rng.usize(0..=1)),
            _ => (&at_rest, rng.usize(0..=2)),
        };
        let mut inputs = base.clone();
        for _ in 0..changes.min(inputs.len()) {
            let at = rng.usize(..inputs.len());
            inputs[at] = self.other_value(inputs[at], self.ranges[at], rng);
        }
        inputs
    }

    fn other_value(&self, value: i128, (least, greatest): (i128, i128), rng: &mut Rng) -> i128 {
        let other = match rng.u8(..8) {
            _ if (least, greatest) == (0, 1) => 1 - value,
            _ if greatest - least < 16 => rng.i128(least..=greatest),
            0 => least,
            1 => greatest,
            2 => rng.i128(-1..=1),
            3 => value + rng.i128(-1..=1),
            _ if least < 0 && rng.u8(..4) == 0 => -self.near_a_constant(rng),
            _ => self.near_a_constant(rng),
        };
        other.clamp(least, greatest)
    }

    /// A few values for a cell that is a number, the greatest magnitudes first.
    pub fn large_values(&self, cell: usize) -> Vec<i128> {
        let (least, greatest) = self.ranges[cell];
        let named = self.constants.iter().rev().flat_map(|&constant| [constant, constant - 1, -constant]);
        let values = [greatest, least].into_iter().chain(named);
        values
            .filter(|value| value.unsigned_abs() > 1 && (least..=greatest).contains(value))
            .take(LARGE_VALUES)
            .collect()
    }

    /// How often to run a block before something else happens: briefly, or about as long as some timer.
    pub fn duration(&self, rng: &mut Rng) -> u128 {
        match rng.u8(..8) {
            0..=2 => 1,
            3 => rng.u128(2..=9),
            4 => 1 << rng.u32(4..=33),
            _ => self.near_a_constant(rng).unsigned_abs().max(1) + u128::from(rng.bool()),
        }
    }

    fn near_a_constant(&self, rng: &mut Rng) -> i128 {
        self.constants[rng.usize(..self.constants.len())].saturating_add(rng.i128(-1..=1))
    }
}
