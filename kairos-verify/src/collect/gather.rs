//! Cores from a Cargo project: checks it until every step of the build is known to follow today's sources, and sorts
//! its nodes into those to work on and those that are left out.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use kairos_lang::warning::Code;
use rustix::fs::{FlockOperation, flock};
use rustix::io::Errno;

use super::build::{self, Build};
use super::cargo::Check;
use super::crates::{self, Crate};
use super::freshness::{self, Audit};
use super::{Source, files, steps};
use crate::message::{Failure, Message, Severity, quoted};

/// The second `cargo check` is the last, unless a stale crate made the first one fail, or something else is at work.
const ROUNDS: usize = 8;

#[derive(Default)]
pub struct Gathered {
    pub sources: Vec<Source>,
    /// Absent for files.
    pub build: Option<Build>,
    /// The nodes of dependencies, unless they are among the sources.
    pub left_out: Vec<Source>,
    /// What to say of each package that those are in.
    pub omissions: Vec<Message>,
}

/// `target_dir` is the folder that Cargo is expected to build in.
pub fn from_project(check: &Check<'_>, target_dir: &Path, said: &mut Vec<Message>) -> Result<Gathered, Failure> {
    let (crates, host) = std::thread::scope(|scope| {
        let host = scope.spawn(build::host);
        let _turn = take_turn(target_dir, check.audible);
        (fresh_crates(check, said), host.join().expect("asking for the host does not panic"))
    });
    let (taken, mut others): (Vec<Crate>, Vec<Crate>) = crates?.into_iter().partition(|of| of.is_taken);
    others.retain(|of| !check.project.excludes(&of.artifact.package_id));
    others.sort_by(|left, right| left.package().cmp(right.package()));
    let mut omissions: Vec<Message> = others.iter().filter_map(|of| omission(of, check)).collect();
    omissions.dedup();
    let root = check.project.root();
    let mut left_out = crates::into_sources(others, root);
    left_out.retain(|source| !source.unit.nodes.is_empty());
    let build = Build::of(&taken, check.profile, target_dir, &host);
    Ok(Gathered { sources: crates::into_sources(taken, root), build: Some(build), left_out, omissions })
}

/// Keeps the command of another checkout from replacing the outputs between Cargo's report and our reading them.
fn take_turn(target_dir: &Path, audible: bool) -> Option<File> {
    let folder = File::open(target_dir).ok()?;
    if flock(&folder, FlockOperation::NonBlockingLockExclusive) == Err(Errno::WOULDBLOCK) {
        if audible {
            let _ =
                writeln!(io::stderr(), "{:>12} waiting for another `cargo kairos` in the target folder", "Blocking");
        }
        freshness::wait_for(&folder);
    }
    Some(folder)
}

fn fresh_crates(check: &Check<'_>, said: &mut Vec<Message>) -> Result<Vec<Crate>, Failure> {
    let root = check.project.root();
    let mut audit = Audit::default();
    let mut first_markers = None;
    for _ in 0..ROUNDS {
        let checked = check.run()?;
        let crates = if checked.errors.is_empty() { crates::read(check, &checked)? } else { Vec::new() };
        let mut doubtful = audit.doubtful(steps::of(&checked, root));
        let is_edited = |of: &&Crate| of.is_taken && of.units().any(|unit| !files::edited_files(unit, root).is_empty());
        doubtful.extend(crates.iter().filter(is_edited).filter_map(|of| steps::compilation(&of.artifact, root)));
        if !doubtful.is_empty() {
            doubtful.iter().try_for_each(|step| audit.discard(step))?;
            first_markers.get_or_insert_with(|| markers(&crates));
            continue;
        }
        if !checked.errors.is_empty() {
            return Err(checked.errors.into());
        }
        if first_markers.is_some_and(|first| first != markers(&crates)) {
            let text = "the target folder held a build of other sources, which Cargo took for fresh";
            let help = "it was checked again for this run, but other builds may be stale: run `cargo clean`, and \
                        give each checkout a target folder of its own";
            said.push(Message::warning(Code::Stale, text).help(help));
        }
        return Ok(crates);
    }
    let error = Message::error("the sources or the target folder kept changing while Cargo was checking them");
    Err(error.help("run this again, or give it a `--target-dir` of its own").into())
}

fn markers(crates: &[Crate]) -> BTreeSet<String> {
    crates.iter().flat_map(|of| &of.invocations).map(|invocation| invocation.marker.clone()).collect()
}

/// That the nodes of a dependency are left out. Where `--package` did that, it is no more than a note.
fn omission(dependency: &Crate, check: &Check<'_>) -> Option<Message> {
    let nodes = dependency.units().flat_map(|unit| &unit.nodes);
    let nodes = nodes.filter(|node| !node.options.allows.contains(&Code::NotVerified));
    let names: BTreeSet<&str> = nodes.map(|node| node.name.text.as_str()).collect();
    let which = match names.len() {
        0 if dependency.invocations.iter().all(|invocation| invocation.unit.is_ok()) => return None,
        0 => "the nodes".to_owned(),
        _ => quoted(names),
    };
    let text = format!("this run leaves out {which} of the dependency `{}`", dependency.package());
    let message = if check.project.passes_over(&dependency.artifact.package_id) {
        Message::new(Severity::Note, text)
    } else {
        Message::warning(Code::NotVerified, text)
    };
    Some(message.help(
        "add `--dependencies`, or `dependencies = true` under `[package.metadata.kairos]`, to take its nodes as \
         this build configures them",
    ))
}
