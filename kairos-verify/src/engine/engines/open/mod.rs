//! Opens the instances: where their contracts are too weak, a proof may read their bodies.

use std::collections::BTreeSet;

use kairos_lang::core::{Instance, NodeId, Unit};

use super::engine::{Engine, Reply, Request};
use crate::engine::model::{Certificate, Owner, Task};
use crate::tools::ProverError;

/// Whether a proof knows only the contracts of the instances, or their bodies too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Instances {
    Closed,
    Open,
}

pub struct Open<'a> {
    task: &'a Task<'a>,
    is_done: bool,
}

impl<'a> Open<'a> {
    pub fn new(task: &'a Task<'a>) -> Open<'a> {
        Open { task, is_done: false }
    }
}

impl Engine for Open<'_> {
    fn name(&self) -> &'static str {
        "opening the instances"
    }

    fn propose(&mut self, request: &Request) -> Result<Reply, ProverError> {
        if std::mem::replace(&mut self.is_done, true) {
            return Ok(Reply::Exhausted);
        }
        Ok(Reply::Certificate(with_open_checks(self.task, request, Instances::Open)))
    }
}

/// The best certificate so far, changed to claim the open checks too. Engines add their lemmas to this.
pub fn with_open_checks(task: &Task, request: &Request, instances: Instances) -> Certificate {
    let is_hopeless = |owner: &Owner| owner.subject().is_some_and(|subject| !request.open.contains(&subject));
    let opened = match instances {
        Instances::Closed => request.best.opened.clone(),
        Instances::Open => paths(task.unit, task.id, ""),
    };
    Certificate {
        dropped: request.best.dropped.iter().copied().filter(is_hopeless).collect(),
        opened,
        // Most were only tried because a goal failed. The kernel adds again those that are still needed.
        characterised: BTreeSet::new(),
        ..request.best.clone()
    }
    .with_depth(request.best.depth, task.node)
}

/// The paths of the instances in `node`, at any depth.
fn paths(unit: &Unit, node: NodeId, prefix: &str) -> BTreeSet<String> {
    let subtree = |instance: &Instance| {
        let path = format!("{prefix}{}", instance.name.text);
        paths(unit, instance.node, &format!("{path}.")).into_iter().chain([path])
    };
    unit[node].instances.iter().flat_map(subtree).collect()
}
