//! What the end-to-end tests share: running the command in a folder of its own, and reading what it said.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

/// The flags of each way to prove that the tests cover.
pub const BACKENDS: [&[&str]; 2] = [&["--backend", "why3"], &["--backend", "smt"]];

/// The warning that a run breaks what was proved. The verdict is then right, but the verifier is not.
pub const CONTRADICTION: &str = "a proof of this was accepted, and yet a run breaks it";

/// The root of the repository.
pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests are a folder of the repository")
}

/// The seed of the random tests: `KAIROS_TEST_SEED`, or 0.
pub fn seed() -> u64 {
    std::env::var("KAIROS_TEST_SEED").map_or(0, |text| text.parse().expect("KAIROS_TEST_SEED is a whole number"))
}

/// How many cases a random test tries: `count` times `KAIROS_TEST_SCALE`, which is 1 unless it is set.
pub fn scaled(count: usize) -> usize {
    let scale =
        std::env::var("KAIROS_TEST_SCALE").map_or(1.0, |text| text.parse().expect("KAIROS_TEST_SCALE is a number"));
    (count as f64 * scale).ceil() as usize
}

/// A new [`Sandbox`] for the command that Cargo built for this test.
#[macro_export]
macro_rules! sandbox {
    () => {
        $crate::Sandbox::new(env!("CARGO_BIN_EXE_kairos"))
    };
}

/// A temporary folder in which the command runs, with a cache of its own. Its path has a space in it.
pub struct Sandbox {
    binary: PathBuf,
    folder: tempfile::TempDir,
}

impl Sandbox {
    pub fn new(binary: impl Into<PathBuf>) -> Sandbox {
        let folder = tempfile::Builder::new().prefix("kairos test ").tempdir().unwrap();
        fs::create_dir(folder.path().join("tmp")).unwrap();
        Sandbox { binary: binary.into(), folder }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Writes a file, and the folders above it.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("cannot read {name}: {error}"))
    }

    /// Any program, set up to run here. Its temporary files go to `tmp`.
    pub fn program(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder.path()).env("TMPDIR", self.path("tmp"));
        for variable in ["CARGO_TARGET_DIR", "CARGO_TERM_COLOR", "CLICOLOR_FORCE", "NO_COLOR"] {
            command.env_remove(variable);
        }
        command
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.program(&self.binary);
        command.args(arguments);
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// Saves `source` as `node.kairos`, and verifies it with `--format json`.
    pub fn verify(&self, source: &str, flags: &[&str]) -> Run {
        self.write("node.kairos", source);
        self.run(&[&["verify", "node.kairos", "--format", "json"], flags].concat())
    }
}

/// What a program did.
pub struct Run {
    /// Absent if a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Run {
        command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}")).into()
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Run {
        assert_eq!(self.code, Some(code), "{self}");
        self
    }

    /// Asserts that `text` is in the standard output or the standard error.
    #[track_caller]
    pub fn says(self, text: &str) -> Run {
        assert!(self.stdout.contains(text) || self.stderr.contains(text), "expected {text:?}\n{self}");
        self
    }

    /// The one document of the standard output.
    #[track_caller]
    pub fn json(&self) -> Value {
        match serde_json::from_str(&self.stdout) {
            Ok(document) => document,
            Err(error) => panic!("not one JSON document: {error}\n{self}"),
        }
    }

    /// A check of the last node.
    #[track_caller]
    pub fn check(&self, kind: &str, index: usize) -> Value {
        let document = self.json();
        let checks = document["nodes"].as_array().and_then(|nodes| nodes.last()?["checks"].as_array());
        match checks.into_iter().flatten().find(|check| check["kind"] == kind && check["index"] == index) {
            Some(check) => check.clone(),
            None => panic!("no check {kind} {index}\n{self}"),
        }
    }
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Run { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }
}

impl std::fmt::Display for Run {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "exit code {:?}\n--- stdout\n{}\n--- stderr\n{}", self.code, self.stdout, self.stderr)
    }
}

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
