//! The Why3 backend. It uses a private configuration, and expects one answer for each goal, in order.

pub mod answers;
mod file;
mod names;
mod term;

use std::process::Command as Program;
use std::sync::Arc;
use std::time::Instant;
use std::{fs, io};

use rustc_hash::FxHashSet;

use self::answers::Answer;
pub use self::file::File;
use super::clock::Clock;
use super::command::{self, Block, Command, Owner, Role};
use super::obligation::{Obligation, Obligations, Origin};
use super::parallel;
use super::proof::Context;
use crate::process::{Child, Line, Scratch};
use crate::tools::{Prover, ProverError, Tool};

/// Why3's time goes with the length of the text, so states share a module, and with it their common parts.
const MOST_STATES_A_MODULE: usize = 10;
/// Why3 keeps all the modules of a file in memory.
const MOST_MODULES_A_FILE: usize = 10;
/// How many parts a failed one is split into.
const PIECES: usize = 6;
const LONGEST_OUTPUT: usize = 64 << 20;

/// The goals that some owners have in an obligation.
struct Part {
    obligation: Arc<Obligation>,
    owners: Vec<Owner>,
}

/// The owners with a goal that Why3 does not prove, and how many goals it was given.
pub fn prove(
    context: &Context,
    why3: &Tool,
    all: &Obligations,
    clock: &Clock,
) -> Result<(Vec<Owner>, usize), ProverError> {
    let states = all.model.steps.len();
    let groups = all.grouped(states.div_ceil(context.jobs.min(states.div_ceil(3))).min(MOST_STATES_A_MODULE));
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
        let valid = ask(context, why3, all, &parts, &clock.share(2))?;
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
    context: &Context,
    why3: &Tool,
    all: &Obligations,
    list: &[Part],
    clock: &Clock,
) -> Result<Vec<bool>, ProverError> {
    let files: Vec<&[Part]> = list.chunks(list.len().div_ceil(context.jobs).clamp(1, MOST_MODULES_A_FILE)).collect();
    let valid = parallel::try_map(&files, context.jobs, |parts| {
        let mut file = File::for_proving();
        for Part { obligation, owners } in *parts {
            if clock.is_over() {
                return Ok(vec![false; parts.len()]);
            }
            let block = goals_of(&owners.iter().copied().collect(), &obligation.block);
            file.add(context.job, &all.model, &Obligation { origin: obligation.origin.clone(), block });
        }
        run(context, why3, &file, clock)
    })?;
    Ok(valid.concat())
}

fn run(context: &Context, why3: &Tool, file: &File, clock: &Clock) -> Result<Vec<bool>, ProverError> {
    let (_folder, mut child) = start(context, why3, file, clock)
        .map_err(|error| ProverError::of("why3", &format!("cannot be started: {error}")))?;
    let (deadline, mut output) = (Instant::now() + clock.left(), String::new());
    let ended = loop {
        match child.read_line(deadline) {
            Line::Text(_) if output.len() > LONGEST_OUTPUT => return Err(ProverError::nonsense("why3", &output)),
            Line::Text(line) => output = output + &line + "\n",
            Line::Closed => break Some(child.finish()),
            Line::TimedOut => break None,
        }
    };
    let answers = answers::read(&output)
        .filter(|answers| answers.iter().map(|answer| &answer.0).eq(file.goals.iter().take(answers.len())));
    let mut valid = Vec::new();
    for (_, answer) in answers.ok_or_else(|| ProverError::nonsense("why3", &output))? {
        if let Answer::Failure(what) = answer {
            return Err(ProverError::nonsense(&format!("{}, run by why3,", context.settings.tools.solver.name), &what));
        }
        valid.push(answer == Answer::Valid);
    }
    // Why3 exits with 2 if a goal is not proved.
    let expected = if valid.iter().all(|&valid| valid) { 0 } else { 2 };
    if let Some(ended) = ended.filter(|ended| valid.len() < file.goals.len() || ended.0 != Some(expected)) {
        return Err(ProverError::ended("why3", ended));
    }
    valid.resize(file.goals.len(), false);
    Ok(valid)
}

fn start(context: &Context, why3: &Tool, file: &File, clock: &Clock) -> io::Result<(Scratch, Child)> {
    let (folder, tools) = (Scratch::new()?, &context.settings.tools);
    let arguments = tools.prover.arguments().join(" ");
    let limit_and_file = match tools.prover {
        // Without the `--`, z3 takes a path with a `=` in it for a parameter.
        Prover::Z3 => "-T:%t -- %f",
        Prover::Cvc5 => "--tlimit=%t000 %f",
    };
    // The path is quoted for Why3's splitting of commands and its `%` marks, and then for its configuration.
    let solver = tools.solver.path.to_string_lossy().replace('%', "%%").replace('\'', r"'\''");
    let command = format!("'{solver}' {arguments} {limit_and_file}").replace('\\', r"\\").replace('"', "\\\"");
    let configuration = format!(
        "[main]\nmagic = 14\n\n[prover]\nname = \"Kairos\"\nversion = \"1\"\ndriver = \"./solver.drv\"\ncommand = \"{command}\"\n"
    );
    for (name, text) in
        [("why3.conf", configuration.as_str()), ("solver.drv", include_str!("solver.drv")), ("goals.mlw", &file.text)]
    {
        fs::write(folder.path().join(name), text)?;
    }
    let seconds = clock.left().as_secs().div_ceil(if file.goals.len() > 1 { 2 } else { 1 }).clamp(1, 1_000_000);
    let mut program = Program::new(&why3.path);
    program.current_dir(folder.path()).args([
        "prove",
        "-C",
        "why3.conf",
        "--no-load-default-plugins",
        "--json",
        "-P",
        "Kairos",
    ]);
    program.args(["-m", "0", "-t", &seconds.to_string(), "goals.mlw"]);
    Ok((folder, Child::spawn(program)?))
}
