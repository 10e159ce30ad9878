//! `cargo kairos run`: steps a node over a recorded trace and watches its contract.

mod judge;
mod output;
mod read;
mod recorded;
mod save;
mod write;

use std::cell::RefCell;
use std::fmt;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::PathBuf;

use kairos_lang::core::{Node, NodeId, Role, Unit, VarId};
use kairos_lang::diagnostic::Diagnostic;
use kairos_lang::interpreter::{Machine, Tick};

pub use self::judge::{Event, vars_read};
use self::judge::{Judge, Moment};
use self::output::{Output, Paced};
#[cfg(fuzzing)]
pub use self::read::read_trace;
use self::read::{Mistake, Trace};
pub use self::save::{SaveArgs, write_file};
use self::write::{Format, Row, Signals, Writer};

#[derive(Clone, Debug, clap::Args)]
pub struct RunArgs {
    /// The trace: CSV with a column for each input, or JSON Lines; `-` is standard input
    #[arg(long, value_name = "FILE")]
    inputs: PathBuf,
    /// How to print the ticks
    #[arg(long, value_enum, default_value = "csv")]
    format: Format,
    /// Also print the inputs, locals, ghosts, observers and the outputs of instances
    #[arg(long)]
    all_variables: bool,
}

/// How a run went.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    /// The ticks that completed.
    pub ticks: u64,
    /// How many promises that were owed broke, a fault included.
    pub broken: usize,
    /// Whether the run ended before the trace did.
    cut_short: bool,
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let start = if self.cut_short { "stopped after" } else { "ran" };
        write!(f, "{start} {} tick{}: ", self.ticks, if self.ticks == 1 { "" } else { "s" })?;
        match self.broken {
            0 => write!(f, "nothing broke"),
            1 => write!(f, "1 failure"),
            broken => write!(f, "{broken} failures"),
        }
    }
}

/// Prints a row a tick on standard output, and lets `tell` hear of each promise when it first breaks.
pub fn run(unit: &Unit, id: NodeId, args: &RunArgs, tell: &mut dyn FnMut(Event)) -> Result<Summary, Diagnostic> {
    let node = &unit[id];
    let mut machine = Machine::new(unit, id).map_err(|_| {
        Diagnostic::new(node.name.span, "a clause of this node needs too large an automaton", "split the clause")
    })?;
    let output = RefCell::new(Output::default());
    let input = Paced { input: args.open().map_err(|mistake| args.blame(mistake))?, output: &output };
    let mut trace = Trace::new(unit, id, input).map_err(|mistake| args.blame(mistake))?;
    let signals = Signals { unit, node, vars: args.shown(unit, node) };
    let mut writer = Writer::start(signals, args.format, &mut output.borrow_mut().text);
    let mut judge = Judge::new(unit, node);
    let mut summary = Summary::default();

    let mut inputs = Vec::new();
    let mut step_all = || {
        while !summary.cut_short && trace.next(&mut inputs).map_err(|mistake| args.blame(mistake))? {
            let Tick { stop, breaches, .. } = machine.step(&inputs);
            let (tick, mut output) = (summary.ticks, output.borrow_mut());
            if stop.is_none() {
                let row = Row { tick, value: &|var| Some(machine.value(var)), state: machine.state() };
                writer.row(&row, &mut output.text);
                output.flush_if_full();
                summary.ticks += 1;
            }
            // A tick that stops leaves the machine with the inputs of the one before.
            let value = |var| input_cells(unit, node, &inputs, var).unwrap_or_else(|| machine.value(var));
            let now = Moment { tick, row: trace.row(), value: &value };
            let mut announce = |event: Event| {
                output.flush();
                summary.broken += usize::from(event.owed);
                tell(event);
            };
            breaches.iter().filter_map(|breach| judge.breach(breach, &now)).for_each(&mut announce);
            if let Some(stop) = stop {
                announce(judge.stop(stop, &now)?);
            }
            summary.cut_short = stop.is_some() || output.error.is_some();
        }
        Ok(())
    };
    let ending: Result<(), Diagnostic> = step_all();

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

/// The part of `inputs` that is `var`, if that is an input.
fn input_cells<'a>(unit: &Unit, node: &Node, inputs: &'a [i128], var: VarId) -> Option<&'a [i128]> {
    let earlier = &node.inputs[..node.inputs.iter().position(|&input| input == var)?];
    let start: usize = earlier.iter().map(|&input| unit[input].ty.cells()).sum();
    Some(&inputs[start..][..unit[var].ty.cells()])
}
