//! A Cargo workspace as `cargo metadata` describes it, and the packages that the flags select in it.

use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use cargo_metadata::{Metadata, Package, PackageId};

use crate::message::{Failure, Message};
use crate::process;

#[derive(Clone, Debug, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Package Selection")]
pub struct Packages {
    /// Package to work on
    #[arg(short, long, value_name = "SPEC")]
    pub package: Vec<String>,
    /// Work on all packages in the workspace
    #[arg(long, alias = "all")]
    pub workspace: bool,
    /// Leave a package out of --workspace
    #[arg(long, value_name = "SPEC", requires = "workspace")]
    pub exclude: Vec<String>,
    /// Path to Cargo.toml
    #[arg(long, value_name = "PATH")]
    pub manifest_path: Option<PathBuf>,
}

#[derive(Debug)]
pub struct Project {
    pub metadata: Metadata,
    packages: Packages,
}

impl Project {
    pub fn load(packages: &Packages) -> Result<Project, Failure> {
        let mut command = cargo("metadata", packages);
        let output = run(command.args(["--no-deps", "--format-version=1", "--color=never"]).stderr(Stdio::piped()))?;
        if !output.status.success() {
            let help = "run this in a Cargo project, give `--manifest-path`, or name `.kairos` files";
            return Err(Message::error(complaint("cargo metadata", &output)).help(help).into());
        }
        let metadata = serde_json::from_slice(&output.stdout)
            .map_err(|error| Message::error(format!("cannot understand the output of `cargo metadata`: {error}")))?;
        Ok(Project { metadata, packages: packages.clone() })
    }

    pub fn root(&self) -> &Path {
        self.metadata.workspace_root.as_std_path()
    }

    /// The selected members. `--package` can select dependencies too.
    pub fn members(&self) -> impl Iterator<Item = &Package> {
        self.metadata.packages.iter().filter(|package| self.selects(&package.id))
    }

    pub(super) fn selects(&self, id: &PackageId) -> bool {
        let Packages { package, workspace, exclude, .. } = &self.packages;
        let any = |specs: &[String]| specs.iter().any(|spec| matches(spec, id));
        if *workspace {
            self.metadata.workspace_members.contains(id) && !any(exclude)
        } else if package.is_empty() {
            self.metadata.workspace_default_members.contains(id)
        } else {
            any(package)
        }
    }

    /// Whether `--exclude` names the package.
    pub(super) fn excludes(&self, id: &PackageId) -> bool {
        self.packages.exclude.iter().any(|spec| matches(spec, id))
    }

    /// Whether the package is not selected, but would be without `--package`.
    pub(super) fn passes_over(&self, id: &PackageId) -> bool {
        !self.selects(id) && self.metadata.workspace_default_members.contains(id)
    }

    /// A `--package` that Cargo understood and that matches none of `built`, nor any member.
    pub(super) fn unmatched<'a>(&self, built: impl Iterator<Item = &'a PackageId> + Clone) -> Option<&String> {
        let is_member = |spec: &str| self.metadata.workspace_members.iter().any(|id| matches(spec, id));
        self.packages.package.iter().find(|spec| !is_member(spec) && !built.clone().any(|id| matches(spec, id)))
    }

    /// `cargo check` for the selected packages.
    pub(super) fn check(&self) -> Command {
        let mut command = cargo("check", &self.packages);
        command.args(self.packages.workspace.then_some("--workspace"));
        command.args(self.packages.package.iter().map(|spec| format!("--package={spec}")));
        command.args(self.packages.exclude.iter().map(|spec| format!("--exclude={spec}")));
        command
    }
}

/// The manifests of the current folder and of those above it, nearest first.
pub fn manifests_above() -> Vec<PathBuf> {
    let here = std::env::current_dir().unwrap_or_default();
    here.ancestors().map(|folder| folder.join("Cargo.toml")).filter(|manifest| manifest.is_file()).collect()
}

fn cargo(subcommand: &str, packages: &Packages) -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.arg(subcommand).stdin(Stdio::null());
    if let Some(manifest) = &packages.manifest_path {
        command.arg("--manifest-path").arg(manifest);
    }
    command
}

pub(super) fn run(cargo: &mut Command) -> Result<Output, Failure> {
    process::run_in_foreground(cargo).map_err(|error| {
        Message::error(format!("cannot run `cargo`: {error}")).help("put it on PATH, or name `.kairos` files").into()
    })
}

/// That `command` failed, with the reason that Cargo gave, if its error output was captured.
pub(super) fn complaint(command: &str, output: &Output) -> String {
    let errors = anstream::adapter::strip_str(&String::from_utf8_lossy(&output.stderr)).to_string();
    match errors.split_once("error: ").map_or(errors.trim(), |(_, reason)| reason.trim()) {
        "" => format!("`{command}` failed"),
        reason => format!("`{command}` failed: {reason}"),
    }
}

/// The parts of a package ID specification, `[kind+]url[#name|#version|#name@version]` or `name[@version]`.
struct Spec<'a> {
    url: Option<&'a str>,
    name: &'a str,
    version: Option<&'a str>,
}

impl Spec<'_> {
    fn parse(text: &str) -> Spec<'_> {
        let (url, fragment) = match text.split_once('#') {
            Some((url, fragment)) => (Some(url), fragment),
            None if text.contains("://") => (Some(text), ""),
            None => (None, text),
        };
        let url = url.and_then(|url| url.split_once("://")?.1.split('?').next()).map(|url| url.trim_end_matches('/'));
        let (name, version) = match (fragment.split_once(['@', ':']), url) {
            (Some((name, version)), _) => (name, Some(version)),
            (None, Some(url)) if !fragment.starts_with(|first: char| first.is_alphabetic() || first == '_') => {
                (url.rsplit('/').next().unwrap_or(url), Some(fragment).filter(|version| !version.is_empty()))
            }
            (None, _) => (fragment, None),
        };
        Spec { url, name, version }
    }
}

pub(super) fn package_name(id: &PackageId) -> &str {
    Spec::parse(&id.repr).name
}

pub(super) fn package_version(id: &PackageId) -> &str {
    Spec::parse(&id.repr).version.unwrap_or_default()
}

fn matches(spec: &str, id: &PackageId) -> bool {
    let (spec, id) = (Spec::parse(spec), Spec::parse(&id.repr));
    let begins = |wanted: &str| {
        let rest = id.version.and_then(|version| version.strip_prefix(wanted));
        rest.is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '+']))
    };
    glob::Pattern::new(spec.name).is_ok_and(|pattern| pattern.matches(id.name))
        && spec.version.is_none_or(begins)
        && spec.url.is_none_or(|url| Some(url) == id.url)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn specifications_match_as_in_cargo() {
        let pump = PackageId { repr: "path+file:///w/pump#0.12.0".to_owned() };
        let valve = PackageId { repr: "git+https://example.com/all?branch=dev#valve-2@1.0.0".to_owned() };
        for spec in ["pump", "pump@0.12", "pump:0.12.0", "p*", "file:///w/pump", "file:///w/pump#pump", &pump.repr] {
            assert!(matches(spec, &pump) && !matches(spec, &valve), "{spec}");
        }
        for spec in ["valve-2", "valve-?", "valve-2@1", "https://example.com/all#valve-2", &valve.repr] {
            assert!(matches(spec, &valve) && !matches(spec, &pump), "{spec}");
        }
        for spec in ["pum", "pump@0.1", "file:///elsewhere/pump"] {
            assert!(!matches(spec, &pump), "{spec}");
        }
    }
}
