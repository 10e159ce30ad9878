//! Why a tick could not finish.

use core::fmt;
use core::num::NonZeroU32;

/// An operation that had no result, such as an overflowing sum.
///
/// A verified node faults only after its inputs have broken a `requires`, or when an `int` outgrows `i64`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fault(
    /// The line above the kind, so that raising a fault loads one register.
    NonZeroU32,
);

/// What went wrong in a [`Fault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FaultKind {
    /// A result did not fit its type.
    Overflow = 1,
    /// The right operand of `/` or `%` was zero.
    DivisionByZero,
    /// A value did not fit the type after `as`.
    LossyCast,
    /// An index lay outside its array.
    IndexOutOfBounds,
    /// The lower bound of a `clamp` lay above the upper one.
    CrossedBounds,
}

const KIND_BITS: u32 = 3;

impl Fault {
    #[doc(hidden)]
    #[must_use]
    #[inline]
    pub const fn new(kind: FaultKind, line: u32) -> Fault {
        match NonZeroU32::new(line << KIND_BITS | kind as u32) {
            Some(bits) => Fault(bits),
            None => Fault(NonZeroU32::MIN),
        }
    }

    /// What went wrong.
    #[must_use]
    #[inline]
    pub const fn kind(self) -> FaultKind {
        match self.0.get() % (1 << KIND_BITS) {
            1 => FaultKind::Overflow,
            2 => FaultKind::DivisionByZero,
            3 => FaultKind::LossyCast,
            4 => FaultKind::IndexOutOfBounds,
            _ => FaultKind::CrossedBounds,
        }
    }

    /// The line of the operation, in the Rust or `.kairos` file that holds it.
    #[must_use]
    #[inline]
    pub const fn line(self) -> u32 {
        self.0.get() >> KIND_BITS
    }
}

impl fmt::Debug for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Fault").field("kind", &self.kind()).field("line", &self.line()).finish()
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} on line {}", self.kind(), self.line())
    }
}

impl fmt::Display for FaultKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            FaultKind::Overflow => "overflow",
            FaultKind::DivisionByZero => "division by zero",
            FaultKind::LossyCast => "lossy cast",
            FaultKind::IndexOutOfBounds => "index out of bounds",
            FaultKind::CrossedBounds => "clamp with crossed bounds",
        })
    }
}

impl core::error::Error for Fault {}
