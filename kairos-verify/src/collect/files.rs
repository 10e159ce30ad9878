//! Cores from files: `.kairos` source, or what `emit core` printed.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use kairos_lang::core::{FormatError, Unit};
use kairos_lang::source::{self, SourceFile};
use kairos_lang::warning::Code;

use super::Source;
use crate::message::{Failure, Message};

const CORE_BYTES: u64 = 256 << 20;

/// Reads all of `paths`, so that one run reports the mistakes of each.
pub fn from_files(paths: &[PathBuf], said: &mut Vec<Message>) -> Result<Vec<Source>, Failure> {
    let (mut sources, mut errors, mut seen) = (Vec::new(), Vec::<Message>::new(), Vec::new());
    for path in paths {
        let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
        if seen.contains(&identity) {
            continue;
        }
        seen.push(identity);
        match units(path, said) {
            Ok(units) => sources.extend(units.into_iter().map(|unit| Source::of_file(unit, path))),
            Err(mut failure) => {
                failure.messages.retain(|error| !errors.contains(error));
                errors.extend(failure.messages);
            }
        }
    }
    if errors.is_empty() { Ok(sources) } else { Err(errors.into()) }
}

fn units(path: &Path, said: &mut Vec<Message>) -> Result<Vec<Unit>, Failure> {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("json" | "jsonl") => stored(path, said),
        Some("rs" | "toml") => Err(Message::error(format!("`{}` is no `.kairos` file", path.display()))
            .help("name no file to work on the Cargo project, and choose with `--manifest-path` and `--node`")
            .into()),
        _ => kairos_lang::compile_file(path).map(|unit| vec![unit]).map_err(|failure| {
            let message = |error| Message::of_diagnostic(error, &failure.outline, Path::new(""));
            failure.errors.into_iter().map(message).collect::<Vec<_>>().into()
        }),
    }
}

fn stored(path: &Path, said: &mut Vec<Message>) -> Result<Vec<Unit>, Failure> {
    let unreadable = |why: &dyn std::fmt::Display| Message::error(format!("cannot read `{}`: {why}", path.display()));
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(CORE_BYTES).read_to_end(&mut bytes)).map_err(|why| unreadable(&why))?;
    let units = cores(&source::decode(&bytes)).map_err(|why| unreadable(&why))?;
    let files = units.iter().flat_map(|unit| edited_files(unit, Path::new("")));
    if let Some(edited) = files.into_iter().find(|file| file.exists()) {
        let text = format!("`{}` has changed since the core `{}` was made from it", edited.display(), path.display());
        said.push(
            Message::warning(Code::Stale, text).help("the results are about the core; make a new one with `emit core`"),
        );
    }
    Ok(units)
}

/// The files of `unit` that no longer hold what it was compiled from.
pub(super) fn edited_files(unit: &Unit, root: &Path) -> Vec<PathBuf> {
    let edited = |file: &SourceFile| {
        let (path, then) = (root.join(&file.path), file.fingerprint.as_ref()?);
        let now = path.is_file().then(|| fs::read(&path).ok()).flatten().map(|bytes| source::fingerprint(&bytes));
        (now.as_ref() != Some(then)).then_some(path)
    };
    unit.files.iter().filter_map(edited).collect()
}

/// The cores of a sequence of JSON documents.
fn cores(text: &str) -> Result<Vec<Unit>, FormatError> {
    let mut documents = serde_json::Deserializer::from_str(text).into_iter::<serde::de::IgnoredAny>();
    let (mut units, mut start) = (Vec::new(), 0);
    while let Some(document) = documents.next() {
        document.map_err(|error| FormatError::Damaged(error.to_string()))?;
        units.push(Unit::from_json(&text[start..documents.byte_offset()])?);
        start = documents.byte_offset();
    }
    Ok(units)
}
