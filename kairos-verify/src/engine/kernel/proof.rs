//! A proof: an induction that the chosen backend has accepted.

use super::base::{Kernel, Unchecked};
use super::failure::{Cause, Failure, Setback};
use super::induction::Induction;
use super::why3;
use crate::engine::clock::Clock;

/// Only the kernel can make one.
pub struct Proof(Induction);

impl Proof {
    pub fn induction(&self) -> &Induction {
        &self.0
    }
}

impl Kernel<'_> {
    /// With the Why3 backend, the solver has only found out what to ask: Why3 has to prove it. What it does
    /// not prove is dropped, and the rest is checked again.
    pub fn confirm(&self, mut induction: Induction, clock: &Clock) -> Result<Proof, Unchecked> {
        let Some(tool) = &self.solvers.tools.why3 else { return Ok(Proof(induction)) };
        loop {
            let (unproved, goals) = why3::prove(self, tool, induction.obligations(), clock)?;
            if unproved.is_empty() {
                induction.queries = goals;
                return Ok(Proof(induction));
            }
            let mut certificate = induction.certificate().clone();
            certificate.dropped.extend(&unproved);
            let failures = unproved.into_iter().map(|owner| Failure { owner, cause: Cause::Unconfirmed }).collect();
            let setback = Setback { obligations: induction.obligations().clone(), failures };
            let earlier = [induction.setbacks, vec![setback]].concat();
            induction = self.check(certificate, clock)?;
            induction.setbacks.splice(..0, earlier);
        }
    }
}
