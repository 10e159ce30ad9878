//! Tries to prove, in little time, that premises never hold and that operations on `int` never overflow.
//!
//! Each such question becomes a check of a copy of the node, so that the engines and the kernel can work on it as
//! on any other. The node's own verdicts never hear of it.

use std::time::Duration;

use kairos_lang::core::SiteId;

use super::denial::deny;
use super::overflows::plainly_fitting;
use crate::engine::clock::Clock;
use crate::engine::engines::guess::{Guess, Templates};
use crate::engine::engines::horn::HornLemmas;
use crate::engine::engines::open::{Instances, Open};
use crate::engine::engines::recast::{Form, Loops, Recast};
use crate::engine::engines::simulate::{SharedExploration, Simulate};
use crate::engine::engines::steady::Steady;
use crate::engine::engines::unroll::Unroll;
use crate::engine::engines::{Engine, Reply, Request};
use crate::engine::kernel::{Kernel, Unchecked};
use crate::engine::model::{Automata, Certificate, Owner, PremiseId, Task};
use crate::engine::settings::Settings;
use crate::outcome::Subject;
use crate::tools::ProverError;

/// For each of the costly engines. Most questions that get as far as those have no proof.
const LAST_RESORT: Duration = Duration::from_millis(500);

/// For each engine that looks for a run on which a premise holds.
const QUICK_LOOK: Duration = Duration::from_millis(200);
const LOOP_ITERATIONS: usize = 16;

/// What has been proved never to happen.
#[derive(Default)]
pub struct RuledOut {
    pub premises: Vec<PremiseId>,
    pub overflows: Vec<SiteId>,
}

/// Asks about `premises` and about all of the node's operations on `int`. Without the `proof` of the node, all its
/// checks must be known to hold.
pub fn rule_out(
    kernel: Kernel,
    settings: &Settings,
    premises: &[PremiseId],
    proof: Option<&Certificate>,
    clock: &Clock,
) -> Result<RuledOut, ProverError> {
    let original = kernel.task;
    if premises.is_empty() && original.int_sites.is_empty() {
        return Ok(RuledOut::default());
    }
    let mut unit = original.unit.clone();
    let denials: Vec<(PremiseId, Subject)> =
        premises.iter().filter_map(|&premise| Some((premise, deny(&mut unit, original.id, premise)?))).collect();
    let with_denials = Automata::new(&unit);
    let automata = if denials.is_empty() { original.automata } else { &with_denials };
    let task = Task::new(automata, original.id, original.contracts, &[]).with_int_sites_as_checks();

    let annotated = || Certificate::default().with_depth(settings.induction, original.node);
    let mut best = proof.cloned().unwrap_or_else(annotated);
    let helpful = original.subjects.iter().copied().filter(|&subject| best.claims(subject)).collect();
    best.dropped.extend(denials.iter().map(|denial| Owner::Check(denial.1)));
    let kernel = Kernel { task: &task, ..kernel };
    let proved = if proof.is_some() && task.checks_ints { plainly_fitting(kernel, &best, clock)? } else { Vec::new() };

    let exploration = SharedExploration::default();
    let open = denials.iter().map(|denial| denial.1).collect();
    let mut inquiry = Inquiry { kernel, open, proved, helpful, best, clock: clock.clone() };
    inquiry.drop_the_false(settings, &exploration)?;
    // Inference starts from a certificate that the kernel has checked. Overflows have been held against that one.
    let needs_induction = proof.is_none() || !inquiry.open.is_empty();
    let overflows = task.int_sites.iter().map(|&site| Subject::Safety(site));
    inquiry.open.extend(overflows.filter(|site| !inquiry.proved.contains(site)));
    if needs_induction {
        inquiry.try_induction()?;
    }
    inquiry.pursue(settings, &exploration)?;

    let proved = inquiry.proved;
    Ok(RuledOut {
        premises: denials.iter().filter(|denial| proved.contains(&denial.1)).map(|denial| denial.0).collect(),
        overflows: task.int_sites.iter().copied().filter(|&site| proved.contains(&Subject::Safety(site))).collect(),
    })
}

struct Inquiry<'a> {
    kernel: Kernel<'a>,
    open: Vec<Subject>,
    proved: Vec<Subject>,
    /// The node's own checks that hold. They are proved again where they have to be, since answers may rest on them.
    helpful: Vec<Subject>,
    best: Certificate,
    clock: Clock,
}

impl Inquiry<'_> {
    /// Most premises that a short simulation misses do hold, and to find the run is cheaper than to fail at a proof.
    fn drop_the_false(&mut self, settings: &Settings, exploration: &SharedExploration) -> Result<(), ProverError> {
        let Kernel { task, solvers, .. } = self.kernel;
        self.ask(&mut Simulate::new(task, exploration), &self.clock.clone())?;
        self.ask(&mut Steady::new(task, exploration), &self.clock.at_most(QUICK_LOOK))?;
        self.ask(&mut Unroll::new(task, solvers, LOOP_ITERATIONS, settings.depth), &self.clock.at_most(QUICK_LOOK))
    }

    fn try_induction(&mut self) -> Result<(), ProverError> {
        let mut certificate = self.best.clone();
        certificate.dropped.retain(|owner| owner.subject().is_none_or(|subject| !self.open.contains(&subject)));
        if self.open.is_empty() { Ok(()) } else { self.submit(certificate) }
    }

    /// Cheap methods come first. Guesses are made even where the proof has to do without, since no verdict rests on
    /// them.
    fn pursue(&mut self, settings: &Settings, exploration: &SharedExploration) -> Result<(), ProverError> {
        let Kernel { task, solvers, .. } = self.kernel;
        let clock = &self.clock.clone();
        let guess = |stages: &'static [Templates], instances| Guess::new(task, solvers, exploration, stages, instances);
        self.ask(&mut guess(&[Templates::Simple], Instances::Closed), clock)?;
        let unwound = Form { arrays: self.best.arrays, loops: Loops::Unwound };
        if unwound.suits(task) {
            let inference = Box::new(guess(&[Templates::Simple], Instances::Closed));
            self.ask(&mut Recast::new(self.kernel, unwound, vec![inference]), clock)?;
        }
        if !task.node.instances.is_empty() {
            self.ask(&mut Open::new(task), clock)?;
            self.ask(&mut guess(&[Templates::Simple], Instances::Open), clock)?;
        }
        let has_overflows = self.open.iter().any(|subject| matches!(subject, Subject::Safety(_)));
        let time = if has_overflows { 4 * LAST_RESORT } else { LAST_RESORT };
        self.ask(&mut guess(&[Templates::Conditional], Instances::Open), &clock.at_most(time))?;
        // An `int` that counts for ever would keep the Horn engine busy until its time is over.
        self.open.retain(|subject| matches!(subject, Subject::Ensures(_)));
        if let Some(z3) = settings.tools.horn.as_deref().filter(|_| settings.infer) {
            self.ask(&mut HornLemmas::new(task, solvers, z3), &clock.at_most(LAST_RESORT))?;
        }
        Ok(())
    }

    fn ask(&mut self, engine: &mut dyn Engine, clock: &Clock) -> Result<(), ProverError> {
        while !self.open.is_empty() && !clock.is_over() {
            let lapsed = self.helpful.iter().copied().filter(|&subject| !self.best.claims(subject));
            let request = Request {
                open: self.open.iter().copied().chain(lapsed).collect(),
                shortenable: Vec::new(),
                best: self.best.clone(),
                turn: clock.clone(),
                clock: clock.clone(),
                question: clock.clone(),
            };
            match engine.propose(&request) {
                Ok(Reply::Certificate(certificate)) => self.submit(certificate)?,
                // A false run would only lose a warning, so it is not replayed.
                Ok(Reply::Run(run)) => self.open.retain(|&subject| subject != run.subject),
                // As in the portfolio, an engine that fails is only retired.
                Ok(_) | Err(_) => break,
            }
        }
        Ok(())
    }

    /// Only what the kernel accepts counts as an answer.
    fn submit(&mut self, certificate: Certificate) -> Result<(), ProverError> {
        match self.kernel.check(certificate, &self.clock) {
            Ok(induction) => self.best = induction.certificate().clone(),
            Err(Unchecked::Oversized) => return Ok(()),
            Err(Unchecked::Prover(error)) => return Err(error),
        }
        self.proved.extend(self.open.extract_if(.., |subject| self.best.claims(*subject)));
        Ok(())
    }
}
