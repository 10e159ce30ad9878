//! Decides the checks of nodes. It is built in layers, and each uses only those below it:
//!
//! | layer | job |
//! |---|---|
//! | [`batch`], [`node`] | The order of the nodes, and the steps for one |
//! | [`diagnose`] | Explanations and warnings |
//! | [`portfolio`] | Which engine runs when |
//! | [`engines`] | Untrusted methods, which propose certificates and runs |
//! | [`kernel`] | Trusted: checks certificates and replays runs |
//! | [`nonlinear`] | Trusted: products of variables as unknowns with linear facts |
//! | [`model`] | One tick as a transition system |
//! | [`solver`] | SMT solvers as child processes |
//! | [`logic`] | Sorted terms |

mod batch;
mod clock;
mod diagnose;
mod engines;
mod export;
#[cfg(fuzzing)]
pub mod fuzzing;
mod kernel;
#[cfg(test)]
mod layers;
mod logic;
mod model;
mod node;
mod nonlinear;
mod parallel;
mod portfolio;
mod settings;
mod solver;

pub use self::batch::verify;
pub use self::export::{Dialect, obligations};
pub use self::settings::Settings;
