//! `run`.

use std::io::Write;

use super::args::RunCommand;
use super::console::Console;
use super::workplace::Workplace;
use crate::collect;
use crate::message::{Exit, Failure};

pub fn run(args: &RunCommand, console: &mut Console) -> Result<Exit, Failure> {
    let workplace = Workplace::open(&args.selection, console)?;
    console.denies_warnings = workplace.config.denies_warnings(&args.warnings);
    let sources = workplace.sources_for_one_node(console)?;
    console.state_build();
    let (source, node) = collect::only_node(&sources, "run")?;
    let tell = |message| console.tell(&message);
    let summary = crate::run::run(&source.unit, &source.root, node, &args.run, &tell);
    let summary = summary.map_err(|error| source.failure(error))?;
    if !console.quiet {
        let _ = writeln!(std::io::stderr(), "{summary}");
    }
    Ok(if summary.broken > 0 { Exit::Refuted } else { Exit::Success })
}
