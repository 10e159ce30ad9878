//! Runs `cargo check`, and reads what Cargo reports.

use std::path::Path;
use std::process::Stdio;
use std::time::SystemTime;

use cargo_metadata::diagnostic::{Diagnostic, DiagnosticLevel};
use cargo_metadata::{Artifact, BuildScript, Message as CargoMessage};
use kairos_lang::source::Span;

use super::project::{self, Project};
use crate::message::{Failure, Message, Place};

/// How to run `cargo check`.
pub struct Check<'a> {
    pub project: &'a Project,
    /// Cargo's flags, apart from those that select packages.
    pub flags: Vec<String>,
    /// The profile that the flags choose.
    pub profile: &'a str,
    /// Absent where Cargo's own choice stands.
    pub target_dir: Option<&'a Path>,
    /// Whether the nodes of dependencies are taken too.
    pub dependencies: bool,
    /// Whether Cargo may write to the user's terminal.
    pub audible: bool,
    pub colour: bool,
}

/// What one `cargo check` did, or found done.
pub struct Checked {
    pub started: SystemTime,
    pub artifacts: Vec<Artifact>,
    pub scripts: Vec<BuildScript>,
    /// Empty if it succeeded.
    pub errors: Vec<Message>,
}

impl Check<'_> {
    pub(super) fn run(&self) -> Result<Checked, Failure> {
        let mut command = self.project.check();
        command.args(&self.flags).args(if self.colour {
            ["--message-format=json-diagnostic-rendered-ansi", "--color=always"]
        } else {
            ["--message-format=json", "--color=never"]
        });
        if let Some(folder) = self.target_dir {
            command.arg("--target-dir").arg(folder);
        }
        let mut checked =
            Checked { started: SystemTime::now(), artifacts: Vec::new(), scripts: Vec::new(), errors: Vec::new() };
        let output = project::run(command.stderr(if self.audible { Stdio::inherit() } else { Stdio::piped() }))?;
        let errors = &mut checked.errors;
        let mut finished = false;
        // Macros may print anything, so only a line that opens with a brace is Cargo's.
        for line in output.stdout.split(|&byte| byte == b'\n').filter(|line| line.starts_with(b"{")) {
            match serde_json::from_slice(line) {
                Ok(CargoMessage::CompilerArtifact(artifact)) => checked.artifacts.push(artifact),
                Ok(CargoMessage::BuildScriptExecuted(script)) => checked.scripts.push(script),
                Ok(CargoMessage::CompilerMessage(said)) => {
                    errors.extend(compile_error(said.message, self.project.root()).filter(|new| !errors.contains(new)));
                }
                Ok(CargoMessage::BuildFinished(build)) => finished = build.success,
                Err(error) if line.starts_with(br#"{"reason":"compiler-artifact""#) => {
                    errors.push(Message::error(format!("cannot understand the output of `cargo check`: {error}")));
                }
                _ => {}
            }
        }
        if !(output.status.success() && finished && errors.is_empty()) {
            errors.push(Message::error(project::complaint("cargo check", &output)));
        }
        Ok(checked)
    }
}

fn compile_error(diagnostic: Diagnostic, root: &Path) -> Option<Message> {
    if !matches!(diagnostic.level, DiagnosticLevel::Error | DiagnosticLevel::Ice) {
        return None;
    }
    let help = diagnostic.children.into_iter().find(|child| child.level == DiagnosticLevel::Help);
    let mut message = Message::error(diagnostic.message).help(help.map(|help| help.message).unwrap_or_default());
    message.drawn = diagnostic.rendered;
    let Some(mut at) = diagnostic.spans.iter().find(|span| span.is_primary) else { return Some(message) };
    // Out of the macros of other crates, to the user's own call.
    while let Some(expansion) = at.expansion.as_ref().filter(|_| at.file_name.starts_with(['/', '<'])) {
        at = &expansion.span;
    }
    let span = Span::from([0, at.line_start, at.column_start, at.line_end, at.column_end].map(|number| number as u32));
    Some(message.at(Place { file: at.file_name.clone(), path: root.join(&at.file_name), fingerprint: None, span }, ""))
}
