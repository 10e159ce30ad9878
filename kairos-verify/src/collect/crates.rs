//! The crates that Cargo checked, and the markers that the macro left in the dependency file of each.

use std::path::{Path, PathBuf};

use cargo_metadata::Artifact;
use kairos_lang::core::{FormatError, Unit};
use kairos_lang::rust_names;

use super::cargo::{Check, Checked};
use super::dep_info::{self, DepInfo};
use super::{Origin, Source, project};
use crate::message::{Failure, Message};

/// One compilation that Cargo reported.
pub struct Crate {
    pub artifact: Artifact,
    pub rmeta: PathBuf,
    /// Whether its nodes are among those to work on.
    pub is_taken: bool,
    pub invocations: Vec<Invocation>,
}

pub struct Invocation {
    pub marker: String,
    /// It is an error only in a crate that is not taken.
    pub unit: Result<Unit, FormatError>,
    /// The paths of the modules that hold it.
    modules: Vec<Vec<String>>,
}

impl Crate {
    pub fn package(&self) -> &str {
        project::package_name(&self.artifact.package_id)
    }

    pub fn units(&self) -> impl Iterator<Item = &Unit> {
        self.invocations.iter().filter_map(|invocation| invocation.unit.as_ref().ok())
    }
}

/// The crates of the selected packages, and the others that hold an invocation.
pub fn read(check: &Check<'_>, checked: &Checked) -> Result<Vec<Crate>, Failure> {
    let project = check.project;
    if let Some(spec) = project.unmatched(checked.artifacts.iter().map(|artifact| &artifact.package_id)) {
        let error = Message::error(format!("cannot tell which package `{spec}` is"));
        return Err(error.help("give the package's name").into());
    }
    let mut crates = Vec::new();
    for artifact in checked.artifacts.iter().filter(|artifact| !runs_on_the_host(artifact)) {
        let is_selected = project.selects(&artifact.package_id);
        let is_taken = is_selected || (check.dependencies && !project.excludes(&artifact.package_id));
        match read_one(artifact, is_taken, project.root()) {
            Ok(found) if is_selected || !found.invocations.is_empty() => crates.push(found),
            Err(failure) if is_taken => return Err(failure),
            _ => {}
        }
    }
    Ok(crates)
}

/// What is built, rather than checked, runs on the host: a build script, a macro, or what they use.
fn runs_on_the_host(artifact: &Artifact) -> bool {
    artifact.target.is_custom_build()
        || artifact.filenames.iter().any(|file| matches!(file.extension(), Some("rlib" | "so" | "dylib")))
}

fn read_one(artifact: &Artifact, is_taken: bool, root: &Path) -> Result<Crate, Failure> {
    let Some(rmeta) = artifact.filenames.iter().find(|file| file.extension() == Some("rmeta")) else {
        let error = Message::error(format!("Cargo reported no metadata file for `{}`", artifact.target.name));
        return Err(error.help("upgrade cargo-kairos with `cargo install kairos-verify`").into());
    };
    let path = dep_info::beside(rmeta.as_std_path());
    let package = project::package_name(&artifact.package_id);
    let DepInfo { variables, .. } = DepInfo::read(&path, root).map_err(|error| {
        let text = format!("cannot read `{}`, which lists the nodes of `{package}`: {error}", path.display());
        Message::error(text).help(format!("run `cargo clean -p {package}`, and try again"))
    })?;
    let mut invocations = Vec::new();
    for marker in &variables {
        let Some(unit) = Unit::from_marker(marker) else { continue };
        if is_taken && let Err(error) = &unit {
            return Err(Message::error(format!("cannot read a node of `{package}`: {error}")).into());
        }
        let start = rust_names::module_marker(marker);
        let modules = variables.iter().filter_map(|name| name.strip_prefix(&start));
        let modules = modules.map(|path| path.split("::").map(str::to_owned).collect()).collect();
        invocations.push(Invocation { marker: marker.clone(), unit, modules });
    }
    Ok(Crate { artifact: artifact.clone(), rmeta: rmeta.into(), is_taken, invocations })
}

/// By package and then in source order, and once where several targets compile the same invocation.
pub fn into_sources(mut crates: Vec<Crate>, root: &Path) -> Vec<Source> {
    crates.sort_by_cached_key(|Crate { artifact, rmeta, .. }| {
        (artifact.profile.test, !artifact.target.is_lib(), artifact.target.name.clone(), rmeta.clone())
    });
    let mut sources: Vec<Source> = Vec::new();
    let mut seen = Vec::new();
    for Crate { artifact: Artifact { package_id, target, .. }, invocations, .. } in crates {
        let origin = Origin { package: project::package_name(&package_id).to_owned(), package_id, target };
        for Invocation { marker, unit, modules } in invocations {
            let identity = (origin.package_id.clone(), marker);
            if let Some(at) = seen.iter().position(|other| *other == identity) {
                sources[at].prefixes.extend(modules);
            } else if let Ok(unit) = unit {
                sources.push(Source::new(unit, root.to_owned(), Some(origin.clone()), modules));
                seen.push(identity);
            }
        }
    }
    sources.sort_by_cached_key(|source| {
        let last = source.unit.nodes.last().map(|node| (source.place(node.name.span).file, node.name.span.start()));
        (source.origin.as_ref().map(|origin| origin.package.clone()), last, source.prefixes.first().cloned())
    });
    sources
}
