//! Child processes that are talked to line by line, and that never outlive this one.

mod cleanup;
mod pipes;

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, WaitId, WaitIdOptions};

use self::cleanup::{Duty, Ticket};
pub use self::cleanup::{Scratch, uninterrupted};
use self::pipes::Pipes;

/// A line may be this long. A child that writes a longer one is killed.
const LINE_BYTES: usize = 16 << 20;
/// How often a silent child is checked for having died while its own children hold its output open.
const PULSE: Duration = Duration::from_millis(100);
/// How long a child that has closed its output is given to end.
const GRACE: Duration = Duration::from_secs(2);

/// Dropping it kills the process and all that it started, and removes their temporary files.
pub struct Child {
    process: std::process::Child,
    ticket: Ticket,
    pipes: Pipes,
    _temporary: Option<Scratch>,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Line {
    /// Without its line end.
    Text(String),
    TimedOut,
    /// The process closed its output.
    Closed,
}

impl Child {
    /// Starts `command` in a process group of its own, with a `TMPDIR` of its own.
    pub fn spawn(mut command: Command) -> io::Result<Child> {
        let temporary = Scratch::new().ok();
        command.envs(temporary.iter().map(|folder| ("TMPDIR", folder.path())));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).process_group(0);
        let (mut process, ticket) = Ticket::issue(|| command.spawn(), |child| Duty::Group(Pid::from_child(child)))?;
        let pipes = Pipes::of(&mut process).inspect_err(|_| ticket.discharge())?;
        Ok(Child { process, ticket, pipes, _temporary: temporary })
    }

    /// Queues `text` for the child's input. It never blocks: what does not fit into the pipe now is
    /// written during [`Child::read_line`].
    pub fn send(&mut self, text: String) {
        self.pipes.send(text.into_bytes());
    }

    /// Closes the child's input, once all that has been sent is written.
    pub fn end_input(&mut self) {
        self.pipes.end_input();
    }

    /// Bytes that are not UTF-8 become U+FFFD.
    pub fn read_line(&mut self, deadline: Instant) -> Line {
        loop {
            if let Some(line) = self.pipes.take_line() {
                return Line::Text(line);
            }
            if self.pipes.pending_bytes() > LINE_BYTES {
                self.ticket.interrupt();
                self.pipes.abandon(&format!("it printed a line of more than {} MiB", LINE_BYTES >> 20));
            }
            if self.pipes.output_is_closed() {
                return Line::Closed;
            }
            let Some(left) = deadline.checked_duration_since(Instant::now()) else { return Line::TimedOut };
            if !self.pipes.exchange(left.min(PULSE)) && self.ended().is_some() {
                self.ticket.interrupt();
            }
        }
    }

    /// After [`Line::Closed`]: the exit code, if it ended by itself, and the end of its error output.
    pub fn finish(&mut self) -> (Option<i32>, String) {
        let start = Instant::now();
        let code = loop {
            match self.ended() {
                Some(code) => break code,
                None if start.elapsed() > GRACE => break None,
                None => self.pipes.exchange((start.elapsed() / 2).clamp(Duration::from_micros(100), PULSE)),
            };
        };
        self.ticket.interrupt();
        while start.elapsed() < 2 * GRACE && self.pipes.exchange(Duration::ZERO) {}
        (code, self.pipes.errors())
    }

    /// Whether it has ended, and with which code. It is not reaped, so its group keeps its number.
    fn ended(&self) -> Option<Option<i32>> {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        match rustix::process::waitid(WaitId::Pid(Pid::from_child(&self.process)), options) {
            Ok(status) => status.map(|status| status.exit_status()),
            Err(_) => Some(None),
        }
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        self.ticket.discharge();
    }
}

/// Runs a program that may talk to the user, such as Cargo, and collects its standard output. It stays in
/// the terminal's process group, and is asked to end if this process is.
pub fn run_in_foreground(command: &mut Command) -> io::Result<std::process::Output> {
    command.stdout(Stdio::piped());
    let (child, ticket) = Ticket::issue(|| command.spawn(), |child| Duty::Foreground(Pid::from_child(child)))?;
    let output = child.wait_with_output();
    ticket.cancel();
    output
}

#[cfg(test)]
mod tests;
