//! The terminal: results go to standard output, and all else to standard error.

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use anstream::AutoStream;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::collect::Build;
use crate::message::{Exit, Failure, Message, Severity, count};
use crate::render;

/// The width of what is no terminal.
const WIDTH: usize = 120;
/// Work shorter than this shows no progress bar.
const BLINK: Duration = Duration::from_secs(1);

#[derive(Debug, Default)]
pub struct Console {
    pub quiet: bool,
    /// Whether messages are kept for a JSON document.
    pub json: bool,
    /// For that document, once it is known.
    pub backend: Option<&'static str>,
    /// The same, for a project.
    pub build: Option<Build>,
    pub denies_warnings: bool,
    /// What has not been shown yet.
    pub said: Vec<Message>,
    /// The warnings that have been shown.
    pub warned: RefCell<Vec<Message>>,
}

impl Console {
    pub fn width(&self) -> usize {
        let columns = rustix::termios::tcgetwinsize(io::stdout()).map_or(0, |size| usize::from(size.ws_col));
        if columns == 0 { WIDTH } else { columns.max(40) }
    }

    pub fn has_colour(&self) -> bool {
        AutoStream::choice(&io::stderr()) != anstream::ColorChoice::Never
    }

    /// Shows what has been said, unless it is kept for a document.
    pub fn flush(&mut self) {
        if !self.json {
            std::mem::take(&mut self.said).iter().for_each(|message| self.tell(message));
        }
    }

    pub fn tell(&self, message: &Message) {
        let _ = anstream::stderr().write_all(self.draw(message).as_bytes());
    }

    /// The text to show for `message`. Every message that is shown goes through here, so that each warning counts.
    pub fn draw(&self, message: &Message) -> String {
        match message.severity {
            Severity::Note if self.quiet => return String::new(),
            Severity::Warning => self.warned.borrow_mut().push(message.clone()),
            _ => {}
        }
        render::draw(message, self.width())
    }

    /// Every warning so far, shown or not.
    pub fn warnings(&self) -> Vec<Message> {
        let waiting = self.said.iter().filter(|message| message.severity == Severity::Warning);
        self.warned.borrow().iter().chain(waiting).cloned().collect()
    }

    /// Shows what is left to say, and gives the exit code, which a denied warning changes.
    pub fn finish(&mut self, exit: Exit) -> Exit {
        self.flush();
        let warnings = self.warnings().len();
        if exit != Exit::Success || !self.denies_warnings || warnings == 0 {
            return exit;
        }
        if !self.json {
            self.tell(&Message::error(format!(
                "`deny-warnings` is on, and this run drew {}",
                count(warnings, "warning")
            )));
        }
        Exit::Warned
    }

    /// Says which build the nodes are from, where the results have no room for that.
    pub fn state_build(&self) {
        if let Some(build) = self.build.as_ref().filter(|_| !self.quiet && !self.json) {
            let _ = write!(anstream::stderr(), "{}", render::build(build));
        }
    }

    /// A line in the style of Cargo's own, such as "Wrote FILE".
    pub fn status(&self, word: &str, text: impl std::fmt::Display) {
        if !self.quiet {
            let _ = write!(
                anstream::stderr(),
                "{}",
                render::status(word, anstyle::AnsiColor::BrightGreen, &text.to_string())
            );
        }
    }

    /// Prints text that may hold terminal styles.
    pub fn show(&self, text: &str) -> Result<(), Failure> {
        write(anstream::stdout().lock(), text)
    }

    /// Prints text for another program, byte for byte.
    pub fn print(&self, text: &str) -> Result<(), Failure> {
        write(io::stdout().lock(), text)
    }

    /// Runs `work`, which has `steps` steps. A terminal shows the bar once that takes longer than a blink.
    pub fn with_progress<T>(&self, steps: usize, work: impl FnOnce(&ProgressBar) -> T) -> T {
        let bar = ProgressBar::with_draw_target(Some(steps as u64), ProgressDrawTarget::hidden());
        if self.quiet || !io::stderr().is_terminal() {
            return work(&bar);
        }
        let template = "{prefix:>12.cyan.bold} [{bar:25}] {pos}/{len} nodes, {elapsed} {wide_msg}";
        bar.set_style(ProgressStyle::with_template(template).expect("the template is valid").progress_chars("=> "));
        bar.set_prefix("Proving");
        let bar = &bar;
        std::thread::scope(|scope| {
            let (_working, done) = mpsc::channel::<()>();
            scope.spawn(move || {
                if done.recv_timeout(BLINK) == Err(RecvTimeoutError::Timeout) {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    while done.recv_timeout(BLINK / 10) == Err(RecvTimeoutError::Timeout) {
                        bar.tick();
                    }
                    bar.finish_and_clear();
                }
            });
            work(bar)
        })
    }
}

/// A reader that has seen enough, such as `head`, is no error.
fn write(mut output: impl Write, text: &str) -> Result<(), Failure> {
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Message::error(format!("cannot write to standard output: {error}")).into())
        }
        _ => Ok(()),
    }
}
