//! The examples, the pattern library and the tutorial, through the real command and the real provers.

mod breaks;
mod example;
mod manual;
mod mutants;
mod mutation;
mod proofs;
mod simulation;
