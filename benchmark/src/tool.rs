//! The verifiers: how each is called on a node, and how its answer is read.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use crate::bench::Bench;
use crate::process::Finished;
use crate::race::Entry;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tool {
    Smt,
    Why3,
    JKind,
    Kind2,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Proved,
    Refuted,
    Undecided,
}

pub fn installed_peers() -> Vec<Tool> {
    Tool::PEERS.into_iter().filter(|peer| peer.version().is_some()).collect()
}

impl Answer {
    /// What the comment of a test case expects. Nothing for an error or for vacuous assumptions.
    pub fn expected_of(case: &Path) -> Result<Option<Answer>> {
        Ok(match crate::inputs::read(case)?.lines().find_map(|line| line.strip_prefix("// expect: ")) {
            Some("proved") => Some(Answer::Proved),
            Some("refuted" | "not-proved") => Some(Answer::Refuted),
            _ => None,
        })
    }
}

impl Tool {
    pub const BACKENDS: [Tool; 2] = [Tool::Smt, Tool::Why3];
    pub const PEERS: [Tool; 2] = [Tool::JKind, Tool::Kind2];
    pub const ALL: [Tool; 4] = [Tool::Smt, Tool::Why3, Tool::JKind, Tool::Kind2];

    pub fn name(self) -> &'static str {
        match self {
            Tool::Smt => "smt",
            Tool::Why3 => "why3",
            Tool::JKind => "JKind",
            Tool::Kind2 => "Kind 2",
        }
    }

    /// The version of a peer, if it is on PATH.
    pub fn version(self) -> Option<String> {
        match self {
            Tool::JKind => crate::machine::version(Path::new("jkind"), "-version"),
            Tool::Kind2 => crate::machine::version(Path::new("kind2"), "--version"),
            Tool::Smt | Tool::Why3 => None,
        }
    }

    /// An entry in which this tool must give the `expected` answer, or give up.
    pub fn entry(self, command: Option<Command>, expected: Answer) -> Entry {
        Entry::new(command, move |run| {
            let answer = self.answer(run)?;
            ensure!(answer == expected || answer == Answer::Undecided, "{answer:?}, but {expected:?} is right");
            Ok(answer == expected)
        })
    }

    /// Fails if the tool gave no answer at all.
    pub fn answer(self, run: &Finished) -> Result<Answer> {
        // JKind exits with 0 whatever it finds, and its summary has a line for each kind of result.
        let lists = |kind: &str| run.stdout.lines().any(|line| line.starts_with(&format!("{kind} PROPERTIES:")));
        let verdict = || serde_json::from_str::<Value>(&run.stdout).unwrap_or_default()["verdict"].take();
        Ok(match (self, run.code) {
            (Tool::JKind, Some(0)) if lists("INVALID") => Answer::Refuted,
            (Tool::JKind, Some(0)) if lists("UNKNOWN") => Answer::Undecided,
            (Tool::JKind, Some(0)) if lists("VALID") => Answer::Proved,
            (Tool::Kind2, Some(0)) if run.stdout.contains(": valid") => Answer::Proved,
            (Tool::Kind2, Some(40)) => Answer::Refuted,
            (Tool::Kind2, Some(30)) => Answer::Undecided,
            (Tool::Smt | Tool::Why3, Some(0)) if verdict() == "proved" => Answer::Proved,
            (Tool::Smt | Tool::Why3, Some(1)) if verdict() == "refuted" => Answer::Refuted,
            (Tool::Smt | Tool::Why3, Some(3)) if verdict() == "undecided" => Answer::Undecided,
            _ => bail!("{}", run.complaint()),
        })
    }
}

impl Finished {
    /// How it ended, and the start of what it said.
    pub fn complaint(&self) -> String {
        let end = self.code.map_or_else(|| "ended by a signal".to_owned(), |code| format!("exit code {code}"));
        let words: Vec<&str> = self.stderr.split_whitespace().chain(self.stdout.split_whitespace()).take(60).collect();
        format!("{end}: {}", words.join(" "))
    }

    /// The nodes of a report of `verify`, each with whether its proof came from the cache.
    pub fn cached_nodes(&self) -> Result<Vec<(String, bool)>> {
        ensure!(Tool::Smt.answer(self)? == Answer::Proved, "not proved");
        let report: Value = serde_json::from_str(&self.stdout)?;
        let entry = |node: &Value| Some((node["name"].as_str()?.to_owned(), node["cached"].as_bool()?));
        report["nodes"].as_array().and_then(|nodes| nodes.iter().map(entry).collect()).context("no `cached` field")
    }
}

impl Bench {
    /// `verify` with a JSON report, and with the cache.
    pub fn verify(&self, backend: Tool) -> Command {
        self.verify_with(&self.kairos, backend)
    }

    fn verify_with(&self, program: &Path, backend: Tool) -> Command {
        let mut command = Command::new(program);
        command.args(["verify", "--format", "json", "--backend", backend.name()]);
        command.arg("--timeout").arg(self.timeout.as_secs().to_string());
        command
    }

    /// The tool at work on a `.kairos` file, with no cache, or nothing if it is a peer that is not installed.
    pub fn command(&self, tool: Tool, file: &Path) -> Result<Option<Command>> {
        let (program, flags) = match tool {
            Tool::Smt | Tool::Why3 => {
                let mut command = self.verify(tool);
                command.arg("--no-cache").arg(file);
                return Ok(Some(command));
            }
            _ if !self.peers.contains(&tool) => return Ok(None),
            Tool::JKind => ("jkind", ["-solver", "z3"]),
            Tool::Kind2 => ("kind2", ["--color", "false"]),
        };
        let mut command = Command::new(program);
        command.args(flags).arg(self.lustre(file)?);
        Ok(Some(command))
    }

    /// An entry that must prove the file.
    pub fn proof(&self, tool: Tool, file: &Path) -> Result<Entry> {
        Ok(tool.entry(self.command(tool, file)?, Answer::Proved))
    }

    /// The same, by the `cargo-kairos` of another release.
    pub fn proof_by(&self, program: &Path, backend: Tool, file: &Path) -> Entry {
        let mut command = self.verify_with(program, backend);
        command.arg("--no-cache").arg(file);
        backend.entry(Some(command), Answer::Proved)
    }

    /// Translates the file's last node, and says where the Lustre is.
    fn lustre(&self, file: &Path) -> Result<PathBuf> {
        let unit = crate::inputs::compile(file)?;
        let node = &unit.nodes.last().context("the file has no node")?.name.text;
        let output = Command::new(&self.kairos).args(["emit", "lustre", "--node", node]).arg(file).output()?;
        ensure!(
            output.status.success(),
            "no Lustre for {}: {}",
            file.display(),
            String::from_utf8_lossy(&output.stderr)
        );
        let path = self.inputs.folder.join(file.file_name().context("not a file")?).with_extension("lus");
        fs::write(&path, output.stdout)?;
        Ok(path)
    }
}
