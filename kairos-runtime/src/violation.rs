//! What an assumption monitor reports.

use core::fmt;

/// The `requires` that the inputs broke first. From that tick on, the node's guarantees are not owed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Violation {
    index: u32,
    line: u32,
    name: Option<&'static str>,
    certain: bool,
}

impl Violation {
    #[doc(hidden)]
    #[must_use]
    #[inline]
    pub const fn new(index: u32, line: u32, name: Option<&'static str>, certain: bool) -> Violation {
        Violation { index, line, name, certain }
    }

    /// Which `requires` it is, counted from 1 in source order.
    #[must_use]
    #[inline]
    pub const fn index(self) -> u32 {
        self.index
    }

    /// The line of the clause, in the Rust or `.kairos` file that holds it.
    #[must_use]
    #[inline]
    pub const fn line(self) -> u32 {
        self.line
    }

    /// The name of the clause, if it has one.
    #[must_use]
    #[inline]
    pub const fn name(self) -> Option<&'static str> {
        self.name
    }

    /// Whether the clause is known to be broken. If not, judging it took a number beyond `i128`, and the
    /// monitor can no longer vouch for the inputs.
    #[must_use]
    #[inline]
    pub const fn is_certain(self) -> bool {
        self.certain
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.certain { "the inputs broke " } else { "the inputs are too large to judge " })?;
        match self.name {
            Some(name) => write!(f, "`requires {name}` on line {}", self.line),
            None => write!(f, "`requires` number {} on line {}", self.index, self.line),
        }
    }
}

impl core::error::Error for Violation {}
