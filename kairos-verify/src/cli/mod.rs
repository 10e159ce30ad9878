//! The command line.

mod args;
mod cargo_flags;
mod config;
mod console;
mod doctor;
mod emit;
mod list;
mod run;
mod save;
mod verify;
mod workplace;

use std::ffi::OsString;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;

use clap::{ColorChoice, CommandFactory, Parser};

use self::args::{Cli, Command};
use self::console::Console;
use crate::message::{Exit, Failure, Message};
use crate::render::json;

/// Runs `cargo kairos` with the arguments of this process.
pub fn main() -> ExitCode {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    // Cargo passes the name of the subcommand on.
    if arguments.get(1).is_some_and(|first| first == "kairos") {
        arguments.remove(1);
    }
    let mut console = Console { json: asks_for_document(&arguments), ..Console::default() };
    let work = || kairos_lang::limits::with_deep_stack(|| dispatch(&arguments, &mut console));
    let result = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        let error =
            Message::error("cargo-kairos has a bug, and nothing is proved").help("please report it, with the node");
        Err(Failure { exit: Exit::Bug, messages: vec![error] })
    });
    let exit = result.unwrap_or_else(|failure| {
        console.said.extend(failure.messages);
        let document = || json::verification(&[], false, console.backend, console.build.as_ref(), &console.said);
        console.json = console.json && console.print(&document()).is_ok();
        failure.exit
    });
    ExitCode::from(console.finish(exit) as u8)
}

fn dispatch(arguments: &[OsString], console: &mut Console) -> Result<Exit, Failure> {
    let cli = match Cli::try_parse_from(arguments) {
        Ok(cli) => cli,
        Err(error) if error.use_stderr() && console.json => {
            return Err(Message::error(config::complaint(&error)).help("try `--help`").into());
        }
        Err(error) => {
            let _ = error.print();
            return Ok(if error.use_stderr() { Exit::Mistake } else { Exit::Success });
        }
    };
    console.quiet = cli.quiet;
    match cli.color {
        ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
        ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
        ColorChoice::Auto => {}
    }
    match &cli.command {
        Command::Verify(args) => verify::verify(args, None, console),
        Command::Report(args) => verify::verify(&args.verify, Some(&args.report), console),
        Command::Run(args) => run::run(args, console),
        Command::List(args) => list::list(args, console),
        Command::Emit(args) => emit::emit(args, console),
        Command::Doctor => doctor::doctor(console),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "cargo-kairos", &mut script);
            // For bash, clap_complete spells a hyphenated name in two ways, which then never match.
            let script = String::from_utf8_lossy(&script).replace("cargo__subcmd__kairos", "cargo__kairos");
            console.print(&script).map(|()| Exit::Success)
        }
    }
}

/// Whether `--format json` stands among the arguments, which may be wrong in other ways. The `--format`
/// of `run` is that of its rows.
fn asks_for_document(arguments: &[OsString]) -> bool {
    let words = arguments.iter().skip(1).filter_map(|argument| argument.to_str()).take_while(|&word| word != "--");
    let words: Vec<&str> = words.flat_map(|word| word.splitn(2, '=')).collect();
    let format = words.windows(2).rfind(|pair| pair[0] == "--format");
    format.is_some_and(|pair| pair[1] == "json") && words.first() != Some(&"run")
}
