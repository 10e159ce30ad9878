//! Obligations as an SMT-LIB script.

use std::fmt::Write;

use super::goals::load;
use super::obligation::{Obligation, Obligations, Origin};
use crate::engine::logic::{Sort, Term};
use crate::engine::model::event::{fails, owners};
use crate::engine::model::{Meaning, Role, Task};
use crate::engine::solver::{Script, smt};

pub const HEADER: &str = "; The obligations hold if every answer is `unsat`. cvc5 needs `--incremental`.\n\
    ; `x@k` is the value of `x` k ticks back. Names with `#` are the verifier's own.\n(set-logic ALL)\n";

/// One query for each obligation.
pub fn script(task: &Task, obligations: &Obligations) -> String {
    obligations.list().iter().map(|obligation| query(task, obligations, obligation, false)).collect()
}

/// Text that differs whenever a proof of the obligations, or a warning from it, may. Records and inferred
/// invariants can speak of what no goal reads yet, so it holds the whole transition system.
pub fn fingerprint(task: &Task, obligations: &Obligations) -> String {
    obligations.list().iter().map(|obligation| query(task, obligations, obligation, true)).collect()
}

fn query(task: &Task, obligations: &Obligations, obligation: &Obligation, whole: bool) -> String {
    let execution = obligations.execute(obligation);
    let mut events = execution.events.clone();
    events.retain(|event| whole || !matches!(event.role, Role::Cover(_)));
    let what = if let Origin::States(_) = obligation.origin { "a tick from the state" } else { "the function" };
    let mut script = Script::default();
    let _ = writeln!(script.text, "\n; {}: {what} {}", task.node.name.text, obligation.origin.name(task));
    script.push();
    if whole && obligation.origin.state().is_some() {
        let registers: Vec<_> = obligations.model.registers().collect();
        let names = script.define(&registers.iter().map(|register| execution.next(register.0)).collect::<Vec<_>>());
        for ((register, cell), next) in registers.into_iter().zip(names) {
            let initial = smt(Term::constant(cell.initial, register.sort()));
            let _ = writeln!(script.text, "; {} starts as {initial}, and becomes {}", smt(register), smt(next));
        }
        // A proof may also have written a loop out, or taken an array cell by cell.
        for name in script.define(&execution.forgotten) {
            let _ = writeln!(script.text, "; a loop has {}", smt(name));
        }
        for cell in obligations.model.cells.iter().filter(|cell| cell.term.sort() == Sort::Array) {
            if let Meaning::Var { var, .. } = cell.meaning {
                let _ = writeln!(script.text, "; {} is a {}", smt(cell.term), task.unit.type_name(&task.unit[var].ty));
            }
        }
    }
    let events = load(&mut script, &events);
    for event in &events {
        let _ = match event.role {
            Role::Assert(owner) | Role::Check(owner) => {
                writeln!(script.text, "; {} is {}", smt(event.term), owner.label(task.unit, task.node))
            }
            Role::Cover(cover) => {
                writeln!(script.text, "; {} is {cover:?}", smt(event.term))
            }
            Role::Assume | Role::Fits => writeln!(script.text, "; {} is assumed", smt(event.term)),
        };
    }
    script.assert(fails(&events, &owners(&events)));
    script.text += "(check-sat)\n";
    script.pop();
    script.text
}
