//! Defaults for the flags, from `[workspace.metadata.kairos]` and `[package.metadata.kairos]`.
//!
//! A key is a flag's name, and its value goes through that flag's own parser.

use std::path::Path;
use std::time::Duration;

use cargo_metadata::{Package, PackageId};
use clap::{CommandFactory, Parser};
use kairos_lang::source::Span;
use kairos_lang::warning::Code;
use serde_json::{Map, Value};

use super::args::{Proving, Showing, Warnings};
use super::cargo_flags::Configuration;
use crate::collect::Project;
use crate::message::{Failure, Message, Place, quoted};

const TIMEOUT: Duration = Duration::from_secs(30);
const DEPTH: u32 = 64;

#[derive(Clone, Debug, Default, Parser)]
#[command(no_binary_name = true, disable_help_flag = true, args_override_self = true)]
pub struct Defaults {
    #[command(flatten)]
    proving: Proving,
    #[command(flatten)]
    pub showing: Showing,
    #[command(flatten)]
    warnings: Warnings,
    #[command(flatten)]
    pub configuration: Configuration,
}

impl Defaults {
    /// The keys that cannot differ from package to package.
    fn of_whole_run(&self) -> (&Showing, &Warnings, &Configuration) {
        (&self.showing, &self.warnings, &self.configuration)
    }
}

#[derive(Debug, Default)]
pub struct Config {
    /// The workspace's, under the package's if only one is selected.
    pub whole_run: Defaults,
    packages: Vec<(PackageId, Proving)>,
}

impl Config {
    pub fn of(project: &Project, said: &mut Vec<Message>) -> Result<Config, Failure> {
        let manifest = project.root().join("Cargo.toml");
        let table = Table { name: "workspace.metadata.kairos", manifest: &manifest, root: project.root() };
        let shared = table.flags(&project.metadata.workspace_metadata)?;
        let parse = |own: &Flags| {
            Defaults::try_parse_from(shared.given.iter().filter(|flag| !own.withdrawn.contains(flag)).chain(&own.given))
                .map_err(|error| Failure::from(Message::error(complaint(&error))))
        };
        let mut config = Config { whole_run: parse(&Flags::default())?, packages: Vec::new() };
        let members: Vec<&Package> = project.members().collect();
        for package in &members {
            let table = Table { name: "package.metadata.kairos", manifest: package.manifest_path.as_ref(), ..table };
            let own = parse(&table.flags(&package.metadata)?)?;
            config.packages.push((package.id.clone(), own.proving.clone()));
            if members.len() == 1 {
                config.whole_run = own;
            } else if own.of_whole_run() != config.whole_run.of_whole_run() {
                let text =
                    format!("only the keys about proving count for `{}`, as it is not selected alone", package.name);
                let help = "put the keys about the build and the results under `[workspace.metadata.kairos]`";
                said.push(table.locate(Message::warning(Code::IgnoredSetting, text).help(help), table.name));
            }
        }
        Ok(config)
    }

    /// `given` on the command line, filled up with the defaults of `package`.
    pub fn proving(&self, given: &Proving, package: Option<&PackageId>) -> Proving {
        let own = self.packages.iter().find(|(id, _)| Some(id) == package);
        let defaults = own.map_or(&self.whole_run.proving, |(_, proving)| proving);
        Proving {
            backend: given.backend.or(defaults.backend),
            prover: given.prover.or(defaults.prover),
            timeout: given.timeout.or(defaults.timeout),
            jobs: given.jobs.or(defaults.jobs),
            depth: given.depth.or(defaults.depth),
            induction: given.induction.or(defaults.induction),
            no_infer: given.no_infer || (defaults.no_infer && !given.infer),
            no_cache: given.no_cache || (defaults.no_cache && !given.cache),
            ..Proving::default()
        }
    }

    pub fn denies_warnings(&self, given: &Warnings) -> bool {
        let defaults = &self.whole_run.warnings;
        given.deny_warnings || (defaults.deny_warnings && !given.allow_warnings)
    }

    pub fn showing(&self, given: &Showing) -> Showing {
        let defaults = &self.whole_run.showing;
        Showing {
            format: given.format.or(defaults.format),
            show_invariants: given.show_invariants || defaults.show_invariants,
            emit_tests: given.emit_tests.clone().or_else(|| defaults.emit_tests.clone()),
        }
    }
}

impl Proving {
    pub fn timeout(&self) -> Duration {
        self.timeout.unwrap_or(TIMEOUT)
    }

    pub fn depth(&self) -> usize {
        self.depth.unwrap_or(DEPTH) as usize
    }

    pub fn induction(&self) -> u32 {
        self.induction.unwrap_or(1)
    }

    pub fn jobs(&self) -> usize {
        self.jobs.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
    }
}

/// One table of defaults, in a manifest.
#[derive(Clone, Copy)]
struct Table<'a> {
    name: &'static str,
    manifest: &'a Path,
    root: &'a Path,
}

/// What a table stands for.
#[derive(Default)]
struct Flags {
    given: Vec<String>,
    /// The switches that it sets to `false`.
    withdrawn: Vec<String>,
}

impl Table<'_> {
    fn flags(&self, metadata: &Value) -> Result<Flags, Failure> {
        let entries = match &metadata["kairos"] {
            Value::Null => &Map::new(),
            Value::Object(entries) => entries,
            _ => return Err(self.locate(Message::error(format!("`{}` is not a table", self.name)), "kairos").into()),
        };
        let (mut flags, mut errors) = (Flags::default(), Vec::new());
        if entries.get("release") == Some(&Value::Bool(true))
            && entries.get("profile").is_some_and(|profile| profile != "release")
        {
            let error = Message::error(format!("`release` and `profile` in `[{}]` disagree", self.name));
            errors.push(self.locate(error.help("keep one of them"), "release"));
        }
        for (key, value) in entries {
            if value == false {
                flags.withdrawn.push(switch(&key.replace('_', "-")));
            }
            match self.entry(key, value) {
                Ok(entry) => flags.given.extend(entry),
                Err((text, help)) => errors.push(self.locate(Message::error(text).help(help), key)),
            }
        }
        if errors.is_empty() { Ok(flags) } else { Err(errors.into()) }
    }

    /// The flags that `key = value` stands for, or what is wrong and its mend.
    fn entry(&self, key: &str, value: &Value) -> Result<Vec<String>, (String, String)> {
        let (command, name) = (Defaults::command(), key.replace('_', "-"));
        let Some(flag) = command.get_arguments().find(|flag| flag.get_long() == Some(&name)) else {
            let keys = quoted(command.get_arguments().filter_map(clap::Arg::get_long));
            return Err((format!("`[{}]` has no key `{key}`", self.name), format!("its keys are {keys}")));
        };
        let wrong = |help: String| (format!("`{key}` in `[{}]` cannot be {value}", self.name), help);
        let flags = match (flag.get_action(), value) {
            (clap::ArgAction::SetTrue, Value::Bool(true)) => vec![switch(&name)],
            (clap::ArgAction::SetTrue, Value::Bool(false)) => match name.as_str() {
                "infer" | "cache" => vec![format!("--no-{name}")],
                "no-infer" | "no-cache" => vec![name.replace("no-", "--")],
                _ => Vec::new(),
            },
            (clap::ArgAction::SetTrue, _) => return Err(wrong("write `true` or `false`".to_owned())),
            (clap::ArgAction::Append, Value::Array(items)) => {
                let flags = items.iter().map(|item| Some(format!("--{name}={}", item.as_str()?)));
                flags.collect::<Option<_>>().ok_or_else(|| wrong("write a list of strings".to_owned()))?
            }
            (_, Value::String(path)) if name == "emit-tests" => {
                vec![format!("--{name}={}", self.manifest.with_file_name("").join(path).display())]
            }
            (_, Value::String(text)) => vec![format!("--{name}={text}")],
            (_, Value::Number(number)) if name != "emit-tests" => vec![format!("--{name}={number}")],
            _ => return Err(wrong(format!("write one value, as for `--{name}`"))),
        };
        Defaults::try_parse_from(&flags).map(|_| flags).map_err(|error| wrong(complaint(&error)))
    }

    /// `message` at the first `word` from the head of the table on.
    fn locate(&self, message: Message, word: &str) -> Message {
        let text = std::fs::read_to_string(self.manifest).unwrap_or_default();
        let head = text.lines().position(|line| line.contains(self.name)).unwrap_or(0);
        let mut lines = text.lines().zip(1..).skip(head).filter(|(line, _)| !line.trim_start().starts_with('#'));
        let found =
            lines.find_map(|(line, number)| Some((number, line[..line.find(word)?].chars().count() as u32 + 1)));
        let Some((line, column)) = found else { return message.note(format!("in `{}`", self.manifest.display())) };
        let span = Span { file: 0, line, column, end_line: line, end_column: column + word.chars().count() as u32 };
        let file = self.manifest.strip_prefix(self.root).unwrap_or(self.manifest).display().to_string();
        message.at(Place { file, path: self.manifest.to_owned(), fingerprint: None, span }, "")
    }
}

/// The flag for `name = true`. `release` is spelled as a profile, so that a later profile replaces it.
fn switch(name: &str) -> String {
    if name == "release" { "--profile=release".to_owned() } else { format!("--{name}") }
}

/// The first paragraph of a usage error, on one line.
pub fn complaint(error: &clap::Error) -> String {
    let text = error.render().to_string();
    let lines: Vec<&str> =
        text.trim_start_matches("error: ").lines().map(str::trim).take_while(|line| !line.is_empty()).collect();
    lines.join(" ")
}
