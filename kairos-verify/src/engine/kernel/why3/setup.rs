//! Starts Why3 with a private configuration, driver and library, which give its solver our own tactics.

use std::process::Command;
use std::{fs, io};

use crate::engine::solver::Tactic;
use crate::process::{Child, Scratch};
use crate::tools::{Prover, Tool, Toolchain};

/// The goal of [`probe`].
pub const PROBE: &str = "probe";
const TACTICS: [Tactic; 3] = [Tactic::Incremental, Tactic::Afresh, Tactic::AfreshLinear];

/// An empty theory. The driver tells the solver to use `tactic` on a module that uses it.
pub fn theory_of(tactic: Tactic) -> String {
    format!("kairos.{tactic:?}")
}

/// A module with a goal that every working solver proves.
pub fn probe() -> String {
    let theory = theory_of(Tactic::AfreshLinear);
    format!("module Probe use int.Int use {theory} goal {PROBE}: forall x: int. x < x + 1 end\n")
}

/// A Why3 that proves the modules on its input, and before those the [`probe`] if it `is_early`.
///
/// It has no time limit, since we end it ourselves: cvc5 aborts on its own limit, and Why3's counts whole seconds.
pub fn start(tools: &Toolchain, why3: &Tool, is_early: bool) -> io::Result<(Child, Scratch)> {
    let folder = Scratch::new()?;
    let library: String = TACTICS.iter().map(|tactic| format!("module {tactic:?} end\n")).collect();
    let files = [
        ("why3.conf", configuration(tools)),
        ("solver.drv", driver(tools.prover)),
        ("kairos.mlw", library),
        ("probe.mlw", probe()),
    ];
    for (name, text) in files {
        fs::write(folder.path().join(name), text)?;
    }
    let mut command = Command::new(&why3.path);
    command.current_dir(folder.path());
    command.args(["prove", "-C", "why3.conf", "-L", ".", "--no-load-default-plugins", "--json", "-P", "Kairos"]);
    command.args(["-m", "0", "-t", "0", "-F", "whyml"]).args(is_early.then_some("probe.mlw")).arg("-");
    Ok((Child::spawn(command)?, folder))
}

fn configuration(tools: &Toolchain) -> String {
    let arguments = tools.prover.arguments().join(" ");
    let file = match tools.prover {
        // Without the `--`, z3 takes a path with a `=` in it for a parameter.
        Prover::Z3 => "-- %f",
        Prover::Cvc5 => "%f",
    };
    // The path is quoted for Why3's splitting of commands and its `%` marks, and then for its configuration.
    let solver = tools.solver.path.to_string_lossy().replace('%', "%%").replace('\'', r"'\''");
    let command = format!("'{solver}' {arguments} {file}").replace('\\', r"\\").replace('"', "\\\"");
    format!(
        "[main]\nmagic = 14\n\n[prover]\nname = \"Kairos\"\nversion = \"1\"\ndriver = \"./solver.drv\"\ncommand = \"{command}\"\n"
    )
}

fn driver(prover: Prover) -> String {
    let theory = |&tactic: &Tactic| {
        format!("\ntheory {}\n  prelude \"{}(set-logic ALL)\"\nend\n", theory_of(tactic), options(prover, tactic))
    };
    include_str!("solver.drv").to_owned() + &TACTICS.iter().map(theory).collect::<String>()
}

/// Why3's conditions bind a variable for each assignment, so the solver has to turn those into constants first.
/// What is then left of quantifiers are axioms with triggers, and a search for other instances would not end.
fn options(prover: Prover, tactic: Tactic) -> String {
    match (prover, tactic.for_z3("simplify nnf ")) {
        (Prover::Z3, None) => String::new(),
        (Prover::Z3, Some(steps)) => {
            format!("(set-option :smt.mbqi false)(set-option :tactic.default_tactic |{steps}|)")
        }
        (Prover::Cvc5, None) => String::new(),
        (Prover::Cvc5, Some(_)) => "(set-option :pre-skolem-quant on)".to_owned(),
    }
}
