//! `cargo kairos run`: steps a node over a recorded trace and watches its contract.

mod judge;
mod output;
mod player;
mod read;
mod save;
mod summary;
mod write;

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use kairos_lang::core::{Node, NodeId, Role, Unit, VarId};
use kairos_lang::diagnostic::Diagnostic;
use kairos_lang::interpreter::Machine;
use kairos_lang::warning::Code;

pub use self::judge::vars_read;
use self::judge::{Event, Judge};
use self::output::{Output, Paced};
use self::player::Player;
#[cfg(fuzzing)]
pub use self::read::read_trace;
use self::read::{Mistake, Next, Notice, Trace};
pub use self::save::{SaveArgs, write_file};
use self::summary::Summary;
use self::write::{Format, Signals, Writer};
use crate::message::{Message, Severity};

#[derive(Clone, Debug, clap::Args)]
pub struct RunArgs {
    /// The trace: CSV with a column for each input, JSON Lines, or a JSON report of `verify`; `-` is standard input
    #[arg(long, value_name = "FILE")]
    inputs: PathBuf,
    /// How to print the ticks
    #[arg(long, value_enum, default_value = "csv")]
    format: Format,
    /// Also print the inputs, locals, ghosts, observers and the outputs of instances
    #[arg(long)]
    all_variables: bool,
}

/// Prints a row a tick on standard output. `tell` hears of each promise when it first breaks, and of doubts
/// about the trace. The paths of `unit` start from `root`.
pub fn run(
    unit: &Unit,
    root: &Path,
    id: NodeId,
    args: &RunArgs,
    tell: &dyn Fn(Message),
) -> Result<Summary, Diagnostic> {
    let node = &unit[id];
    let machine = Machine::new(unit, id).map_err(|_| {
        Diagnostic::new(node.name.span, "a clause of this node needs too large an automaton", "split the clause")
    })?;
    let output = RefCell::new(Output::default());
    let input = Paced { input: args.open().map_err(|mistake| args.blame(mistake))?, output: &output };
    let mut trace = Trace::new(unit, id, input).map_err(|mistake| args.blame(mistake))?;
    let signals = Signals { unit, node, vars: args.shown(unit, node), has_folds: trace.has_folds() };
    let writer = Writer::start(signals, args.format, &mut output.borrow_mut().text);
    let tell_event = |Event { diagnostic, owed }| {
        let severity = if owed { Severity::Error } else { Severity::Note };
        tell(Message { severity, ..Message::of_diagnostic(diagnostic, unit, root) });
    };
    let tell_notice = |notice: Notice| {
        let is_allowed = unit.is_allowed(Code::UnevenTime, node.name.span, Some(id));
        if !(is_allowed && matches!(notice, Notice::UnevenTime(_))) {
            output.borrow_mut().flush();
            tell(args.remark(notice));
        }
    };
    let judge = Judge::new(unit, node);
    let summary = Summary::default();
    let mut player = Player { unit, node, machine, judge, writer, output: &output, summary, tell: &tell_event };
    let ending = play(&mut trace, &mut player, args, &tell_notice);
    trace.finish().for_each(tell_notice);

    let Player { writer, summary, .. } = player;
    let mut output = output.take();
    writer.finish(summary.ticks, &mut output.text);
    output.flush();
    match output.error.filter(|error| error.kind() != ErrorKind::BrokenPipe) {
        Some(error) => Err(Diagnostic {
            span: None,
            message: format!("cannot write the outputs: {error}"),
            help: "send them to a place with room for them".to_owned(),
        }),
        None => ending.map(|()| summary),
    }
}

fn play(
    trace: &mut Trace<impl Read>,
    player: &mut Player,
    args: &RunArgs,
    tell: &dyn Fn(Notice),
) -> Result<(), Diagnostic> {
    let mut inputs = Vec::new();
    while !player.summary.cut_short {
        let next = trace.next(&mut inputs).map_err(|mistake| args.blame(mistake))?;
        trace.notices().for_each(tell);
        match next {
            Next::Tick => player.tick(&inputs, trace.row(), None)?,
            Next::Block(block) => player.block(&block)?,
            Next::End => break,
        }
    }
    Ok(())
}

impl RunArgs {
    fn is_piped(&self) -> bool {
        self.inputs.as_os_str() == "-"
    }

    fn open(&self) -> Result<Box<dyn Read>, Mistake> {
        if self.is_piped() {
            return Ok(Box::new(io::stdin()));
        }
        Ok(Box::new(File::open(&self.inputs).map_err(|error| Mistake::unreadable(&error))?))
    }

    fn blame(&self, mistake: Mistake) -> Diagnostic {
        let name = if self.is_piped() { "standard input".into() } else { self.inputs.to_string_lossy() };
        Diagnostic { span: None, message: format!("{name}: {mistake}"), help: mistake.help }
    }

    fn remark(&self, notice: Notice) -> Message {
        match notice {
            Notice::UnevenTime(mistake) => {
                let Diagnostic { message, help, .. } = self.blame(mistake);
                Message::warning(Code::UnevenTime, message).help(help)
            }
            Notice::Note(mistake) => {
                let Diagnostic { message, help, .. } = self.blame(mistake);
                Message::new(Severity::Note, message).help(help)
            }
        }
    }

    fn shown(&self, unit: &Unit, node: &Node) -> Vec<VarId> {
        let is_shown = |&var: &VarId| match unit[var].role {
            Role::Output => true,
            Role::Input => self.all_variables || self.format == Format::Vcd,
            Role::Temporary | Role::GhostTemporary => false,
            _ => self.all_variables,
        };
        node.vars().filter(is_shown).collect()
    }
}
