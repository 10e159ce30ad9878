//! Remembers complete proofs under the text of their obligations.

use std::cell::LazyCell;

use serde::{Deserialize, Serialize};

use super::{Attempt, Context};
use crate::cache::Key;
use crate::engine::command::Cover;
use crate::engine::infer::as_source;
use crate::engine::job::Job;
use crate::engine::model::Plan;
use crate::engine::obligation::Obligations;
use crate::engine::smt2;

/// What a report says of a proof besides its verdicts. It holds no source positions.
#[derive(Default, Serialize, Deserialize)]
pub struct Summary {
    pub inferred: Vec<String>,
    pub opened: Vec<String>,
    /// Absent if nothing was proved.
    pub possible: Option<Vec<Cover>>,
    /// Whether inputs were found that keep the assumptions to the depth of the search.
    pub satisfiable: bool,
    pub goals: usize,
}

impl Summary {
    pub fn of(job: &Job, attempt: &Attempt, satisfiable: bool) -> Summary {
        Summary {
            inferred: as_source(job, &attempt.obligations.model),
            opened: attempt.obligations.model.opened.clone(),
            possible: Some(attempt.possible.iter().copied().collect()),
            satisfiable,
            goals: attempt.queries,
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Entry<S> {
    summary: S,
    /// If the proof read the bodies of instances, the key of the obligations that hold them.
    bodies: Option<Key>,
}

pub struct Memory<'a> {
    context: &'a Context<'a>,
    /// For the obligations that the node has before inference, with its instances closed.
    key: LazyCell<Option<Key>, Box<dyn FnOnce() -> Option<Key> + 'a>>,
}

impl<'a> Memory<'a> {
    pub fn new(context: &'a Context<'a>) -> Memory<'a> {
        Memory { context, key: LazyCell::new(Box::new(|| key(context, &[]))) }
    }

    pub fn recall(&self) -> Option<Summary> {
        let entry: Entry<Summary> = self.context.settings.cache.as_ref()?.get(self.key.as_ref()?)?;
        (entry.bodies == self.bodies(&entry.summary)?).then_some(entry.summary)
    }

    pub fn remember(&self, summary: &Summary) -> Option<()> {
        self.context
            .settings
            .cache
            .as_ref()?
            .put(self.key.as_ref()?, &Entry { summary, bodies: self.bodies(summary)? });
        Some(())
    }

    fn bodies(&self, summary: &Summary) -> Option<Option<Key>> {
        if summary.opened.is_empty() { Some(None) } else { key(self.context, &summary.opened).map(Some) }
    }
}

fn key(context: &Context, opened: &[String]) -> Option<Key> {
    let (job, settings) = (context.job, context.settings);
    let obligations =
        Obligations::new(job, &Plan { opened: opened.iter().cloned().collect(), ..Plan::default() }.all_plain(job))
            .ok()?;
    let variants = job.unit.enums.iter().flat_map(|declared| &declared.variants).map(|variant| variant.text.as_str());
    let options = format!("{} {} {:?}", settings.infer, settings.depth, variants.collect::<Vec<_>>());
    Some(Key::of(&[&options, &smt2::fingerprint(job, &obligations)]))
}
