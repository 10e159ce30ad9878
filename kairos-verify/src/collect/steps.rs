//! The steps of a build that can go stale, and the files that each one reads: compiling a crate of a package that has
//! a path, and running its build script. Packages from a registry or from git do not change.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use cargo_metadata::{Artifact, BuildScript, PackageId};

use super::cargo::Checked;
use super::dep_info::{self, DepInfo};
use super::project;

/// They are the tool rather than its subject, and take long to build.
const OWN_PACKAGES: [&str; 3] = ["kairos-lang", "kairos-node-macros", "kairos-runtime"];

pub struct Step {
    /// It tells one checkout from another.
    pub manifest: PathBuf,
    /// A file that is written each time that the step runs.
    pub log: PathBuf,
    /// Cargo repeats the step, and all that depends on it, once these are gone.
    pub outputs: Vec<PathBuf>,
    /// Absent if the log cannot be read.
    pub inputs: Option<Inputs>,
    /// Whether it ran in this `cargo check`.
    pub ran: bool,
}

#[derive(Default)]
pub struct Inputs {
    /// The files that the step is known to read.
    pub named: Vec<PathBuf>,
    /// The files of the folders that a build script watches. There may be very many.
    pub watched: Vec<PathBuf>,
}

pub fn of(checked: &Checked, root: &Path) -> Vec<Step> {
    let compilations = checked.artifacts.iter().filter(|artifact| can_change(&artifact.package_id));
    let scripts = checked.scripts.iter().filter(|script| can_change(&script.package_id));
    let compilations = compilations.filter_map(|artifact| compilation(artifact, root));
    compilations.chain(scripts.filter_map(|script| script_run(script, checked))).collect()
}

fn can_change(package: &PackageId) -> bool {
    package.repr.starts_with("path+") && !OWN_PACKAGES.contains(&project::package_name(package))
}

pub fn compilation(artifact: &Artifact, root: &Path) -> Option<Step> {
    let mut outputs: Vec<PathBuf> = artifact.filenames.iter().map(PathBuf::from).collect();
    let first = outputs.first()?.clone();
    let log = if artifact.target.is_custom_build() {
        // Cargo reports `PACKAGE-HASH/build-script-build`, which is a link to `build_script_build-HASH`.
        let (_, hash) = first.parent()?.file_name()?.to_str()?.rsplit_once('-')?;
        let program = first.with_file_name(format!("{}-{hash}", artifact.target.name.replace('-', "_")));
        outputs.push(program.clone());
        program.with_extension("d")
    } else if artifact.target.is_dylib() && !first.parent()?.ends_with("deps") {
        // Cargo reports a link to the library in `deps`.
        let library = first.with_file_name("deps").join(first.file_name()?);
        outputs.push(library.clone());
        dep_info::beside(&library)
    } else {
        dep_info::beside(&first)
    };
    let inputs = DepInfo::read(&log, root).ok().map(|info| Inputs { named: info.files, watched: Vec::new() });
    Some(Step { manifest: artifact.manifest_path.clone().into(), log, outputs, inputs, ran: !artifact.fresh })
}

fn script_run(script: &BuildScript, checked: &Checked) -> Option<Step> {
    let artifacts = || checked.artifacts.iter().filter(|artifact| artifact.package_id == script.package_id);
    let manifest: PathBuf = artifacts().next()?.manifest_path.clone().into();
    let log = script.out_dir.as_std_path().with_file_name("output");
    let package = manifest.parent()?;
    let inputs = fs::read(&log).ok().map(|output| script_inputs(&String::from_utf8_lossy(&output), package, &log));
    // Cargo does not say whether it ran a script. If it did, it has compiled the package again too.
    let is_new = fs::metadata(&log).and_then(|file| file.modified()).is_ok_and(|time| time >= checked.started);
    let ran = is_new && artifacts().any(|artifact| !artifact.fresh);
    Some(Step { manifest, outputs: vec![log.clone()], log, inputs, ran })
}

/// As for Cargo, a script that names nothing to watch depends on its whole package.
fn script_inputs(output: &str, package: &Path, log: &Path) -> Inputs {
    let instructions = output.lines().filter_map(|line| line.trim().strip_prefix("cargo:"));
    let conditions: Vec<&str> =
        instructions.filter_map(|line| line.trim_start_matches(':').strip_prefix("rerun-if-")).collect();
    let mut inputs = Inputs::default();
    let mut walk = Walk { log: log.canonicalize().unwrap_or_default(), seen: BTreeSet::new(), files: Vec::new() };
    if conditions.is_empty() {
        walk.folder(package, belongs_to_package);
    }
    for path in conditions.iter().filter_map(|line| line.strip_prefix("changed=")).map(|path| package.join(path)) {
        if path.is_dir() { walk.folder(&path, |_| true) } else { inputs.named.push(path) }
    }
    Inputs { watched: walk.files, ..inputs }
}

fn belongs_to_package(path: &Path) -> bool {
    let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    !is_hidden && !["Cargo.toml", "CACHEDIR.TAG"].iter().any(|name| path.join(name).exists())
}

/// Lists the files below some folders, apart from those of the target folder, which holds `log`.
struct Walk {
    log: PathBuf,
    /// Links may lead in a circle.
    seen: BTreeSet<PathBuf>,
    files: Vec<PathBuf>,
}

impl Walk {
    fn folder(&mut self, folder: &Path, keep: fn(&Path) -> bool) {
        let entries = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        for path in entries.filter(|path| keep(path)).collect::<BTreeSet<_>>() {
            if !path.is_dir() {
                self.files.push(path);
            } else if path.canonicalize().is_ok_and(|real| !self.log.starts_with(&real) && self.seen.insert(real)) {
                self.folder(&path, keep);
            }
        }
    }
}
