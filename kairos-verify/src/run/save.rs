//! Saves counterexamples as traces.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use kairos_lang::core::{Node, Unit, VarId};
use kairos_lang::diagnostic::Diagnostic;
use rustc_hash::{FxHashMap, FxHashSet};

use super::write::{Format, Row, Signals, Writer};
use crate::outcome::{Finding, NodeOutcome, Run};

#[derive(Clone, Debug, clap::Args)]
pub struct SaveArgs {
    /// Save each counterexample in this folder, to replay with `run` or to open in a waveform viewer
    #[arg(long, value_name = "DIR")]
    emit_traces: Option<PathBuf>,
    /// The forms to save them in
    #[arg(long, value_name = "FORMAT", value_delimiter = ',', default_value = "csv", requires = "emit_traces")]
    trace_format: Vec<Format>,
}

impl SaveArgs {
    /// Writes `NODE-KIND-INDEX.EXTENSION` for each check that a run refutes and for each warning that has a run,
    /// and gives the paths.
    pub fn save(&self, nodes: &[(&Unit, &NodeOutcome)]) -> Result<Vec<PathBuf>, Diagnostic> {
        let Some(folder) = &self.emit_traces else { return Ok(Vec::new()) };
        let mut taken = FxHashSet::default();
        let mut paths = Vec::new();
        for &(unit, outcome) in nodes {
            let node = &unit[outcome.node];
            // Nodes of different modules may share a name, and some file systems ignore case.
            let mut stem = node.name.text.clone();
            for number in 2.. {
                if taken.insert(stem.to_lowercase()) {
                    break;
                }
                stem = format!("{}.{number}", node.name.text);
            }
            let refutations = outcome.checks.iter().filter_map(|check| match &check.finding {
                Finding::Refuted(run) => Some((check.subject.kind(), check.index, run)),
                _ => None,
            });
            let warnings = outcome.remarks.iter().filter_map(|remark| Some((remark.code.name(), remark.run.as_ref()?)));
            for (kind, index, run) in refutations.chain(warnings.zip(1..).map(|((code, run), at)| (code, at, run))) {
                for &format in self.trace_format.iter().filter(|_| !run.ticks.is_empty()) {
                    let path = folder.join(format!("{stem}-{kind}-{index}.{}", format.extension()));
                    write_file(&path, &trace_text(unit, node, &run.ticks, format))?;
                    paths.push(path);
                }
            }
        }
        Ok(paths)
    }
}

/// Creates the folders above `path` too.
pub fn write_file(path: &Path, text: &str) -> Result<(), Diagnostic> {
    let written = match fs::write(path, text) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| fs::write(path, text))
        }
        other => other,
    };
    written.map_err(|error| Diagnostic {
        span: None,
        message: format!("cannot write {}: {error}", path.display()),
        help: "choose a place that you can write to".to_owned(),
    })
}

fn trace_text(unit: &Unit, node: &Node, run: &Run, format: Format) -> String {
    let mut text = String::new();
    // A first tick that stops has no values other than its inputs.
    let is_shown =
        |&var: &VarId| run.entries()[0].completes || node.inputs.contains(&var) || node.outputs.contains(&var);
    let signals = Signals { unit, node, vars: run.vars().filter(is_shown).collect(), has_folds: run.is_folded() };
    let mut writer = Writer::start(signals, format, &mut text);
    for (at, entry) in run.entries().iter().enumerate() {
        let values: FxHashMap<VarId, Vec<i128>> =
            run.vars().filter_map(|var| Some((var, run.value(at, var)?))).collect();
        let value = |var| values.get(&var).map(Vec::as_slice);
        writer.row(&Row { tick: entry.tick, fold: entry.fold, value: &value, state: entry.state }, &mut text);
    }
    writer.finish(run.len(), &mut text);
    text
}
