//! Runs Why3 on one file. It uses a private configuration, and expects one answer for each goal, in order.

use std::process::Command as Program;
use std::time::Instant;
use std::{fs, io};

use super::answers::{self, Answer};
use super::file::File;
use crate::engine::clock::Clock;
use crate::process::{Child, Line, Scratch};
use crate::tools::{Prover, ProverError, Tool, Toolchain};

const LONGEST_OUTPUT: usize = 64 << 20;

/// Whether each goal of `file` is valid.
pub fn run(tools: &Toolchain, why3: &Tool, file: &File, clock: &Clock) -> Result<Vec<bool>, ProverError> {
    let (_folder, mut child) = start(tools, why3, file, clock)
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
            return Err(ProverError::nonsense(&format!("{}, run by why3,", tools.solver.name), &what));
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

fn start(tools: &Toolchain, why3: &Tool, file: &File, clock: &Clock) -> io::Result<(Scratch, Child)> {
    let folder = Scratch::new()?;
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
