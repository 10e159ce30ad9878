//! Finds the provers on this system, and says how to get the missing ones.

use std::path::PathBuf;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Prover {
    Z3,
    Cvc5,
}

#[derive(Clone, Debug)]
pub struct Tool {
    pub name: &'static str,
    pub path: PathBuf,
    pub version: String,
}

/// The programs that one run proves with.
#[derive(Clone, Debug)]
pub struct Toolchain {
    pub prover: Prover,
    /// The program of `prover`.
    pub solver: Tool,
    /// Present exactly when the backend is `why3`.
    pub why3: Option<Tool>,
    /// z3, if it is installed, whichever `prover` is. Inference uses its Horn-clause engine.
    pub horn: Option<PathBuf>,
}

/// A prover is missing, crashed or answered nonsense.
#[derive(Clone, Debug)]
pub struct ProverError {
    pub message: String,
    pub help: String,
}
