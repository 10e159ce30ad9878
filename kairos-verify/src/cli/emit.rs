//! `emit`.

use super::args::{EmitArgs, Kind, Proving};
use super::console::Console;
use super::workplace::Workplace;
use crate::collect::{self, Source};
use crate::emit::picture::{self, Notation, Of};
use crate::emit::{hoa, lustre};
use crate::engine::{self, Dialect};
use crate::message::{Exit, Failure, Message, Severity};
use crate::tools::{self, Backend};

pub fn emit(args: &EmitArgs, console: &mut Console) -> Result<Exit, Failure> {
    if args.of.is_some() && !matches!(args.kind, Kind::Dot | Kind::Mermaid) {
        return Err(Message::error("`--of` is only for pictures").help("use it with `dot` or `mermaid`").into());
    }
    let workplace = Workplace::open(&args.selection, console)?;
    let sources = workplace.sources(console)?;
    console.state_build();
    let proving = workplace.config.proving(&args.proving, None);
    let of = args.of.unwrap_or(Of::Control);
    let text = match args.kind {
        Kind::Core => sources.iter().map(|source| source.unit.to_json() + "\n").collect(),
        Kind::Whyml => obligations(&workplace, proving, &sources, Dialect::WhyMl, console)?,
        Kind::Smt2 => obligations(&workplace, proving, &sources, Dialect::Smt2, console)?,
        Kind::Hoa => collect::chosen(&sources)
            .map(|(source, node)| hoa::hoa(&source.unit, node).map_err(|error| source.failure(error)))
            .collect::<Result<String, _>>()?,
        Kind::Lustre => {
            let (source, node) = collect::only_node(&sources, "emit lustre")?;
            lustre::lustre(&source.unit, node).map_err(|error| source.failure(error))?
        }
        Kind::Dot => drawing(&sources, of, Notation::Dot)?,
        Kind::Mermaid => drawing(&sources, of, Notation::Mermaid)?,
    };
    console.print(&text)?;
    Ok(Exit::Success)
}

fn obligations(
    workplace: &Workplace<'_>,
    proving: Proving,
    sources: &[Source],
    dialect: Dialect,
    console: &mut Console,
) -> Result<String, Failure> {
    let has_solver = proving.prover.is_some() || ["z3", "cvc5"].into_iter().any(|name| tools::locate(name).is_some());
    if !has_solver && !proving.no_infer {
        let text = "no solver is installed, so these obligations hold no inferred invariants";
        console.said.push(Message::new(Severity::Note, text));
    }
    let proving = Proving { backend: Some(Backend::Smt), ..proving };
    let settings = (has_solver && !proving.no_infer).then(|| workplace.settings(&proving)).transpose()?;
    let work: Vec<_> = sources.iter().map(|source| (&source.unit, source.chosen.clone())).collect();
    Ok(engine::obligations(&work, dialect, settings.as_ref(), proving.induction())?)
}

fn drawing(sources: &[Source], of: Of, notation: Notation) -> Result<String, Failure> {
    let chosen: Vec<_> = collect::chosen(sources).collect();
    let nodes: Vec<_> = chosen.iter().map(|&(source, node)| (&source.unit, node)).collect();
    picture::picture(&nodes, of, notation).map_err(|(at, error)| chosen[at].0.failure(error))
}
