//! The Why3 backend: obligations as WhyML programs, and Why3's answers about them.

pub mod answers;
mod axioms;
mod compact;
mod definitions;
mod file;
mod names;
mod part;
mod process;
mod prove;
mod setup;
mod statement;
mod term;

pub use self::file::File;
pub use self::process::Standby;
pub use self::prove::{Attempt, prove};
