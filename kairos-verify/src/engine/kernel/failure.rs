//! Why a goal was not proved. This explains a verdict, and has no part in one.

use std::sync::Arc;

use super::obligation::{Obligations, Origin};
use crate::engine::logic::Valuation;
use crate::engine::model::{Execution, Model, Owner};
use crate::engine::solver::Unanswered;

#[derive(Clone)]
pub struct Failure {
    pub owner: Owner,
    pub cause: Cause,
}

#[derive(Clone)]
pub enum Cause {
    NotInductive(Arc<Cti>),
    Unanswered(Unanswered),
    /// The solver proved the goal, and Why3 did not.
    Unconfirmed(Unanswered),
}

/// A counterexample to induction: values under which an obligation fails. No run is known to reach them.
pub struct Cti {
    pub model: Arc<Model>,
    pub origin: Origin,
    pub execution: Arc<Execution>,
    pub values: Valuation,
}

/// A set of obligations that did not hold, with the owners that were dropped for that.
#[derive(Clone)]
pub struct Setback {
    pub obligations: Arc<Obligations>,
    pub failures: Vec<Failure>,
}

impl Failure {
    pub fn cti(&self) -> Option<&Cti> {
        if let Cause::NotInductive(cti) = &self.cause { Some(cti) } else { None }
    }
}
