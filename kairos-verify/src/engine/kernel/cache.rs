//! Remembers complete proofs under the text of their obligations.

use std::cell::OnceCell;

use kairos_lang::core::Enum;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::obligation::Obligations;
use super::proof::Proof;
use super::smt2;
use super::verdict::Verdicts;
use crate::cache::{Cache, Key};
use crate::engine::model::{Certificate, Task};

#[derive(Serialize, Deserialize)]
struct Entry<S> {
    /// What the report says of the proof.
    summary: S,
    /// The instances whose bodies the proof read, and if there are any, the key of the obligations that hold them.
    opened: Vec<String>,
    bodies: Option<Key>,
}

/// The cache's entry for one node.
pub struct ProofCache<'a> {
    cache: &'a Cache,
    task: &'a Task<'a>,
    /// The settings that a summary depends on.
    options: String,
    /// For the obligations that the node has before inference, with its instances closed.
    key: OnceCell<Option<Key>>,
}

impl<'a> ProofCache<'a> {
    pub fn new(cache: &'a Cache, task: &'a Task<'a>, options: String) -> ProofCache<'a> {
        ProofCache { cache, task, options, key: OnceCell::new() }
    }

    pub fn recall<S: DeserializeOwned>(&self) -> Option<(Verdicts, S)> {
        let entry: Entry<S> = self.cache.get(self.key()?)?;
        let is_current = entry.opened.is_empty() || entry.bodies == Some(self.key_with(&entry.opened)?);
        is_current.then(|| (Verdicts::all_proved(self.task), entry.summary))
    }

    /// It keeps nothing unless every check is proved.
    pub fn remember<S: Serialize>(&self, proof: &Proof, verdicts: &Verdicts, summary: &S) {
        let Some(key) = self.key().filter(|_| verdicts.are_all_proved(self.task)) else { return };
        let opened = proof.induction().obligations().model.opened.clone();
        let bodies = if opened.is_empty() { None } else { self.key_with(&opened) };
        self.cache.put(key, &Entry { summary, opened, bodies });
    }

    /// `None` if the node is too large to have one.
    pub fn key(&self) -> Option<&Key> {
        self.key.get_or_init(|| self.key_with(&[])).as_ref()
    }

    /// The key of the obligations that hold the bodies of these instances.
    pub fn key_with(&self, opened: &[String]) -> Option<Key> {
        let task = self.task;
        let certificate = Certificate { opened: opened.iter().cloned().collect(), ..Certificate::default() };
        let obligations = Obligations::new(task, &certificate).ok()?;
        let enums: String = task.unit.enums.iter().map(declaration).collect();
        Some(Key::of(&[&self.options, &enums, &smt2::fingerprint(task, &obligations)]))
    }
}

/// A fingerprint gives the type of a large array by name, and a summary names variants.
fn declaration(declared: &Enum) -> String {
    let variants: Vec<&str> = declared.variants.iter().map(|variant| variant.text.as_str()).collect();
    format!("{} = {};", declared.name.text, variants.join(" | "))
}
