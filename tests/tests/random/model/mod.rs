//! What a generated program means, worked out from the language's rules alone: no core, and no automaton.

pub mod evaluate;
pub mod explore;
pub mod temporal;
pub mod tick;
