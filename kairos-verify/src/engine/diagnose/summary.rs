//! What a report says of a proof besides its verdicts.

use serde::{Deserialize, Serialize};

use crate::engine::model::Cover;

/// The cache keeps it with the proof, so it holds no source positions.
#[derive(Default, Serialize, Deserialize)]
pub struct Summary {
    pub inferred: Vec<String>,
    pub opened: Vec<String>,
    /// The k of k-induction, if that is more than 1.
    pub induction: Option<u32>,
    /// The covers that the proof's hypotheses do not rule out.
    pub possible: Vec<Cover>,
    /// Whether inputs were found that keep the assumptions to the depth of the search.
    pub satisfiable: bool,
    pub goals: usize,
}
