//! The obligations of some nodes as one file, for a reader or for another prover.

use kairos_lang::core::{NodeId, Unit};

use super::batch::{Batch, verify_batches};
use super::kernel::{Obligations, smt2, why3};
use super::model::Certificate;
use super::settings::Settings;
use crate::tools::ProverError;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    WhyMl,
    Smt2,
}

/// The obligations of the chosen nodes and all that they contain. With `settings`, they hold the invariants
/// that inference finds and the instances that must be opened. Without, their induction is over `depth` ticks.
pub fn obligations(
    work: &[(&Unit, Vec<NodeId>)],
    dialect: Dialect,
    settings: Option<&Settings>,
    depth: u32,
) -> Result<String, ProverError> {
    let batches = match settings {
        Some(settings) => verify_batches(work, &Settings { cache: None, ..settings.clone() }, &|_, _| {})?,
        None => work.iter().map(Batch::new).collect(),
    };
    let mut whyml = why3::File::for_reading();
    let mut script = smt2::HEADER.to_owned();
    for mut batch in batches {
        for node in batch.nodes.clone() {
            let task = batch.task(node);
            // Every check is in the file, so that it holds as a whole exactly if the nodes are right.
            let certificate = match batch.done.iter().find(|verified| verified.outcome.node == node) {
                Some(verified) => verified.certificate.for_every_check(),
                None => Certificate {
                    characterised: (0..task.node.states.len()).collect(),
                    depth,
                    ..Certificate::default()
                },
            };
            let too_large =
                |_| ProverError::of(&format!("`{}`", task.node.name.text), "is too large to write its obligations out");
            let obligations = Obligations::new(&task, &certificate).map_err(too_large)?;
            match dialect {
                Dialect::WhyMl => obligations.list().iter().for_each(|one| whyml.add(&task, &obligations.model, one)),
                Dialect::Smt2 => script += &smt2::script(&task, &obligations),
            }
            if settings.is_none() {
                let subjects = task.subjects;
                batch.contracts.record(node, subjects.into_iter().map(|subject| (subject, true)));
            }
        }
    }
    Ok(if dialect == Dialect::WhyMl { whyml.text } else { script })
}
