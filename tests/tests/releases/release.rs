//! A frozen release, laid out for today's command to work on.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use kairos_tests::{CONTRADICTION, Run, Sandbox, repository, sandbox};
use serde::Deserialize;
use serde_json::Value;

use crate::documents;

pub struct Release {
    /// It holds `cases` and the workspace of the `examples`.
    pub sandbox: Sandbox,
    pub records: Vec<Record>,
}

/// What the release made of one case or crate, as `src/bin/freeze.rs` wrote it down.
#[derive(Deserialize)]
pub struct Record {
    /// The arguments that choose it.
    pub subject: Vec<String>,
    verify: Value,
    list: Value,
    cores: String,
    runs: Vec<Replay>,
}

/// A trace that the release saved, or a random one, and what its `run` printed.
#[derive(Deserialize)]
struct Replay {
    node: String,
    format: String,
    inputs: String,
    code: i32,
    outputs: String,
}

impl Record {
    pub fn is_of_a_crate(&self) -> bool {
        self.subject[0] == "--package"
    }
}

/// It outlives the test, and other tests fill it with the same dependencies.
pub fn target_folder(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

impl Release {
    /// Each is laid out only when its turn comes, since Cargo takes files older than its last build for unchanged.
    pub fn all() -> impl Iterator<Item = Release> {
        let folders = fs::read_dir(repository().join("tests/releases")).unwrap();
        let mut folders: Vec<PathBuf> = folders.map(|folder| folder.unwrap().path()).collect();
        assert!(!folders.is_empty());
        folders.sort();
        folders.into_iter().map(|folder| Release::thaw(&folder))
    }

    fn thaw(folder: &Path) -> Release {
        let sandbox = sandbox!();
        Run::of(sandbox.program("cp").arg("-R").arg(folder.join(".")).arg(".")).exits(0);
        let runtime = format!("{:?}", repository().join("kairos-runtime"));
        for example in fs::read_dir(sandbox.path("examples")).unwrap().map(|entry| entry.unwrap().path()) {
            let manifest = fs::read_to_string(example.join("Cargo.toml.frozen")).unwrap();
            fs::write(example.join("Cargo.toml"), manifest.replace("\"../../kairos-runtime\"", &runtime)).unwrap();
        }
        let workspace = format!(
            "[workspace]
             resolver = '3'
             members = ['examples/*']
             exclude = ['examples/firmware']
             package = {{ edition = '2024', license = 'MIT OR Apache-2.0' }}
             dependencies.kairos-runtime.path = {runtime}
             lints.rust.unsafe_code = 'forbid'"
        );
        sandbox.write("Cargo.toml", workspace);
        fs::copy(repository().join("Cargo.lock"), sandbox.path("Cargo.lock")).unwrap();
        sandbox.write(".cargo/config.toml", format!("build.target-dir = {:?}", target_folder("crates")));

        let records = Run::of(Command::new("gzip").arg("-dc").arg(folder.join("records.jsonl.gz"))).exits(0).stdout;
        Release { sandbox, records: records.lines().map(|line| serde_json::from_str(line).unwrap()).collect() }
    }

    /// The ways in which today's command departs from `record`, given the source and given the stored cores.
    pub fn breaks(&self, record: &Record) -> Vec<String> {
        let listed = self.run(&["list", "--format=json"], &record.subject);
        let mut breaks = documents::breaks(&record.list, &listed.json());
        breaks.extend(self.breaks_of(&record.subject, &record.verify, &record.runs));
        if !record.cores.is_empty() {
            self.sandbox.write("cores.json", &record.cores);
            // A stored core belongs to no package.
            let mut verified = record.verify.clone();
            verified["nodes"].as_array_mut().unwrap().iter_mut().for_each(|node| node["package"] = Value::Null);
            let of_cores = self.breaks_of(&["cores.json".to_owned()], &verified, &record.runs);
            breaks.extend(of_cores.into_iter().map(|text| format!("from the stored core, {text}")));
        }
        breaks.into_iter().map(|text| format!("{}: {text}", record.subject.join(" "))).collect()
    }

    fn breaks_of(&self, subject: &[String], verified: &Value, replays: &[Replay]) -> Vec<String> {
        // What the release did not decide may stay so, and is not worth waiting for.
        let timeout =
            if verified.to_string().contains(r#""verdict":"undecided""#) { "--timeout=10" } else { "--timeout=600" };
        let run = self.run(&["verify", "--format=json", "--backend=smt", "--prover=z3", timeout], subject);
        let document = run.json();
        let mut breaks = documents::breaks(verified, &document);
        if run.code != Some(documents::exit_code(&document)) || run.stdout.contains(CONTRADICTION) {
            breaks.push(format!("`verify` ends with {run}"));
        }
        for Replay { node, format, inputs, code, outputs } in replays {
            self.sandbox.write("inputs", inputs);
            let run =
                self.run(&["run", "--inputs=inputs", "--all-variables", "--node", node, "--format", format], subject);
            if run.code != Some(*code) || !documents::same_rows(outputs, &run.stdout) {
                breaks.push(format!("`run` gave {code} and\n{outputs}but now gives {run}"));
            }
        }
        breaks
    }

    fn run(&self, arguments: &[&str], subject: &[String]) -> Run {
        let mut command = self.sandbox.command(arguments);
        if !subject[0].starts_with("--") {
            // A proof cache that no other test run has filled, found without asking Cargo.
            command.env("CARGO_TARGET_DIR", self.sandbox.path("target"));
        }
        Run::of(command.args(subject))
    }
}
