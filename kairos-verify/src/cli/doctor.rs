//! `doctor`: tries each backend with each prover on a node that is half right.

use std::path::Path;
use std::time::Duration;

use anstyle::AnsiColor;
use kairos_lang::core::Unit;

use super::console::Console;
use crate::engine::{self, Settings};
use crate::message::{Exit, Failure};
use crate::outcome::{Check, Verdict};
use crate::render::status;
use crate::tools::{self, Backend, Prover, ProverError, Tool, Toolchain};

/// For each trial.
const TIMEOUT: Duration = Duration::from_secs(20);

/// A working toolchain proves the first guarantee, and refutes the second.
const TRIAL: &str = "node trial(x: int) returns (y: int)
  contracts ensures: G (y > x); ensures: G (y > 0);
  states On(init);
  transitions On: to On { y := x + 1; }
end";

/// Succeeds if `verify` works without any flag.
pub fn doctor(console: &Console) -> Result<Exit, Failure> {
    let unit =
        kairos_lang::compile_source(Path::new("trial.kairos"), TRIAL.as_bytes()).expect("the trial node compiles");
    let mut found = Vec::new();
    for name in ["z3", "cvc5", "why3"] {
        let tool = Tool::find(name, TIMEOUT, None);
        console.show(&match &tool {
            Ok(tool) => {
                status("Found", AnsiColor::BrightGreen, &format!("{name} {} at {}", tool.version, tool.path.display()))
            }
            Err(error) if tools::locate(name).is_none() => {
                status("Missing", AnsiColor::Yellow, &format!("{name}: {}", error.help))
            }
            Err(error) => broken(name, error),
        })?;
        found.push(tool.ok());
    }
    let mut usable = Vec::new();
    for why3 in found[2].iter().map(Some).chain([None]) {
        for (prover, solver) in [Prover::Z3, Prover::Cvc5].into_iter().zip(&found) {
            let Some(solver) = solver.clone() else { continue };
            let tools = Toolchain { prover, solver, why3: why3.cloned(), horn: None };
            let flags = flags(&tools);
            let result = try_out(&unit, tools);
            console.show(
                &result
                    .as_ref()
                    .map_or_else(|error| broken(&flags, error), |()| status("Usable", AnsiColor::BrightGreen, &flags)),
            )?;
            usable.extend(result.map(|()| flags));
        }
    }
    let default = flags(&Toolchain::find(Backend::Auto, None, TIMEOUT, None)?);
    if !usable.contains(&default) {
        let help = usable.first().map_or("mend one of the provers above".to_owned(), |flags| format!("use `{flags}`"));
        return Err(ProverError { message: format!("the default, `{default}`, does not work"), help }.into());
    }
    console.show(&format!("\nWithout flags, `cargo kairos verify` uses `{default}`.\n"))?;
    Ok(Exit::Success)
}

fn flags(tools: &Toolchain) -> String {
    format!("--backend {} --prover {}", tools.backend(), tools.prover.name())
}

fn try_out(unit: &Unit, tools: Toolchain) -> Result<(), ProverError> {
    let settings = Settings { tools, timeout: TIMEOUT, jobs: 1, depth: 2, induction: 1, infer: false, cache: None };
    let outcomes = engine::verify(&[(unit, unit.node_ids().collect())], &settings, &|_, _| {})?;
    let verdicts: Vec<Verdict> = outcomes.iter().flatten().flat_map(|node| &node.checks).map(Check::verdict).collect();
    if verdicts == [Verdict::Proved, Verdict::Refuted] {
        return Ok(());
    }
    let message = "it does not prove a true claim and refute a false one".to_owned();
    Err(ProverError { message, help: "install it again".to_owned() })
}

fn broken(what: &str, error: &ProverError) -> String {
    status("Broken", AnsiColor::BrightRed, &format!("{what}: {}\n{:13}{}", error.message, "", error.help))
}
