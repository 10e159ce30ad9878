//! Ticks as a value change dump (IEEE 1364), one unit of time a tick. Variants and control states are
//! `string` variables, an extension that GTKWave and Surfer read.

use kairos_lang::core::{IntType, Role, Type, VarId};

use super::{Row, Signals, text};
use crate::append::append;
use crate::outcome::Fold;

pub fn header(signals: &Signals, out: &mut String) {
    let unit = signals.unit;
    append!(out, "$version cargo-kairos {} $end\n", env!("CARGO_PKG_VERSION"));
    append!(out, "$comment One unit of time is one tick. $end\n$timescale 1 s $end\n");
    append!(out, "$scope module {} $end\n$var string 1 {} state $end\n", signals.node.name.text, code(0));
    let mut signal = 0;
    for vars in signals.vars.chunk_by(|&left, &right| signals.group(left) == signals.group(right)) {
        append!(out, "$scope module {} $end\n", signals.group(vars[0]));
        for var in vars.iter().map(|&var| &unit[var]) {
            let (kind, bits) = match var.ty.scalar().machine() {
                Some(ty) => (if ty.signed() { "integer" } else { "reg" }, ty.bits()),
                None => (if *var.ty.scalar() == Type::Bool { "wire" } else { "string" }, 1),
            };
            for name in unit.cell_names(&var.name.text, &var.ty) {
                signal += 1;
                // Square brackets would select bits.
                let name = name.replace('[', "(").replace(']', ")");
                append!(out, "$var {kind} {bits} {} {name} $end\n", code(signal));
            }
        }
        out.push_str("$upscope $end\n");
    }
    out.push_str("$upscope $end\n$enddefinitions $end\n");
}

/// The latest value of each signal, the control state first.
#[derive(Default)]
pub struct Dump(Vec<Option<i128>>);

impl Dump {
    pub fn row(&mut self, signals: &Signals, row: &Row, out: &mut String) {
        if let Some(fold) = row.fold {
            // Within a fold nothing is known, other than inputs that hold still.
            let is_known = |var: VarId| fold.period == 1 && signals.unit[var].role == Role::Input;
            let value = |var| (row.value)(var).filter(|_| is_known(var));
            self.values(signals, &Row { tick: row.tick - fold.skipped(), value: &value, ..*row }, None, out);
            let Fold { times, period } = fold;
            append!(
                out,
                "$comment A block of inputs with period {period} runs {times} times; the last is shown. $end\n"
            );
        }
        self.values(signals, row, Some(row.state), out);
    }

    fn values(&mut self, signals: &Signals, row: &Row, state: Option<usize>, out: &mut String) {
        let is_first = self.0.is_empty();
        out.push('#');
        text::tick(row, out);
        out.push_str(if is_first { "\n$dumpvars\n" } else { "\n" });
        if self.changes(0, state.map(|state| state as i128)) {
            append!(out, "s{} {}\n", state.map_or("?", |state| &signals.node.states[state].name.text), code(0));
        }
        let mut signal = 0;
        for &var in &signals.vars {
            let (ty, cells) = (&signals.unit[var].ty, (row.value)(var));
            for at in 0..ty.cells() {
                signal += 1;
                let cell = cells.map(|cells| cells[at]);
                if self.changes(signal, cell) {
                    value(signals, ty.scalar(), cell, out);
                    append!(out, "{}\n", code(signal));
                }
            }
        }
        out.push_str(if is_first { "$end\n" } else { "" });
    }

    fn changes(&mut self, signal: usize, value: Option<i128>) -> bool {
        if signal == self.0.len() {
            self.0.push(value);
            return true;
        }
        std::mem::replace(&mut self.0[signal], value) != value
    }
}

fn value(signals: &Signals, ty: &Type, cell: Option<i128>, out: &mut String) {
    match (ty, cell) {
        (Type::Bool, Some(cell)) => append!(out, "{cell}"),
        (Type::Bool, None) => out.push('x'),
        (Type::Enum(_), Some(cell)) => {
            out.push('s');
            text::scalar(signals.unit, ty, cell, "", out);
            out.push(' ');
        }
        (Type::Enum(_), None) => out.push_str("s? "),
        _ => {
            // An observer or a ghost can outgrow its 64 bits.
            let machine = ty.machine().unwrap_or(IntType::I64);
            match cell.filter(|&cell| machine.holds(cell)) {
                Some(cell) => append!(out, "b{:b} ", cell & ((1 << machine.bits()) - 1)),
                None => out.push_str("bx "),
            }
        }
    }
}

/// The short name of a signal. Letters alone, so that no reader takes one for a keyword or a time.
fn code(mut signal: usize) -> String {
    let mut code = String::new();
    loop {
        code.push(char::from(b'A' + (signal % 26) as u8));
        signal /= 26;
        if signal == 0 {
            return code;
        }
    }
}
