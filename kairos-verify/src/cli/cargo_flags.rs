//! The flags that choose a build. All but `--dependencies` are passed on to `cargo check`.

use std::path::PathBuf;

use clap::Args;

/// The flags that `[package.metadata.kairos]` may set too.
#[derive(Clone, Debug, Default, PartialEq, Args)]
#[command(next_help_heading = "Compilation Options")]
pub struct Configuration {
    /// Space or comma separated list of features to activate
    #[arg(short = 'F', long)]
    pub features: Vec<String>,
    /// Activate all available features
    #[arg(long)]
    pub all_features: bool,
    /// Do not activate the `default` feature
    #[arg(long)]
    pub no_default_features: bool,
    /// Check for the target triple
    #[arg(long, value_name = "TRIPLE")]
    pub target: Vec<String>,
    /// Check in release mode
    #[arg(short, long, conflicts_with = "profile")]
    release: bool,
    /// Check with the specified profile
    #[arg(long, value_name = "NAME")]
    profile: Option<String>,
    /// Also take the nodes of dependencies, as this build configures them
    #[arg(long, help_heading = "Package Selection")]
    pub dependencies: bool,
    /// Look in all targets
    #[arg(long, help_heading = "Target Selection")]
    pub all_targets: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Args)]
pub struct Build {
    #[command(flatten)]
    targets: Targets,
    #[command(flatten)]
    pub configuration: Configuration,
    /// Directory for all generated artifacts, and for the proof cache
    #[arg(long, value_name = "DIRECTORY")]
    pub target_dir: Option<PathBuf>,
    /// Override a configuration value of Cargo's
    #[arg(long, value_name = "KEY=VALUE|PATH")]
    config: Vec<String>,
    /// Assert that `Cargo.lock` will remain unchanged
    #[arg(long)]
    locked: bool,
    /// Run without accessing the network
    #[arg(long)]
    offline: bool,
    /// Equivalent to specifying both --locked and --offline
    #[arg(long)]
    frozen: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Args)]
#[command(next_help_heading = "Target Selection")]
struct Targets {
    /// Look only in the library
    #[arg(long)]
    lib: bool,
    /// Look in all binaries
    #[arg(long)]
    bins: bool,
    /// Look in the specified binary
    #[arg(long, value_name = "NAME")]
    bin: Vec<String>,
    /// Look in all examples
    #[arg(long)]
    examples: bool,
    /// Look in the specified example
    #[arg(long, value_name = "NAME")]
    example: Vec<String>,
    /// Look in all targets that have `test = true` set
    #[arg(long)]
    tests: bool,
    /// Look in the specified test target
    #[arg(long, value_name = "NAME")]
    test: Vec<String>,
    /// Look in all targets that have `bench = true` set
    #[arg(long)]
    benches: bool,
    /// Look in the specified bench target
    #[arg(long, value_name = "NAME")]
    bench: Vec<String>,
}

impl Configuration {
    fn chosen_profile(&self) -> Option<&str> {
        self.release.then_some("release").or(self.profile.as_deref())
    }
}

impl Build {
    pub fn profile<'a>(&'a self, defaults: &'a Configuration) -> &'a str {
        self.configuration.chosen_profile().or(defaults.chosen_profile()).unwrap_or("dev")
    }

    /// Features add to those of `defaults`; targets and the profile replace them.
    pub fn flags(&self, defaults: &Configuration) -> Vec<String> {
        let Build { targets, configuration: own, .. } = self;
        let profile = if own.chosen_profile().is_some() { own } else { defaults };
        let switches = [
            ("lib", targets.lib),
            ("bins", targets.bins),
            ("examples", targets.examples),
            ("tests", targets.tests),
            ("benches", targets.benches),
            ("all-targets", own.all_targets || (defaults.all_targets && *targets == Targets::default())),
            ("all-features", own.all_features || defaults.all_features),
            ("no-default-features", own.no_default_features || defaults.no_default_features),
            ("release", profile.release),
            ("locked", self.locked),
            ("offline", self.offline),
            ("frozen", self.frozen),
        ];
        let lists: [(&str, &[String]); 9] = [
            ("bin", &targets.bin),
            ("example", &targets.example),
            ("test", &targets.test),
            ("bench", &targets.bench),
            ("features", &defaults.features),
            ("features", &own.features),
            ("target", if own.target.is_empty() { &defaults.target } else { &own.target }),
            ("profile", profile.profile.as_slice()),
            ("config", &self.config),
        ];
        let switches = switches.into_iter().filter(|&(_, on)| on).map(|(name, _)| format!("--{name}"));
        let lists =
            lists.into_iter().flat_map(|(name, values)| values.iter().map(move |value| format!("--{name}={value}")));
        switches.chain(lists).collect()
    }

    /// The first flag that only makes sense for a project.
    pub fn selecting_flag(&self) -> Option<String> {
        let selecting = Build { locked: false, offline: false, frozen: false, ..self.clone() };
        let dependencies = self.configuration.dependencies.then(|| "--dependencies".to_owned());
        selecting.flags(&Configuration::default()).into_iter().next().or(dependencies)
    }
}
