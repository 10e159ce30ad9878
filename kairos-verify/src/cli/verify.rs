//! `verify`, and `report`, which also writes a page.

use std::time::{Duration, Instant};

use super::args::{Format, Proving, Showing, VerifyArgs};
use super::console::Console;
use super::save;
use super::workplace::Workplace;
use crate::collect::Source;
use crate::engine::{self, Settings};
use crate::message::{Exit, Failure, Message, Severity};
use crate::regression;
use crate::render::{self, Verified, json};
use crate::report::ReportArgs;
use crate::tools::{Backend, how_to_install};

pub fn verify(args: &VerifyArgs, page: Option<&ReportArgs>, console: &mut Console) -> Result<Exit, Failure> {
    let workplace = Workplace::open(&args.selection, console)?;
    let showing = workplace.config.showing(&args.showing);
    console.json = showing.format == Some(Format::Json);
    console.denies_warnings = workplace.config.denies_warnings(&args.warnings);
    showing.emit_tests.as_deref().map_or(Ok(()), regression::check_destination)?;
    let sources = workplace.sources(console)?;
    let start = Instant::now();
    let batches = batches(&workplace, &args.proving, &sources, console)?;
    if page.is_some() && batches.len() > 1 {
        let error = Message::error("a report states one set of settings, but these packages have different ones");
        return Err(error.help("report on each package alone, or give the flags that differ").into());
    }
    let mut nodes = prove(&batches, console)?;
    render::settle_warnings(&mut nodes, args.selection.node.is_empty());
    let general_warnings = console.warnings();
    if !console.json {
        console.show(&human(&nodes, &showing, start.elapsed(), console))?;
    }

    let mut exit = render::verdict(&nodes).into();
    let settings = &batches[0].settings;
    let page = page.map_or(Ok(()), |page| save::page(page, &nodes, settings, &general_warnings, &workplace, console));
    let tests = showing.emit_tests.as_ref().map_or(Ok(()), |path| save::tests(path, &nodes, console));
    for failure in [page, tests, save::traces(&args.traces, &nodes, console)].into_iter().filter_map(Result::err) {
        console.said.extend(failure.messages);
        exit = failure.exit;
    }
    if console.json {
        let width = console.width();
        console.said.extend(nodes.iter().flat_map(|node| remarks(node, width)));
        let complete = exit != Exit::Mistake;
        console.print(&json::verification(&nodes, complete, console.backend, console.build.as_ref(), &console.said))?;
    }
    Ok(exit)
}

/// Sources that are proved with the same settings.
struct Batch<'a> {
    settings: Settings,
    sources: &'a [Source],
}

/// Each package may have settings of its own.
fn batches<'a>(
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

fn prove<'a>(batches: &[Batch<'a>], console: &Console) -> Result<Vec<Verified<'a>>, Failure> {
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

fn remarks(node: &Verified<'_>, width: usize) -> impl Iterator<Item = Message> + use<> {
    render::remarks(node, width).into_iter().chain(render::vacuity(node))
}

fn human(nodes: &[Verified<'_>], showing: &Showing, took: Duration, console: &Console) -> String {
    let width = console.width();
    let messages = nodes.iter().flat_map(|node| remarks(node, width).chain(render::findings(node, width)));
    let drawn: String = messages.map(|message| console.draw(&message)).collect();
    drawn
        + &console.build.as_ref().map(render::build).unwrap_or_default()
        + &render::summary(nodes, showing.show_invariants, took)
}
