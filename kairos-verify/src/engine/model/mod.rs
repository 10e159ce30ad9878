//! One tick of a node as a transition system, with its automata as ghost state.
//!
//! A [`Task`] is lowered to a [`Model`], which holds the tick as [`command`]s. Their symbolic [`Execution`]
//! gives [`event`]s, and a [`System`] holds those with the next value of each register.

mod array;
mod automata;
mod cell;
mod certificate;
pub mod command;
mod cone;
mod contents;
mod contracts;
pub mod event;
mod execute;
mod extent;
mod goal;
mod keys;
mod layout;
mod lower;
mod stimulus;
mod system;
mod task;
mod tick;
pub mod timers;

pub use self::array::Elements;
pub use self::automata::Automata;
pub use self::cell::{Cell, Life, Meaning, control, started};
pub use self::certificate::Certificate;
pub use self::cone::cone;
pub use self::contents::contents;
pub use self::contracts::Contracts;
pub use self::execute::Execution;
pub use self::extent::extents;
pub use self::goal::{Cover, Lemma, Owner, PremiseId, Role};
pub use self::layout::Arrays;
pub use self::lower::{Oversized, Purpose};
pub use self::stimulus::{Inputs, Stimulus, Stretch};
pub use self::system::System;
pub use self::task::Task;
pub use self::tick::{Claim, Model, Step, dispatch};
