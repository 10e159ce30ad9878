//! The work that constructions may still do.

use std::cell::Cell;

use super::TooLarge;

/// What is left for a series of constructions. Each starts only if some is, and then keeps to its own limit.
/// Those with timers draw on work of their own, so that trying one never costs a formula its unfolded automaton.
pub struct Allowance {
    pub unfolded: usize,
    pub timed: usize,
}

impl Allowance {
    pub fn new(work: usize) -> Allowance {
        Allowance { unfolded: work, timed: work }
    }
}

/// What is left for one construction.
pub struct Budget {
    left: Cell<usize>,
    spent: Cell<usize>,
}

impl Budget {
    pub fn new(work: usize) -> Budget {
        Budget { left: Cell::new(work), spent: Cell::new(0) }
    }

    pub fn spend(&self, work: usize) -> Result<(), TooLarge> {
        let left = self.left.get();
        self.left.set(left.saturating_sub(work));
        self.spent.set(self.spent.get() + work.min(left));
        if work <= left { Ok(()) } else { Err(TooLarge) }
    }

    pub fn spent(&self) -> usize {
        self.spent.get()
    }

    /// Sets the work that is left, and returns what it was.
    pub fn reset(&self, work: usize) -> usize {
        self.left.replace(work)
    }
}
