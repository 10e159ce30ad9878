//! Times whole processes side by side, and prints the figures and the speed targets as Markdown.

mod bench;
mod cost;
mod inputs;
mod machine;
mod process;
mod race;
mod report;
mod sections;
mod tool;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use anyhow::Result;
use clap::{Parser, ValueEnum};

use crate::bench::Bench;
use crate::inputs::Inputs;
use crate::report::Report;
use crate::sections::Section;

/// Times cargo-kairos, and JKind and Kind 2 where they are on PATH, and prints Markdown.
///
/// Exits with 1 if any tool gives a wrong answer. A missed target is only reported.
#[derive(Parser)]
struct Arguments {
    /// The sections to run [default: all].
    sections: Vec<Section>,
    /// Run everything once, with a timeout of 10 seconds: a check of the harness, not a measurement.
    #[arg(long, conflicts_with_all = ["repeats", "timeout"])]
    quick: bool,
    /// How often to time each command.
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    repeats: u32,
    /// When to stop a command.
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    /// Leave out JKind and Kind 2, even if they are on PATH.
    #[arg(long)]
    no_peers: bool,
    /// Time this cargo-kairos, instead of building one.
    #[arg(long, value_name = "FILE")]
    kairos: Option<PathBuf>,
    /// The cargo-kairos of an earlier release, for the section `release`.
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// Write the generated nodes and the trace to this folder, and time nothing.
    #[arg(long, value_name = "FOLDER")]
    write_inputs: Option<PathBuf>,
}

fn main() -> ExitCode {
    run(Arguments::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}

fn run(arguments: Arguments) -> Result<ExitCode> {
    if let Some(folder) = &arguments.write_inputs {
        Inputs::write(folder)?;
        return Ok(ExitCode::SUCCESS);
    }
    let folder = tempfile::tempdir()?;
    let (repeats, timeout) = if arguments.quick { (1, 10) } else { (arguments.repeats, arguments.timeout) };
    let bench = Bench {
        kairos: arguments.kairos.map_or_else(bench::build_kairos, |path| Ok(path.canonicalize()?))?,
        baseline: arguments.baseline.map(|path| path.canonicalize()).transpose()?,
        peers: if arguments.no_peers { Vec::new() } else { tool::installed_peers() },
        inputs: Inputs::write(folder.path())?,
        repeats,
        timeout: Duration::from_secs(timeout.into()),
    };
    machine::describe(&bench);
    let mut report = Report::default();
    for section in Section::value_variants() {
        if arguments.sections.is_empty() || arguments.sections.contains(section) {
            section.run(&bench, &mut report)?;
        }
    }
    Ok(if report.finish() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
