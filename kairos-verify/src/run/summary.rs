//! How a run went.

use std::fmt;

#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    /// The ticks that completed.
    pub ticks: u128,
    /// How many promises that were owed broke, a fault included.
    pub broken: usize,
    /// Whether the run ended before the trace did.
    pub(super) cut_short: bool,
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let start = if self.cut_short { "stopped after" } else { "ran" };
        write!(f, "{start} {} tick{}: ", self.ticks, if self.ticks == 1 { "" } else { "s" })?;
        match self.broken {
            0 => write!(f, "nothing broke"),
            1 => write!(f, "1 failure"),
            broken => write!(f, "{broken} failures"),
        }
    }
}
