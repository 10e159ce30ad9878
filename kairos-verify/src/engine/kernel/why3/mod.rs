//! The Why3 backend: has Why3 prove obligations, and splits those that it cannot prove whole.

pub mod answers;
mod file;
mod names;
mod process;
mod term;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use self::file::File;
use super::base::Kernel;
use super::obligation::{Obligation, Obligations, Origin};
use crate::engine::clock::Clock;
use crate::engine::model::command::{self, Block, Command};
use crate::engine::model::{Owner, Role};
use crate::engine::parallel;
use crate::tools::{ProverError, Tool};

/// Why3's time goes with the length of the text, so states share a module, and with it their common parts.
const MOST_STATES_A_MODULE: usize = 10;
/// Why3 keeps all the modules of a file in memory.
const MOST_MODULES_A_FILE: usize = 10;
/// How many parts a failed one is split into.
const PIECES: usize = 6;

/// The goals that some owners have in an obligation.
struct Part {
    obligation: Arc<Obligation>,
    owners: Vec<Owner>,
}

/// The owners with a goal that Why3 does not prove, and how many goals it was given.
pub fn prove(
    kernel: &Kernel,
    why3: &Tool,
    all: &Obligations,
    clock: &Clock,
) -> Result<(Vec<Owner>, usize), ProverError> {
    let states = all.model.steps.len();
    let groups = all.grouped(states.div_ceil(kernel.jobs.min(states.div_ceil(3))).min(MOST_STATES_A_MODULE));
    let whole = |obligation: Obligation| {
        let mut seen = FxHashSet::default();
        let owners = command::owners(&obligation.block).into_iter().filter(|&owner| seen.insert(owner)).collect();
        Part { obligation: Arc::new(obligation), owners }
    };
    let (mut parts, mut unproved, mut goals): (Vec<Part>, _, _) =
        (groups.into_iter().map(whole).collect(), Vec::new(), 0);
    // What fails is split: first by state, and then by owner.
    while !parts.is_empty() {
        parts.retain(|part| !part.owners.is_empty());
        goals += parts.len();
        let valid = ask(kernel, why3, all, &parts, &clock.share(2))?;
        for (part, _) in std::mem::take(&mut parts).into_iter().zip(valid).filter(|(_, valid)| !valid) {
            match &part.obligation.origin {
                _ if clock.is_over() => unproved.extend(part.owners),
                Origin::States(states) if states.len() > 1 => {
                    parts.extend(states.clone().map(|state| whole(all.ticks(state..state + 1))))
                }
                _ if part.owners.len() == 1 => unproved.extend(part.owners),
                _ => {
                    let pieces = part.owners.chunks(part.owners.len().div_ceil(PIECES));
                    parts.extend(
                        pieces.map(|owners| Part { obligation: part.obligation.clone(), owners: owners.to_vec() }),
                    );
                }
            }
        }
    }
    Ok((unproved, goals))
}

/// `block`, with the goals of other owners taken as proved. Loops keep their annotations.
fn goals_of(owners: &FxHashSet<Owner>, block: &[Command]) -> Block {
    let keep = |command: &Command| match command {
        Command::State(Role::Check(other), _) if !owners.contains(other) => None,
        Command::State(Role::Assert(other), term) if !owners.contains(other) => {
            Some(Command::State(Role::Assume, *term))
        }
        Command::If(condition, then, otherwise) => {
            Some(Command::If(*condition, goals_of(owners, then), goals_of(owners, otherwise)))
        }
        Command::While(repeat) => {
            Some(Command::While(command::Loop { body: goals_of(owners, &repeat.body), ..repeat.clone() }))
        }
        _ => Some(command.clone()),
    };
    block.iter().filter_map(keep).collect()
}

/// Whether each part is valid.
fn ask(
    kernel: &Kernel,
    why3: &Tool,
    all: &Obligations,
    list: &[Part],
    clock: &Clock,
) -> Result<Vec<bool>, ProverError> {
    let files: Vec<&[Part]> = list.chunks(list.len().div_ceil(kernel.jobs).clamp(1, MOST_MODULES_A_FILE)).collect();
    let valid = parallel::try_map(&files, kernel.jobs, |parts| {
        let mut file = File::for_proving();
        for Part { obligation, owners } in *parts {
            if clock.is_over() {
                return Ok(vec![false; parts.len()]);
            }
            let block = goals_of(&owners.iter().copied().collect(), &obligation.block);
            file.add(kernel.task, &all.model, &Obligation { origin: obligation.origin.clone(), block });
        }
        process::run(kernel.solvers.tools, why3, &file, clock)
    })?;
    Ok(valid.concat())
}
