//! Cores from a Cargo project: runs `cargo check`, and reads the markers that the macro left in the
//! dependency file of each crate that Cargo reports.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};
use cargo_metadata::{Artifact, Message as CargoMessage};
use kairos_lang::core::Unit;
use kairos_lang::source::Span;
use kairos_lang::warning::Code;

use super::dep_info::{self, DepInfo};
use super::project::{self, Project};
use super::{Origin, Source, freshness};
use crate::message::{Failure, Message, Place};

/// One `cargo check`.
pub struct Check<'a> {
    pub project: &'a Project,
    /// Cargo's flags, apart from those that select packages.
    pub flags: Vec<String>,
    /// Absent where Cargo's own choice stands.
    pub target_dir: Option<&'a Path>,
    /// Whether Cargo may write to the user's terminal.
    pub audible: bool,
    pub colour: bool,
}

/// One compilation that Cargo reported.
struct Crate {
    artifact: Artifact,
    rmeta: PathBuf,
    info: DepInfo,
    /// With their markers. Empty unless the package is selected.
    units: Vec<(String, Unit)>,
}

impl Check<'_> {
    pub fn sources(&self, said: &mut Vec<Message>) -> Result<Vec<Source>, Failure> {
        let root = self.project.root();
        let mut crates = self.crates()?;
        let doubtful: Vec<&Crate> = doubtful(&crates, root).collect();
        if !doubtful.is_empty() {
            // Cargo checks a crate again, and all that depends on it, once its output is gone.
            for Crate { rmeta, .. } in doubtful {
                std::fs::remove_file(rmeta).or_else(|error| match error.kind() {
                    std::io::ErrorKind::NotFound => Ok(()),
                    _ => Err(Failure::cannot_write(rmeta, &error)),
                })?;
            }
            let before = std::mem::replace(&mut crates, self.crates()?);
            if let Some(file) = edited_files(&crates, root).first() {
                let error = Message::error(format!("`{}` changed while Cargo was checking it", file.display()));
                return Err(error.help("run this again").into());
            }
            if markers(&before) != markers(&crates) {
                let text =
                    "a source file has changed without getting a newer modification time, so Cargo missed the edit";
                let help = "it was checked again for this run, but other builds may be stale: run `cargo clean`";
                said.push(Message::warning(Code::Stale, text).help(help));
            }
        }
        Ok(into_sources(crates, root))
    }

    fn crates(&self) -> Result<Vec<Crate>, Failure> {
        let artifacts = self.artifacts()?;
        if let Some(spec) = self.project.unmatched(artifacts.iter().map(|artifact| &artifact.package_id)) {
            let error = Message::error(format!("cannot tell which package `{spec}` is"));
            return Err(error.help("give the package's name").into());
        }
        let mut crates = Vec::new();
        for artifact in artifacts {
            let file = |extension| artifact.filenames.iter().find(|file| file.extension() == Some(extension));
            // What is built, rather than checked, runs on the host: a build script, a macro, or what they use.
            let is_built = artifact.target.is_custom_build()
                || ["rlib", "so", "dylib"].into_iter().any(|kind| file(kind).is_some());
            let selected = self.project.selects(&artifact.package_id);
            if is_built || !(selected || artifact.package_id.repr.starts_with("path+")) {
                continue;
            }
            let Some(rmeta) = file("rmeta").cloned() else {
                let error = Message::error(format!("Cargo reported no metadata file for `{}`", artifact.target.name));
                return Err(error.help("upgrade cargo-kairos with `cargo install kairos-verify`").into());
            };
            crates.extend(self.read(rmeta.into(), artifact, selected)?);
        }
        Ok(crates)
    }

    fn read(&self, rmeta: PathBuf, artifact: Artifact, selected: bool) -> Result<Option<Crate>, Failure> {
        let (path, package) = (dep_info::beside(&rmeta), project::package_name(&artifact.package_id));
        let info = match DepInfo::read(&path, self.project.root()) {
            Ok(info) => info,
            Err(_) if !selected => return Ok(None),
            Err(error) => {
                let text = format!("cannot read `{}`, which lists the nodes of `{package}`: {error}", path.display());
                return Err(Message::error(text).help(format!("run `cargo clean -p {package}`, and try again")).into());
            }
        };
        let decode = |name: &String| Some(Unit::from_marker(name)?.map(|unit| (name.clone(), unit)));
        let units = info.variables.iter().filter(|_| selected).filter_map(decode).collect::<Result<_, _>>();
        let units = units.map_err(|error| Message::error(format!("cannot read a node of `{package}`: {error}")))?;
        Ok(Some(Crate { artifact, rmeta, info, units }))
    }

    fn artifacts(&self) -> Result<Vec<Artifact>, Failure> {
        let mut command = self.project.check();
        command.args(&self.flags).args(if self.colour {
            ["--message-format=json-diagnostic-rendered-ansi", "--color=always"]
        } else {
            ["--message-format=json", "--color=never"]
        });
        if let Some(folder) = self.target_dir {
            command.arg("--target-dir").arg(folder);
        }
        let output = project::run(command.stderr(if self.audible { Stdio::inherit() } else { Stdio::piped() }))?;
        let (mut artifacts, mut errors, mut finished) = (Vec::new(), Vec::new(), false);
        // Macros may print anything, so only a line that opens with a brace is Cargo's.
        for line in output.stdout.split(|&byte| byte == b'\n').filter(|line| line.starts_with(b"{")) {
            match serde_json::from_slice(line) {
                Ok(CargoMessage::CompilerArtifact(artifact)) => artifacts.push(artifact),
                Ok(CargoMessage::CompilerMessage(said)) => {
                    errors.extend(compile_error(said.message, self.project.root()).filter(|new| !errors.contains(new)));
                }
                Ok(CargoMessage::BuildFinished(build)) => finished = build.success,
                Err(error) if line.starts_with(br#"{"reason":"compiler-artifact""#) => {
                    errors.push(Message::error(format!("cannot understand the output of `cargo check`: {error}")));
                }
                _ => {}
            }
        }
        if output.status.success() && finished && errors.is_empty() {
            return Ok(artifacts);
        }
        errors.push(Message::error(project::complaint("cargo check", &output)));
        Err(errors.into())
    }
}

fn compile_error(diagnostic: Diagnostic, root: &Path) -> Option<Message> {
    if !matches!(diagnostic.level, DiagnosticLevel::Error | DiagnosticLevel::Ice) {
        return None;
    }
    let help = diagnostic.children.into_iter().find(|child| child.level == DiagnosticLevel::Help);
    let mut message = Message::error(diagnostic.message).help(help.map(|help| help.message).unwrap_or_default());
    message.drawn = diagnostic.rendered;
    let Some(mut at) = diagnostic.spans.iter().find(|span| span.is_primary) else { return Some(message) };
    // Out of the macros of other crates, to the user's own call.
    while let Some(expansion) = at.expansion.as_ref().filter(|_| at.file_name.starts_with(['/', '<'])) {
        at = &expansion.span;
    }
    let span = Span::from([0, at.line_start, at.column_start, at.line_end, at.column_end].map(|number| number as u32));
    Some(message.at(Place { file: at.file_name.clone(), path: root.join(&at.file_name), fingerprint: None, span }, ""))
}

fn edited_files(crates: &[Crate], root: &Path) -> Vec<PathBuf> {
    crates.iter().flat_map(|of| &of.units).flat_map(|(_, unit)| freshness::edited_files(unit, root)).collect()
}

/// The crates whose sources may differ from what was checked.
fn doubtful<'a>(crates: &'a [Crate], root: &'a Path) -> impl Iterator<Item = &'a Crate> {
    let edited = edited_files(crates, root);
    crates.iter().filter(move |of| {
        let holds_edit = || {
            of.info.files.iter().any(|file| edited.contains(file))
                || !edited_files(std::slice::from_ref(of), root).is_empty()
        };
        (!edited.is_empty() && holds_edit())
            || (of.artifact.fresh && freshness::touched_since(&of.info.files, &dep_info::beside(&of.rmeta)))
    })
}

fn markers(crates: &[Crate]) -> BTreeSet<&String> {
    crates.iter().flat_map(|of| &of.units).map(|(marker, _)| marker).collect()
}

/// By package and then in source order, and once where several targets compile the same invocation.
fn into_sources(mut crates: Vec<Crate>, root: &Path) -> Vec<Source> {
    crates.sort_by_key(|of| (of.artifact.profile.test, !of.artifact.target.is_lib(), of.artifact.target.name.clone()));
    let (mut sources, mut seen) = (Vec::new(), BTreeSet::new());
    for Crate { artifact: Artifact { package_id, target, .. }, units, .. } in crates {
        let origin = Origin { package: project::package_name(&package_id).to_owned(), package_id, target };
        for (marker, unit) in units {
            if seen.insert((origin.package_id.clone(), marker)) {
                sources.push(Source::new(unit, root.to_owned(), Some(origin.clone())));
            }
        }
    }
    sources.sort_by_cached_key(|source| {
        let last = source.unit.nodes.last().map(|node| (source.place(node.name.span).file, node.name.span.start()));
        (source.origin.as_ref().map(|origin| origin.package.clone()), last)
    });
    sources
}
