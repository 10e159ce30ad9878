//! What every section works with: the tools, the inputs and the settings of the run.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::inputs::Inputs;
use crate::tool::Tool;

pub struct Bench {
    pub kairos: PathBuf,
    /// The `cargo-kairos` of an earlier release.
    pub baseline: Option<PathBuf>,
    /// The peers that are installed.
    pub peers: Vec<Tool>,
    pub inputs: Inputs,
    pub repeats: u32,
    pub timeout: Duration,
}

/// The root of the checkout.
pub fn workspace() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the benchmark is a member of the workspace")
}

pub fn cargo() -> Command {
    let mut command = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(workspace());
    command
}

/// Builds the release `cargo-kairos`, and says where it is.
pub fn build_kairos() -> Result<PathBuf> {
    let output = cargo()
        .args(["build", "--release", "-p", "kairos-verify", "--message-format=json-render-diagnostics"])
        .stderr(Stdio::inherit())
        .output()
        .context("cannot run cargo")?;
    ensure!(output.status.success(), "cargo-kairos does not build");
    serde_json::Deserializer::from_slice(&output.stdout)
        .into_iter::<Value>()
        .find_map(|message| message.ok()?["executable"].as_str().map(PathBuf::from))
        .context("cargo built no executable")
}
