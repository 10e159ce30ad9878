//! Products, quotients and remainders of variables, as unknowns with linear facts about them.
//!
//! Each fact is true of all integers, so what holds of the unknowns holds of the real operations. The converse
//! fails: values that break a goal here show nothing until they are [pinned](Abstraction::pinned).

mod abstraction;
mod facts;
mod landmarks;
#[cfg(test)]
mod tests;

pub use self::abstraction::Abstraction;
pub use self::facts::{Division, Pivot, Product};
