//! One running solver. Each request ends in an `echo`, so that a missing or an extra answer shows.

use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use crate::engine::clock::Clock;
use crate::process::{Child, Line};
use crate::tools::{Prover, ProverError};

/// How often a wait looks at its clock, which another thread may stop.
const GLANCE: Duration = Duration::from_millis(4);
const LONGEST_REPLY: usize = 64 << 20;

pub struct Link {
    child: Child,
    name: &'static str,
    requests: u64,
    /// Whether the solver has ended by itself.
    pub has_died: bool,
}

impl Link {
    pub fn start(prover: Prover, path: &Path) -> Result<Link, ProverError> {
        let (name, mut command) = (prover.name(), Command::new(path));
        command.args(prover.arguments()).arg(match prover {
            Prover::Z3 => "-in",
            Prover::Cvc5 => "--incremental",
        });
        let child =
            Child::spawn(command).map_err(|error| ProverError::of(name, &format!("cannot be started: {error}")))?;
        Ok(Link { child, name, requests: 0, has_died: false })
    }

    /// Indented lines join the one before: cvc5 1.0.5 to 1.1.0 parse a command anew with each of its lines.
    pub fn send(&mut self, commands: &str) {
        self.child.send(commands.replace("\n ", " "));
    }

    /// All that the solver prints for `request` and for what was sent before it, or `None` if the clock
    /// runs out, after which the link is of no use. `expected` judges the first line as soon as it comes.
    pub fn ask(
        &mut self,
        request: &str,
        clock: &Clock,
        expected: fn(&str) -> bool,
    ) -> Result<Option<String>, ProverError> {
        self.requests += 1;
        let (end, mut reply) = (format!("end {}", self.requests), String::new());
        self.send(&format!("{request}\n(echo \"{end}\")\n"));
        while !clock.is_over() {
            match self.child.read_line(Instant::now() + GLANCE.min(clock.left())) {
                Line::TimedOut => {}
                Line::Closed => {
                    self.has_died = true;
                    return Err(ProverError::ended(self.name, self.child.finish()));
                }
                Line::Text(line) if line.trim().is_empty() => {}
                Line::Text(line) if line.trim().trim_matches('"') == end => {
                    return if reply.is_empty() {
                        Err(ProverError::of(self.name, "left a question unanswered"))
                    } else {
                        Ok(Some(reply))
                    };
                }
                Line::Text(line) if (reply.is_empty() && !expected(line.trim())) || reply.len() > LONGEST_REPLY => {
                    return Err(ProverError::nonsense(self.name, &line));
                }
                Line::Text(line) => reply = reply + &line + "\n",
            }
        }
        Ok(None)
    }
}

impl ProverError {
    pub(in crate::engine) fn of(tool: &str, trouble: &str) -> ProverError {
        let help = "run `cargo kairos doctor` to check the provers, or choose another with `--backend` and `--prover`";
        ProverError { message: format!("{tool} {trouble}"), help: help.to_owned() }
    }

    pub(in crate::engine) fn nonsense(tool: &str, reply: &str) -> ProverError {
        ProverError::of(tool, &format!("gave an answer that makes no sense: {}", excerpt(reply)))
    }

    /// From the exit code and the error output of a tool that stopped too soon.
    pub(in crate::engine) fn ended(tool: &str, (code, errors): (Option<i32>, String)) -> ProverError {
        let how = code.map_or_else(|| "crashed".to_owned(), |code| format!("ended with exit code {code}"));
        let said = if errors.trim().is_empty() { String::new() } else { format!(": {}", excerpt(&errors)) };
        ProverError::of(tool, &format!("{how} before it had answered every goal{said}"))
    }
}

fn excerpt(text: &str) -> String {
    let line = text.split_whitespace().collect::<Vec<_>>().join(" ");
    format!("`{}`", line.chars().filter(|letter| !letter.is_control()).take(300).collect::<String>())
}
