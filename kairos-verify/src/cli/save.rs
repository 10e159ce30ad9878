//! The files that a verification leaves: tests, traces and the report.

use std::borrow::Cow;
use std::path::Path;

use kairos_lang::core::Unit;

use super::console::Console;
use super::workplace::Workplace;
use crate::collect::Source;
use crate::engine::Settings;
use crate::message::{Failure, Message, Severity, count};
use crate::regression;
use crate::render::Verified;
use crate::report::{Evidence, ReportArgs};
use crate::run::SaveArgs;

pub fn tests(path: &Path, nodes: &[Verified<'_>], console: &mut Console) -> Result<(), Failure> {
    match regression::write(path, nodes, &mut console.said)? {
        0 => {
            let text = format!("there is no failing run to write to `{}`, which is left as it is", path.display());
            console.said.push(Message::new(Severity::Note, text));
        }
        tests => console.status("Wrote", format_args!("{} to {}", count(tests, "test"), path.display())),
    }
    Ok(())
}

pub fn traces(args: &SaveArgs, nodes: &[Verified<'_>], console: &Console) -> Result<(), Failure> {
    let nodes: Vec<_> = nodes.iter().map(|node| (node.unit(), &node.outcome)).collect();
    args.save(&nodes)?.iter().for_each(|path| console.status("Wrote", path.display()));
    Ok(())
}

pub fn page(
    args: &ReportArgs,
    nodes: &[Verified<'_>],
    settings: &Settings,
    warnings: &[Message],
    workplace: &Workplace<'_>,
    console: &Console,
) -> Result<(), Failure> {
    let groups = || nodes.chunk_by(|left, right| std::ptr::eq(left.source, right.source));
    let units: Vec<Cow<'_, Unit>> = groups().map(|group| seen_from_here(group[0].source)).collect();
    let names: Vec<&str> = nodes.iter().map(Verified::name).collect();
    let outcomes = groups().zip(&units).flat_map(|(group, unit)| group.iter().map(|node| (&**unit, &node.outcome)));
    // Without a folder of ours, the page goes to the current one.
    let folder = workplace.folder().unwrap_or_default();
    let evidence = Evidence {
        nodes: &outcomes.collect::<Vec<_>>(),
        names: &names,
        settings,
        build: console.build.as_ref(),
        warnings,
    };
    let path = args.write(&evidence, &folder)?;
    console.status("Wrote", path.display());
    Ok(())
}

/// The unit, with paths that can be opened from the current folder.
fn seen_from_here(source: &Source) -> Cow<'_, Unit> {
    let (mut unit, here) = (Cow::Borrowed(&source.unit), std::env::current_dir().unwrap_or_default());
    if source.origin.is_some() && source.root != here {
        for file in unit.to_mut().files.iter_mut().filter(|file| file.fingerprint.is_some()) {
            let path = source.root.join(&file.path);
            file.path = path.strip_prefix(&here).unwrap_or(&path).display().to_string();
        }
    }
    unit
}
