//! Child processes that are talked to line by line, and that never outlive this one.

use std::io;
use std::process::Command;
use std::time::Instant;

/// Dropping it kills the process and all that it started.
pub struct Child;

pub enum Line {
    /// Without its line end.
    Text(String),
    TimedOut,
    /// The process closed its output.
    Closed,
}

/// Kills a child from another thread.
#[derive(Clone)]
pub struct Killer;

impl Killer {
    pub fn kill(&self) {
        todo!()
    }
}

impl Child {
    pub fn spawn(_command: Command) -> io::Result<Child> {
        todo!()
    }

    /// Queues `text` for the child's input. It never blocks.
    pub fn send(&mut self, _text: String) {
        todo!()
    }

    pub fn read_line(&mut self, _deadline: Instant) -> Line {
        todo!()
    }

    pub fn killer(&self) -> Killer {
        todo!()
    }

    /// After [`Line::Closed`]: the exit code, if it ended by itself, and the end of its error output.
    pub fn finish(&mut self) -> (Option<i32>, String) {
        todo!()
    }
}
