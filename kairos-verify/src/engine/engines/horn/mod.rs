//! Spacer, z3's engine for Horn clauses, as a source of invariants and of counterexamples.

mod clauses;
mod lemmas;
pub mod model;
pub mod runs;
mod spacer;

pub use self::lemmas::HornLemmas;
pub use self::runs::HornRuns;
