//! Notices the edits that Cargo misses, because it goes by modification times alone.
//!
//! When a step of the build runs under our eyes, a seal beside its log records that very run and what it read.
//! A step that Cargo finds fresh is believed only while its seal fits. Nothing else can tell from which sources, or
//! from which checkout, an output was made.

use std::collections::BTreeSet;
use std::fs::{self, File, Metadata};
use std::io::ErrorKind;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use kairos_lang::source::fingerprint;

use super::steps::{Inputs, Step};
use crate::cache;
use crate::message::Failure;

/// A larger file is known by its times and its inode, since reading it on every run would be slow.
const READ_BYTES: u64 = 4 << 20;

/// What is known of the steps over the `cargo check`s of one command.
#[derive(Default)]
pub struct Audit {
    /// The logs of the steps that have run, each with its stamp.
    witnessed: BTreeSet<(PathBuf, Option<String>)>,
    /// The logs of the steps that were removed along with the outputs. Where one is back, its step has run.
    removed: BTreeSet<PathBuf>,
}

impl Audit {
    /// Seals the steps that ran, and gives those whose outputs may stem from other sources.
    pub fn doubtful(&mut self, mut steps: Vec<Step>) -> Vec<Step> {
        steps.retain(|step| !self.vouches_for(step));
        steps
    }

    fn vouches_for(&mut self, step: &Step) -> bool {
        let run = (step.log.clone(), cache::stamp(&step.log));
        let seal = step.log.with_extension("kairos-seal");
        if self.removed.remove(&step.log) || step.ran {
            self.witnessed.insert(run);
            // Without a seal, the step is only repeated next time.
            if let Some(digest) = digest(step).filter(|_| !was_disturbed(step)) {
                let _ = fs::write(seal, digest);
            }
            return true;
        }
        self.witnessed.contains(&run) || fs::read_to_string(seal).is_ok_and(|sealed| Some(sealed) == digest(step))
    }

    /// Makes the next `cargo check` repeat the step.
    pub fn discard(&mut self, step: &Step) -> Result<(), Failure> {
        // Another Cargo may be reading the outputs.
        let lock = step.log.ancestors().find_map(|folder| File::open(folder.join(".cargo-lock")).ok());
        lock.iter().for_each(wait_for);
        for output in &step.outputs {
            match fs::remove_file(output) {
                Err(error) if error.kind() != ErrorKind::NotFound => return Err(Failure::cannot_write(output, &error)),
                Ok(()) if *output == step.log => _ = self.removed.insert(step.log.clone()),
                _ => {}
            }
        }
        Ok(())
    }
}

/// Takes the lock on `file` until it is closed. Like Cargo, this goes on where the file system has no locks.
pub fn wait_for(file: &File) {
    let _ = rustix::io::retry_on_intr(|| rustix::fs::flock(file, rustix::fs::FlockOperation::LockExclusive));
}

/// It changes with each run of the step, with the checkout, and with any input.
fn digest(step: &Step) -> Option<String> {
    let Inputs { named, watched } = step.inputs.as_ref()?;
    let mut lines = vec![cache::stamp(&step.log)?, format!("{:?}", step.manifest)];
    lines.extend(named.iter().map(|file| format!("{file:?} {:?}", content(file).or_else(|| status(file)))));
    lines.extend(watched.iter().map(|file| format!("{file:?} {:?}", status(file))));
    Some(fingerprint(lines.join("\n").as_bytes()))
}

fn content(path: &Path) -> Option<String> {
    fs::metadata(path).ok().filter(|file| file.is_file() && file.len() <= READ_BYTES)?;
    Some(fingerprint(&fs::read(path).ok()?))
}

fn status(path: &Path) -> Option<String> {
    Some(format!("{} {:?}", cache::stamp(path)?, changed(&fs::metadata(path).ok()?)))
}

/// The time of the last change of content or status, which cannot be set back.
fn changed(file: &Metadata) -> (i64, i64) {
    (file.ctime(), file.ctime_nsec())
}

/// Whether an input was touched after the step read it, so that it may now hold something else.
fn was_disturbed(step: &Step) -> bool {
    let Ok(log) = fs::metadata(&step.log) else { return true };
    let inputs = step.inputs.iter().flat_map(|inputs| inputs.named.iter().chain(&inputs.watched));
    inputs.filter_map(|file| fs::metadata(file).ok()).any(|file| changed(&file) > (log.mtime(), log.mtime_nsec()))
}
