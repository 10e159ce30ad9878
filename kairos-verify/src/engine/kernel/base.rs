//! What the kernel works with. The other files of this folder each add one of its operations.

use crate::engine::model::{Oversized, Task};
use crate::engine::solver::Solvers;
use crate::tools::ProverError;

#[derive(Clone, Copy)]
pub struct Kernel<'a> {
    pub task: &'a Task<'a>,
    pub solvers: &'a Solvers<'a>,
    /// How many provers it may keep busy.
    pub jobs: usize,
    /// No counterexample up to this length is folded.
    pub depth: usize,
}

/// Why a certificate could not be checked at all.
#[derive(Debug)]
pub enum Unchecked {
    Oversized,
    Prover(ProverError),
}

impl From<Oversized> for Unchecked {
    fn from(Oversized: Oversized) -> Unchecked {
        Unchecked::Oversized
    }
}

impl From<ProverError> for Unchecked {
    fn from(error: ProverError) -> Unchecked {
        Unchecked::Prover(error)
    }
}
