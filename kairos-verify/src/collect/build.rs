//! Which build of a project the nodes were taken from. Under `cfg`, another build may hold other nodes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::{Command, Stdio};

use serde::Serialize;

use super::crates::Crate;
use super::project;
use crate::process;

#[derive(Clone, Debug, Serialize)]
pub struct Build {
    pub profile: String,
    /// The triple, or several with commas between them.
    pub target: String,
    /// For each package that is selected or whose nodes are taken.
    pub features: BTreeMap<String, BTreeSet<String>>,
}

impl Build {
    /// The target and the features are those that Cargo reported, wherever they were set.
    pub(super) fn of(crates: &[Crate], profile: &str, target_dir: &Path, host: &str) -> Build {
        let with_nodes = crates.iter().filter(|of| !of.invocations.is_empty());
        let targets: BTreeSet<&str> = with_nodes.map(|of| triple(&of.rmeta, target_dir).unwrap_or(host)).collect();
        let mut features = BTreeMap::<String, BTreeSet<String>>::new();
        for of in crates {
            let id = &of.artifact.package_id;
            let mut package = of.package().to_owned();
            if crates.iter().any(|other| other.package() == package && other.artifact.package_id != *id) {
                package += &format!("@{}", project::package_version(id));
            }
            features.entry(package).or_default().extend(of.artifact.features.iter().cloned());
        }
        Build { profile: profile.to_owned(), target: Vec::from_iter(targets).join(","), features }
    }

    /// As in "profile release, target thumbv7m-none-eabi", and then the features, a line for each package with any.
    pub fn lines(&self) -> Vec<String> {
        let mut lines = vec![format!("profile {}, target {}", self.profile, self.target)];
        let mut plain = Vec::new();
        for (package, features) in &self.features {
            match Vec::from_iter(features.iter().map(String::as_str)).join(", ") {
                features if features.is_empty() => plain.push(package.as_str()),
                features => lines.push(format!("features of {package}: {features}")),
            }
        }
        lines.extend((!plain.is_empty()).then(|| format!("features of {}: none", plain.join(", "))));
        lines
    }
}

/// Cargo writes to `ROOT/TRIPLE/PROFILE/deps`, and without a target to `ROOT/PROFILE/deps`, which it always makes.
/// Its configuration can move the root away from `target_dir`.
fn triple<'a>(rmeta: &'a Path, target_dir: &Path) -> Option<&'a str> {
    let profile = rmeta.parent()?.parent()?;
    let above = profile.parent()?;
    let is_root = above.canonicalize().ok() == target_dir.canonicalize().ok()
        || above.join(".rustc_info.json").exists()
        || !above.with_file_name(profile.file_name()?).is_dir();
    if is_root { None } else { above.file_name()?.to_str() }
}

/// The triple that the compiler builds for unless it is given a target.
pub(super) fn host() -> String {
    let ask = |(variable, program): (&str, &str)| {
        let mut command = Command::new(std::env::var_os(variable).unwrap_or_else(|| program.into()));
        let output = process::run_in_foreground(command.arg("-vV").stdin(Stdio::null()).stderr(Stdio::null())).ok()?;
        String::from_utf8_lossy(&output.stdout).lines().find_map(|line| Some(line.strip_prefix("host: ")?.to_owned()))
    };
    [("RUSTC", "rustc"), ("CARGO", "cargo")].into_iter().find_map(ask).unwrap_or_else(|| "host".to_owned())
}
