//! `verify`.

use std::time::Instant;

use super::args::{Format, Proving, Showing, VerifyArgs};
use super::console::Console;
use super::workplace::Workplace;
use crate::collect::Source;
use crate::engine::{self, Settings};
use crate::message::{Exit, Failure, Message, Severity};
use crate::render::{self, Verified, json};
use crate::tools::{Backend, how_to_install};

pub fn verify(args: &VerifyArgs, console: &mut Console) -> Result<Exit, Failure> {
    let workplace = Workplace::open(&args.selection, console)?;
    let showing = workplace.config.showing(&args.showing);
    console.json = showing.format == Some(Format::Json);
    let sources = workplace.sources(console)?;
    let start = Instant::now();
    let batches = batches(&workplace, &args.proving, &sources, console)?;
    let nodes = prove(&batches, console)?;
    conclude(&nodes, &showing, start, Ok(()), console)
}

/// Sources that are proved with the same settings.
pub struct Batch<'a> {
    pub settings: Settings,
    sources: &'a [Source],
}

/// Each package may have settings of its own.
pub fn batches<'a>(
    workplace: &Workplace<'_>,
    given: &Proving,
    sources: &'a [Source],
    console: &mut Console,
) -> Result<Vec<Batch<'a>>, Failure> {
    let proving = |source: &Source| workplace.config.proving(given, source.origin.as_ref().map(|of| &of.package_id));
    let (mut batches, mut fell_back) = (Vec::new(), false);
    for sources in sources.chunk_by(|left, right| proving(left) == proving(right)) {
        let proving = proving(&sources[0]);
        let settings = workplace.settings(&proving)?;
        console.backend.get_or_insert(settings.tools.backend());
        fell_back |= settings.tools.why3.is_none() && proving.backend != Some(Backend::Smt);
        batches.push(Batch { settings, sources });
    }
    if fell_back {
        let text = format!("Why3 is not installed, so the `smt` backend is used; {}", how_to_install("why3"));
        console.said.push(Message::new(Severity::Note, text));
        console.flush();
    }
    Ok(batches)
}

pub fn prove<'a>(batches: &[Batch<'a>], console: &Console) -> Result<Vec<Verified<'a>>, Failure> {
    let size = |source: &Source| source.unit.with_descendants(source.chosen.iter().copied()).len();
    console.with_progress(batches.iter().flat_map(|batch| batch.sources).map(size).sum(), |bar| {
        let mut nodes = Vec::new();
        for Batch { settings, sources } in batches {
            let work: Vec<_> = sources.iter().map(|source| (&source.unit, source.chosen.clone())).collect();
            let outcomes = engine::verify(&work, settings, &|unit, node| {
                bar.set_message(format!("(finished {})", unit[node].name.text));
                bar.inc(1);
            })?;
            for (source, outcomes) in sources.iter().zip(outcomes) {
                nodes.extend(outcomes.into_iter().map(|outcome| Verified {
                    source,
                    outcome,
                    tools: settings.tools.clone(),
                }));
            }
        }
        Ok(nodes)
    })
}

/// Prints the results, also where `saved` says that a file could not be written.
pub fn conclude(
    nodes: &[Verified<'_>],
    showing: &Showing,
    start: Instant,
    saved: Result<(), Failure>,
    console: &mut Console,
) -> Result<Exit, Failure> {
    let remarks = |node| render::remarks(node).into_iter().chain(render::vacuity(node));
    let exit = saved.as_ref().map_or_else(|failure| failure.exit, |()| render::verdict(nodes).into());
    if console.json {
        let complete = saved.is_ok();
        console.said.extend(nodes.iter().flat_map(remarks).chain(saved.err().into_iter().flat_map(|why| why.messages)));
        console.print(&json::verification(nodes, complete, console.backend, &console.said))?;
        return Ok(exit);
    }
    let width = console.width();
    let messages = nodes.iter().flat_map(|node| remarks(node).chain(render::findings(node, width)));
    let shown = messages.filter(|message| !(console.quiet && message.severity == Severity::Note));
    let drawn: String = shown.map(|message| render::draw(&message, width)).collect();
    console.show(&(drawn + &render::summary(nodes, showing.show_invariants, start.elapsed())))?;
    saved.map(|()| exit)
}
