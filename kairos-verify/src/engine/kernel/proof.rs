//! A proof: an induction that the chosen backend has accepted.

use super::base::{Kernel, Unchecked};
use super::failure::Setback;
use super::induction::Induction;
use super::screen::processes;
use super::why3::{self, Standby};
use crate::engine::clock::Clock;

/// Only the kernel can make one.
pub struct Proof(Induction);

impl Proof {
    pub fn induction(&self) -> &Induction {
        &self.0
    }
}

impl Kernel<'_> {
    /// Starts Why3, if that is the backend, so that it is ready by the time of [`Kernel::confirm`].
    pub fn standby(&self) -> Standby {
        Standby::start(self.solvers.tools, processes(self.task.node.states.len(), self.jobs))
    }

    /// With the Why3 backend, the solver has only found out what to ask: Why3 has to prove it. What it does
    /// not prove is dropped, and the rest is checked again.
    pub fn confirm(&self, mut induction: Induction, standby: &Standby, clock: &Clock) -> Result<Proof, Unchecked> {
        if self.solvers.tools.why3.is_none() {
            return Ok(Proof(induction));
        }
        loop {
            let why3::Attempt { unproved, goals } = why3::prove(self, standby, induction.obligations(), clock)?;
            if unproved.is_empty() {
                induction.queries = goals;
                return Ok(Proof(induction));
            }
            let mut certificate = induction.certificate().clone();
            certificate.dropped.extend(unproved.iter().map(|failure| failure.owner));
            let setback = Setback { obligations: induction.obligations().clone(), failures: unproved };
            let earlier = [induction.setbacks, vec![setback]].concat();
            induction = self.check(certificate, clock)?;
            induction.setbacks.splice(..0, earlier);
        }
    }
}
