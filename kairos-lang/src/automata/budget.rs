//! The work that one construction may still do.

use std::cell::Cell;

use super::TooLarge;

pub struct Budget(Cell<usize>);

impl Budget {
    pub fn new(work: usize) -> Budget {
        Budget(Cell::new(work))
    }

    pub fn spend(&self, work: usize) -> Result<(), TooLarge> {
        let left = self.0.get().checked_sub(work);
        self.0.set(left.unwrap_or(0));
        left.map(drop).ok_or(TooLarge)
    }

    /// Sets the work that is left, and returns what it was.
    pub fn reset(&self, work: usize) -> usize {
        self.0.replace(work)
    }
}
