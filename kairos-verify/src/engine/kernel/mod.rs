//! The trusted kernel. It checks certificates and replays runs, and nothing else can prove or refute a check.
//!
//! [`Kernel::check`] turns a certificate into an [`Induction`], and [`Kernel::confirm`] that into a `Proof`.
//! [`Kernel::replay`] turns a run into a [`Refutation`]. [`Verdicts`] are made from those two alone.

mod base;
mod cache;
mod discharge;
mod failure;
mod goals;
mod induction;
mod obligation;
mod patience;
mod proof;
mod record;
mod replay;
mod screen;
pub mod smt2;
#[cfg(test)]
mod tests;
mod verdict;
pub mod why3;

pub use self::base::{Kernel, Unchecked};
pub use self::cache::ProofCache;
pub use self::failure::{Cause, Cti, Failure, Setback};
pub use self::goals::{load, tactic_for};
pub use self::induction::Induction;
pub use self::obligation::{Obligations, Origin};
pub use self::replay::Refutation;
pub use self::screen::groups;
pub use self::verdict::Verdicts;
