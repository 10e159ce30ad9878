//! The subcommands and their flags.

use std::path::PathBuf;
use std::time::Duration;

use anstyle::AnsiColor;
use clap::builder::Styles;
use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum, ValueHint};

use super::cargo_flags::Build;
use crate::collect::Packages;
use crate::emit::picture::Of;
use crate::tools::{Backend, Prover};
use crate::{report, run};

const EXAMPLES: &str = "\
Examples:
  cargo kairos verify                         Prove every node of this package
  cargo kairos verify boiler.kairos           Prove the nodes of a file
  cargo kairos run --inputs log.csv           Step a node over a recorded trace
  cargo kairos emit mermaid --node heat_pump  Draw a node's states
  cargo kairos doctor                         Try the provers";

const VERIFY_EXAMPLES: &str = "\
Examples:
  cargo kairos verify --backend smt                Quickest, for every save
  cargo kairos verify --release --dependencies     The build that is flashed, with all its nodes
  cargo kairos verify --workspace --format json    For CI and editors
  cargo kairos verify --emit-tests tests/found.rs  Keep the counterexamples as tests

Defaults for these flags go under [package.metadata.kairos] in Cargo.toml.

Exit codes:
  0  Everything is proved
  1  Something is refuted, or the assumptions are vacuous
  2  A mistake in the call or in the source
  3  Nothing is refuted, but something is undecided
  4  A prover is missing, crashed or answered nonsense
  5  Everything is proved, but a warning stands under --deny-warnings";

const EMIT_EXAMPLES: &str = "\
Examples:
  cargo kairos emit whyml > proof.mlw
  cargo kairos emit dot --of product --node heat_pump | dot -Tsvg > product.svg
  cargo kairos emit core > core.json && cargo kairos verify core.json";

const RUN_EXAMPLES: &str = "\
Examples:
  cargo kairos run --inputs log.csv --node heat_pump
  cargo kairos run boiler.kairos --inputs log.jsonl --format vcd > log.vcd";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  cargo kairos completions bash > ~/.local/share/bash-completion/completions/cargo-kairos
  cargo kairos completions fish > ~/.config/fish/completions/cargo-kairos.fish";

const STYLES: Styles = Styles::styled()
    .header(AnsiColor::BrightGreen.on_default().bold())
    .usage(AnsiColor::BrightGreen.on_default().bold())
    .literal(AnsiColor::BrightCyan.on_default().bold())
    .placeholder(AnsiColor::Cyan.on_default());

/// Proves the temporal contracts of `kairos_node!` controllers
#[derive(Debug, Parser)]
#[command(name = "cargo-kairos", bin_name = "cargo kairos", version, styles = STYLES, after_help = EXAMPLES)]
#[command(args_override_self = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// When to use colours
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", help_heading = "Display")]
    pub color: ColorChoice,
    /// Print no progress, no notes and nothing of Cargo's
    #[arg(short, long, global = true, help_heading = "Display")]
    pub quiet: bool,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Prove the contracts, or show a run that breaks them
    #[command(after_help = VERIFY_EXAMPLES)]
    Verify(VerifyArgs),
    /// Name the nodes, and where they are
    List(ListArgs),
    /// Print a node's core, obligations, automata or picture
    #[command(after_help = EMIT_EXAMPLES)]
    Emit(EmitArgs),
    /// Step a node over a recorded trace, and name any contract that breaks
    #[command(after_help = RUN_EXAMPLES)]
    Run(RunCommand),
    /// Verify, and write one self-contained HTML page
    Report(ReportCommand),
    /// Say which provers are usable, and how to get the others
    Doctor,
    /// Print a completion script for a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub struct ReportCommand {
    #[command(flatten)]
    pub report: report::ReportArgs,
    #[command(flatten)]
    pub verify: VerifyArgs,
}

#[derive(Debug, Args)]
pub struct RunCommand {
    #[command(flatten)]
    pub run: run::RunArgs,
    #[command(flatten)]
    pub warnings: Warnings,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Debug, Args)]
pub struct VerifyArgs {
    #[command(flatten)]
    pub showing: Showing,
    #[command(flatten)]
    pub warnings: Warnings,
    #[command(flatten)]
    pub traces: run::SaveArgs,
    #[command(flatten)]
    pub proving: Proving,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Debug, Args)]
pub struct ListArgs {
    /// How to print the list
    #[arg(long, default_value = "human")]
    pub format: Format,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Debug, Args)]
pub struct EmitArgs {
    /// What to print
    pub kind: Kind,
    /// What a picture shows [default: control]
    #[arg(long)]
    pub of: Option<Of>,
    #[command(flatten)]
    pub proving: Proving,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Kind {
    /// The checked core as JSON, which every subcommand takes back as a `.json` file
    Core,
    /// The obligations, for Why3
    Whyml,
    /// The obligations, for an SMT solver
    Smt2,
    /// The contracts' automata, in the Hanoi Omega-Automata format
    Hoa,
    /// One node in Lustre, with its contracts as observers
    Lustre,
    /// A picture, for Graphviz
    Dot,
    /// A picture, for Markdown
    Mermaid,
}

/// Which nodes to work on.
#[derive(Debug, Args)]
#[command(next_help_heading = "Node Selection")]
pub struct Selection {
    /// `.kairos` files or stored `.json` cores [default: the nodes of the Cargo project]
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,
    /// Only the node of this name or path, such as `motor::relay`, with those that it contains
    #[arg(long, value_name = "NAME")]
    pub node: Vec<String>,
    #[command(flatten)]
    pub packages: Packages,
    #[command(flatten)]
    pub build: Build,
}

/// The flags that each package may set for itself.
#[derive(Clone, Debug, Default, PartialEq, Args)]
#[command(next_help_heading = "Proving")]
pub struct Proving {
    /// What proves the obligations [default: auto]
    #[arg(long)]
    pub backend: Option<Backend>,
    /// The SMT solver [default: z3]
    #[arg(long)]
    pub prover: Option<Prover>,
    /// Time for each node [default: 30]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub timeout: Option<Duration>,
    /// Provers at work at once [default: the number of cores]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: Option<u16>,
    /// The longest counterexample to look for [default: 64]
    #[arg(long, value_name = "TICKS", value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    pub depth: Option<u32>,
    /// Prove by induction over this many ticks; inference may add more [default: 1]
    #[arg(long, value_name = "TICKS", value_parser = clap::value_parser!(u32).range(1..=64))]
    pub induction: Option<u32>,
    /// Use only the invariants that the source states
    #[arg(long, overrides_with = "infer")]
    pub no_infer: bool,
    /// Infer invariants, even if Cargo.toml says no-infer
    #[arg(long, hide_short_help = true)]
    pub infer: bool,
    /// Neither read nor write the proof cache
    #[arg(long, overrides_with = "cache")]
    pub no_cache: bool,
    /// Use the proof cache, even if Cargo.toml says no-cache
    #[arg(long, hide_short_help = true)]
    pub cache: bool,
}

#[derive(Clone, Debug, Default, PartialEq, Args)]
#[command(next_help_heading = "Results")]
pub struct Showing {
    /// How to print the results [default: human]
    #[arg(long)]
    pub format: Option<Format>,
    /// Print the inferred invariants that each proof needed, ready to paste
    #[arg(long)]
    pub show_invariants: bool,
    /// Write each counterexample as a #[test]
    #[arg(long, value_name = "FILE")]
    pub emit_tests: Option<PathBuf>,
}

#[derive(Clone, Debug, Default, PartialEq, Args)]
pub struct Warnings {
    /// Exit with 5 where a warning stands and all else is well
    #[arg(long, overrides_with = "allow_warnings")]
    pub deny_warnings: bool,
    /// Let warnings pass, even if Cargo.toml says deny-warnings
    #[arg(long, hide_short_help = true)]
    pub allow_warnings: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Human,
    Json,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    const YEAR: f64 = 365.0 * 24.0 * 3600.0;
    let seconds = text.parse::<f64>().ok().filter(|&seconds| seconds > 0.0);
    seconds.map(|seconds| Duration::from_secs_f64(seconds.min(YEAR))).ok_or("give a number of seconds above 0")
}

#[cfg(test)]
#[test]
fn the_flags_are_consistent() {
    <Cli as clap::CommandFactory>::command().debug_assert();
}
