//! The only place where a check becomes proved or refuted.

use rustc_hash::FxHashMap;

use super::proof::Proof;
use super::replay::Refutation;
use crate::engine::model::Task;
use crate::outcome::{Finding, Subject, Verdict};

/// The findings for those checks of a node that are decided.
#[derive(Default)]
pub struct Verdicts {
    findings: FxHashMap<Subject, Finding>,
    /// A check that the proof claims and that a run breaks. Then the prover or this verifier is unsound, and
    /// no part of that proof counts.
    pub contradicted: Option<Subject>,
}

impl Verdicts {
    pub fn new(task: &Task, proof: &Proof, refutations: &[Refutation]) -> Verdicts {
        let certificate = proof.induction().certificate();
        let contradicted =
            refutations.iter().map(Refutation::subject).filter(|&subject| certificate.claims(subject)).min();
        let proved = task.subjects.iter().filter(|&&subject| contradicted.is_none() && certificate.claims(subject));
        let mut findings: FxHashMap<Subject, Finding> = proved.map(|&subject| (subject, Finding::Proved)).collect();
        for refutation in refutations {
            findings.insert(refutation.subject(), Finding::Refuted(refutation.counterexample().clone()));
        }
        Verdicts { findings, contradicted }
    }

    /// For a node whose proof the cache holds.
    pub(super) fn all_proved(task: &Task) -> Verdicts {
        let findings = task.subjects.iter().map(|&subject| (subject, Finding::Proved)).collect();
        Verdicts { findings, contradicted: None }
    }

    pub fn of(&self, subject: Subject) -> Option<&Finding> {
        self.findings.get(&subject)
    }

    pub fn are_all_proved(&self, task: &Task) -> bool {
        task.subjects
            .iter()
            .all(|&subject| self.of(subject).is_some_and(|finding| finding.verdict() == Verdict::Proved))
    }
}
