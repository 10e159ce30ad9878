//! A certificate: plain data that says how to prove a node. Nothing in it is taken on trust.

use std::collections::{BTreeMap, BTreeSet};

use kairos_lang::core::{Node, SiteId};
use rustc_hash::FxHashSet;

use super::goal::{Lemma, Owner};
use super::layout::Arrays;
use crate::outcome::Subject;

/// The default claims every check, from the node's own annotations and the contracts of its instances.
#[derive(Clone, Debug)]
pub struct Certificate {
    /// What it does not claim. These are neither proved nor assumed.
    pub dropped: FxHashSet<Owner>,
    pub lemmas: Vec<Lemma>,
    /// The paths of the instances whose bodies are read.
    pub opened: BTreeSet<String>,
    /// The control states whose obligations assume their characteristic. Most states can do without, and are
    /// then far cheaper to prove.
    pub characterised: BTreeSet<usize>,
    pub arrays: Arrays,
    /// The loops that are written out, each by the site of its variant and with its number of iterations.
    pub unwound: BTreeMap<SiteId, usize>,
    /// The k of k-induction: a tick may assume the claims of so many ticks before it.
    pub depth: u32,
}

impl Default for Certificate {
    fn default() -> Certificate {
        Certificate {
            dropped: FxHashSet::default(),
            lemmas: Vec::new(),
            opened: BTreeSet::new(),
            characterised: BTreeSet::new(),
            arrays: Arrays::default(),
            unwound: BTreeMap::new(),
            depth: 1,
        }
    }
}

impl Certificate {
    /// The same, by induction over `depth` ticks. Records tie those ticks together, so then every state has them.
    pub fn with_depth(mut self, depth: u32, node: &Node) -> Certificate {
        if depth > 1 {
            self.characterised.extend(0..node.states.len());
        }
        Certificate { depth, ..self }
    }

    pub fn claims(&self, subject: Subject) -> bool {
        !self.dropped.contains(&Owner::Check(subject))
    }

    /// The same, with nothing dropped that a check of the user's may need.
    pub fn for_every_check(&self) -> Certificate {
        let mut certificate = self.clone();
        if certificate.dropped.iter().any(|owner| matches!(owner, Owner::Check(_))) {
            certificate.dropped.retain(|owner| matches!(owner, Owner::Lemma(_) | Owner::Unwinding(_)));
        }
        certificate
    }
}
