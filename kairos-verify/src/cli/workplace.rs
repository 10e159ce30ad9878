//! Where a subcommand works: the project if there is one, its defaults, and the folder for our files.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use kairos_lang::source::fingerprint;

use super::args::{Proving, Selection};
use super::config::Config;
use super::console::Console;
use crate::cache::{self, Cache};
use crate::collect::{self, Check, Gathered, Packages, Project, Source};
use crate::engine::Settings;
use crate::message::{Failure, Message};
use crate::tools::{Backend, ProverError, Toolchain};

pub struct Workplace<'a> {
    selection: &'a Selection,
    /// With files, it is looked up only once it is needed, which saves starting Cargo.
    project: OnceLock<Option<Project>>,
    pub config: Config,
}

impl Workplace<'_> {
    pub fn open<'a>(selection: &'a Selection, console: &mut Console) -> Result<Workplace<'a>, Failure> {
        let mut workplace = Workplace { selection, project: OnceLock::new(), config: Config::default() };
        let Selection { files, packages, build, .. } = selection;
        if !files.is_empty() {
            let Packages { package, workspace, .. } = packages;
            let selecting =
                (*workspace || !package.is_empty()).then_some(if *workspace { "--workspace" } else { "--package" });
            if let Some(flag) = selecting.map(str::to_owned).or_else(|| build.selecting_flag()) {
                let error = Message::error(format!("`{flag}` chooses nodes of a Cargo project, but files were named"));
                return Err(error.help("leave out either the flag or the files").into());
            }
        }
        if files.is_empty()
            || packages.manifest_path.is_some()
            || collect::manifests_above().iter().any(|manifest| may_set_defaults(manifest))
        {
            let project = Project::load(packages)?;
            workplace.config = Config::of(&project, &mut console.said)?;
            workplace.project = Some(project).into();
        }
        Ok(workplace)
    }

    fn project(&self) -> Option<&Project> {
        let load = || collect::manifests_above().first().and_then(|_| Project::load(&self.selection.packages).ok());
        self.project.get_or_init(load).as_ref()
    }

    /// The selected nodes, with a word on those that the build holds besides.
    pub fn sources(&self, console: &mut Console) -> Result<Vec<Source>, Failure> {
        let mut gathered = self.gather(console)?;
        if self.selection.node.is_empty() {
            console.said.append(&mut gathered.omissions);
        }
        self.choose(gathered, console)
    }

    /// The selected nodes, for a job that is about one node and claims nothing of the others.
    pub fn sources_for_one_node(&self, console: &mut Console) -> Result<Vec<Source>, Failure> {
        self.choose(self.gather(console)?, console)
    }

    fn choose(&self, gathered: Gathered, console: &mut Console) -> Result<Vec<Source>, Failure> {
        console.build = gathered.build;
        let sources = collect::choose(gathered.sources, &self.selection.node, &gathered.left_out, &mut console.said)?;
        console.flush();
        Ok(sources)
    }

    fn gather(&self, console: &mut Console) -> Result<Gathered, Failure> {
        let Selection { files, build, .. } = self.selection;
        let Some(project) = files.is_empty().then(|| self.project()).flatten() else {
            return Ok(Gathered { sources: collect::from_files(files, &mut console.said)?, ..Gathered::default() });
        };
        let usual = self.target_dir().unwrap_or_default();
        let given = if can_hold_files(&usual) { build.target_dir.clone() } else { Some(self.temporary_folder()?) };
        let defaults = &self.config.whole_run.configuration;
        let check = Check {
            project,
            flags: build.flags(defaults),
            profile: build.profile(defaults),
            target_dir: given.as_deref(),
            dependencies: build.configuration.dependencies || defaults.dependencies,
            audible: !console.quiet && !console.json,
            colour: console.has_colour(),
        };
        let target_dir = given.as_ref().unwrap_or(&usual);
        make_target(target_dir);
        collect::from_project(&check, target_dir, &mut console.said)
    }

    fn target_dir(&self) -> Option<PathBuf> {
        let from_environment =
            || std::env::var_os("CARGO_TARGET_DIR").filter(|path| !path.is_empty()).map(PathBuf::from);
        let given = self.selection.build.target_dir.clone().or_else(from_environment);
        given.or_else(|| Some(self.project()?.metadata.target_directory.clone().into()))
    }

    /// The folder for the files that we write. Only this user can write to it.
    pub fn folder(&self) -> Result<PathBuf, Failure> {
        let target = self.target_dir().filter(|target| can_hold_files(target)).inspect(|target| make_target(target));
        let own = target.map(|target| target.join("kairos"));
        own.filter(|folder| cache::make_private(folder)).map_or_else(|| self.temporary_folder(), Ok)
    }

    /// It is the same for each run on one project, so that the cache works here too.
    fn temporary_folder(&self) -> Result<PathBuf, Failure> {
        let ours = std::env::temp_dir().join(format!("cargo-kairos-{}", rustix::process::geteuid().as_raw()));
        let root = self.project().map(|project| fingerprint(project.root().as_os_str().as_encoded_bytes()));
        let folder = ours.join(root.as_deref().unwrap_or("files"));
        if cache::make_private(&ours) && cache::make_private(&folder) {
            return Ok(folder);
        }
        let error = Message::error(format!("`{}` is not a folder that only you can write to", folder.display()));
        Err(error.help("give a writable folder with `--target-dir`, or set TMPDIR").into())
    }

    /// Finds the provers. `proving` has been filled up with the defaults.
    pub fn settings(&self, proving: &Proving) -> Result<Settings, ProverError> {
        let folder = (!proving.no_cache).then(|| self.folder().ok()).flatten();
        let cache = folder.map(|folder| Cache::at(folder.join("cache")));
        let tools = Toolchain::find(
            proving.backend.unwrap_or(Backend::Auto),
            proving.prover,
            proving.timeout(),
            cache.as_ref(),
        )?;
        Ok(Settings {
            cache: cache.map(|cache| cache.scoped(tools.identity())),
            tools,
            timeout: proving.timeout(),
            jobs: proving.jobs(),
            depth: proving.depth(),
            induction: proving.induction(),
            infer: !proving.no_infer,
        })
    }
}

fn may_set_defaults(manifest: &Path) -> bool {
    let text = std::fs::read_to_string(manifest).unwrap_or_default().replace([' ', '\t', '"', '\''], "");
    text.contains("metadata") && ["kairos]", "kairos.", "kairos="].iter().any(|key| text.contains(key))
}

/// Makes a missing target folder as Cargo would: with the tag that keeps backups out.
fn make_target(folder: &Path) {
    if !folder.exists() && std::fs::create_dir_all(folder).is_ok() {
        let _ = std::fs::write(folder.join("CACHEDIR.TAG"), "Signature: 8a477f597d28d172789f06886806bc55\n");
    }
}

/// Whether `folder` is writable, or can be made.
fn can_hold_files(folder: &Path) -> bool {
    let folder = std::path::absolute(folder).unwrap_or_default();
    folder.ancestors().find(|above| above.exists()).is_some_and(|above| above.is_dir() && cache::is_writable(above))
}
