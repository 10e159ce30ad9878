//! Obligations as WhyML for a reader: one module each, with one function whose body is the tick.

use rustc_hash::FxHashSet;

use super::names::Names;
use super::statement::{Printer, lined, sort_name, theories};
use super::term::{Doc, Terms, braces, concatenate};
use crate::engine::kernel::obligation::{Obligation, Origin};
use crate::engine::logic::{Sort, Term, operands_first};
use crate::engine::model::command::{self, Command};
use crate::engine::model::{Life, Model, Role, Task};

const WIDTH: usize = 110;
const HEADER: &str = "(* Proof obligations of Kairos. Check them with `why3 prove -P z3 FILE`.\n\n   \
    Each module holds the ticks from a control state, or a function. A `ref` is a stored variable or the\n   \
    state of an automaton; `pre_x` and `pre2_x` are `x` one and two ticks back. *)\n";

pub struct File {
    pub text: String,
    modules: usize,
    names: Names,
}

impl File {
    /// With the user's own names, as far as WhyML allows.
    pub fn for_reading() -> File {
        File { text: HEADER.to_owned(), modules: 0, names: Names::default() }
    }

    pub fn add(&mut self, task: &Task, model: &Model, obligation: &Obligation) {
        let title = format!("{}_{}", task.node.name.text, obligation.origin.name(task));
        let is_tick = matches!(obligation.origin, Origin::States(_));
        let mut printer = Printer { task, terms: Terms::for_reading() };
        let parts = operands_first(&command::terms(&obligation.block));
        let mut vars: Vec<Term> = parts.iter().copied().filter(|part| part.is_var()).collect();
        vars.sort_by_key(|var| (var.back(), var.name()));

        // A stored cell is passed by reference, and starts as its own history: the paper's entry coherence.
        let used: FxHashSet<Term> = vars.iter().copied().collect();
        let cells = model.cells.iter().filter(|cell| is_tick && used.contains(&cell.term));
        let with_life = |life| cells.clone().filter(move |cell| cell.life == life).map(|cell| cell.term);
        let coherence =
            Term::all(with_life(Life::Stored).filter(|var| used.contains(&var.at(1))).map(|var| var.equals(var.at(1))));
        let (stored, scratch): (FxHashSet<Term>, Vec<Term>) =
            (with_life(Life::Stored).collect(), with_life(Life::Scratch).collect());
        let parameter = |&var: &Term| {
            let reference = if stored.contains(&var) { "ref " } else { "" };
            Doc::text(format!("({reference}{}: {})", printer.terms.variable(var), sort_name(var)))
        };
        let mut parameters: Vec<Doc> = vars.iter().filter(|var| !scratch.contains(var)).map(parameter).collect();
        parameters.extend(parameters.is_empty().then(|| Doc::text("()")));

        let is_assumption =
            |command: &&Command| matches!(command, Command::Comment(_) | Command::State(Role::Assume, _));
        let is_conclusion = |command: &&Command| is_tick && matches!(command, Command::State(Role::Check(_), _));
        let mut leading = obligation.block.iter().take_while(is_assumption).count();
        leading -= obligation.block[..leading]
            .iter()
            .rev()
            .take_while(|command| matches!(command, Command::Comment(_)))
            .count();
        let (requires, rest) = obligation.block.split_at(leading);
        let (body, ensures) = rest.split_at(rest.len() - rest.iter().rev().take_while(is_conclusion).count());

        let name = printer.terms.variable(Term::var(
            &format!("{}_{title}_{}", if is_tick { "tick" } else { "call" }, self.modules + 1),
            Sort::Bool,
        ));
        let mut contract =
            vec![Doc::text(format!("let ghost {name} ")).append(concatenate(parameters, &Doc::softline()).nest(2))];
        contract.extend((!coherence.is(true)).then(|| braces("requires", printer.terms.formula(coherence))));
        contract.extend(requires.iter().filter_map(|command| printer.command(command, Some("requires"))));
        contract.extend(ensures.iter().filter_map(|command| printer.command(command, Some("ensures"))));
        let local =
            |&var: &Term| Doc::text(format!("let ref {} = any {} in", printer.terms.variable(var), sort_name(var)));
        let mut lines: Vec<Doc> =
            [Doc::text("= [@vc:sp] begin")].into_iter().chain(scratch.iter().map(local)).collect();
        lines.push(printer.block(body));
        let function = [lined(contract).nest(2), lined(lines).nest(2), Doc::text("end")];

        let mut module = vec![Doc::text(format!("module {}", self.names.module(&title)))];
        module.extend(theories(&parts));
        module.push(lined(function.into()));
        self.text += &format!("\n{}\nend\n", lined(module).nest(2).pretty(WIDTH));
        self.modules += 1;
    }
}
