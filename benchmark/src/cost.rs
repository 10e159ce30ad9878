//! What the generated infusion pump costs on a Cortex-M3, against the same controller written directly in Rust.
//!
//! The crate in `cost/` has an image for each, and one with no pump, whose cost is taken off. QEMU counts the
//! instructions, so the figures do not depend on the machine or its load.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::bench::workspace;
use crate::report::{Figure, Goal, Report, Table, rounded};

const TARGET: &str = "thumbv7m-none-eabi";
/// The length of the workload in `cost/src/workload.rs`.
const TICKS: f64 = 1000.0;

#[derive(Clone, Copy)]
struct Cost {
    /// On average, for one tick.
    instructions: f64,
    flash: f64,
}

pub fn code_cost(report: &mut Report) -> Result<()> {
    let columns = ["method", "instructions a tick", "in plain Rust", "bytes of flash", "in plain Rust"];
    let mut table = Table::new("Code cost of the small pump on Cortex-M3", &columns);
    let (mut instructions, mut flash) = (0_f64, 0_f64);
    for level in ["s", "3"] {
        for (method, features) in [("step", "panicking"), ("try_step", "")] {
            let images = build(level, features)?;
            let harness = measure(&images.join("idle"))?;
            let net = |name| -> Result<Cost> {
                let gross = measure(&images.join(name))?;
                Ok(Cost { instructions: gross.instructions - harness.instructions, flash: gross.flash - harness.flash })
            };
            let (generated, plain) = (net("generated")?, net("plain")?);
            let cells = [generated.instructions, plain.instructions, generated.flash, plain.flash];
            table.row(&format!("`{method}`, opt-level {level}"), cells.map(rounded));
            instructions = instructions.max(generated.instructions / plain.instructions);
            flash = flash.max(generated.flash / plain.flash);
        }
    }
    table.print();
    report.target("Instructions against plain Rust, worst row", Goal::AtMost(1.1, "×"), Figure::Exactly(instructions));
    report.target("Flash against plain Rust, worst row", Goal::AtMost(1.2, "×"), Figure::Exactly(flash));
    Ok(())
}

/// Builds the images, and gives their folder.
fn build(level: &str, features: &str) -> Result<PathBuf> {
    let folder = workspace().join("target/thumb");
    let mut cargo = Command::new(workspace().join("scripts/thumb"));
    cargo.args(["cargo", "build", "--release", "--target", TARGET, "--features", features]);
    cargo.current_dir(workspace().join("benchmark/cost"));
    output(cargo.env("CARGO_TARGET_DIR", &folder).env("CARGO_PROFILE_RELEASE_OPT_LEVEL", level))?;
    Ok(folder.join(TARGET).join("release"))
}

fn measure(image: &Path) -> Result<Cost> {
    // The first two numbers are the code and the initial values of the data.
    let sizes = output(Command::new("size").arg(image))?;
    let flash = sizes.split_whitespace().filter_map(|word| word.parse::<f64>().ok()).take(2).sum();
    // QEMU logs each block that it runs. The option for blocks of one instruction changed in version 8.1.
    let log = emulate(image, &["-accel", "tcg,one-insn-per-tb=on"]).or_else(|_| emulate(image, &["-singlestep"]))?;
    let count = log.lines().filter(|line| line.starts_with("Trace")).count();
    ensure!(count > 0, "QEMU logged no instruction of {}", image.display());
    Ok(Cost { instructions: count as f64 / TICKS, flash })
}

fn emulate(image: &Path, single_step: &[&str]) -> Result<String> {
    let mut qemu = Command::new("qemu-system-arm");
    qemu.args(["-machine", "lm3s6965evb", "-display", "none", "-serial", "none", "-monitor", "none"]);
    qemu.args(["-semihosting-config", "enable=on,target=native", "-d", "exec,nochain", "-D", "/dev/stdout"]);
    output(qemu.args(single_step).arg("-kernel").arg(image))
}

fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {:?}", command.get_program()))?;
    ensure!(output.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
