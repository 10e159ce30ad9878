//! `run`.

use std::io::Write;

use super::args::RunCommand;
use super::console::Console;
use super::workplace::Workplace;
use crate::collect;
use crate::message::{Exit, Failure, Message, Severity};
use crate::run::Event;

pub fn run(args: &RunCommand, console: &mut Console) -> Result<Exit, Failure> {
    let workplace = Workplace::open(&args.selection, console)?;
    console.denies_warnings = workplace.config.denies_warnings(&args.warnings);
    let sources = workplace.sources_for_one_node(console)?;
    console.state_build();
    let (source, node) = collect::only_node(&sources, "run")?;
    let mut tell = |Event { diagnostic, owed }| {
        let severity = if owed { Severity::Error } else { Severity::Note };
        console.tell(&Message { severity, ..Message::of_diagnostic(diagnostic, &source.unit, &source.root) });
    };
    let summary = crate::run::run(&source.unit, node, &args.run, &mut tell).map_err(|error| source.failure(error))?;
    if !console.quiet {
        let _ = writeln!(std::io::stderr(), "{summary}");
    }
    Ok(if summary.broken > 0 { Exit::Refuted } else { Exit::Success })
}
