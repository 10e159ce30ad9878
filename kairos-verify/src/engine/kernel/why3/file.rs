//! Obligations as WhyML: one module each, with one function whose body is the tick.

use rustc_hash::FxHashSet;

use super::names::{Names, harmless};
use super::term::{Doc, Terms, braces, concatenate};
use crate::engine::kernel::obligation::{Obligation, Origin};
use crate::engine::logic::{Kind, Sort, Term, operands_first};
use crate::engine::model::command::{self, Command, Loop};
use crate::engine::model::{Life, Model, Owner, Role, Task};

const WIDTH: usize = 110;
const HEADER: &str = "(* Proof obligations of Kairos. Check them with `why3 prove -P z3 FILE`.\n\n   \
    Each module holds the ticks from a control state, or a function. A `ref` is a stored variable or the\n   \
    state of an automaton; `pre_x` and `pre2_x` are `x` one and two ticks back. *)\n";

pub struct File {
    pub text: String,
    /// The name of the one goal of each module.
    pub goals: Vec<String>,
    names: Names,
    prefix: &'static str,
}

impl File {
    /// With the user's own names, as far as WhyML allows.
    pub fn for_reading() -> File {
        File { text: HEADER.to_owned(), goals: Vec::new(), names: Names::default(), prefix: "" }
    }

    /// Why3 hands names on to the solver, and does not know all the words that each release of one reserves.
    pub fn for_proving() -> File {
        File { prefix: "k_", ..File::for_reading() }
    }

    pub fn add(&mut self, task: &Task, model: &Model, obligation: &Obligation) {
        let title = format!("{}_{}", task.node.name.text, obligation.origin.name(task));
        let is_tick = matches!(obligation.origin, Origin::States(_));
        let mut printer = Printer { task, terms: Terms::new(self.prefix) };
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
            &format!("{}_{title}_{}", if is_tick { "tick" } else { "call" }, self.goals.len() + 1),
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

        let divides = parts.iter().any(|part| matches!(part.kind(), Kind::Div | Kind::Mod));
        let mut module = vec![Doc::text(format!("module {}", self.names.module(&title))), Doc::text("use int.Int")];
        module.extend(divides.then(|| Doc::text("use int.EuclideanDivision")));
        if parts.iter().any(|part| part.sort() == Sort::Array) {
            module.extend([Doc::text("use map.Map"), Doc::text("use map.Const")]);
        }
        module.push(lined(function.into()));
        self.text += &format!("\n{}\nend\n", lined(module).nest(2).pretty(WIDTH));
        self.goals.push(format!("{name}'vc"));
    }
}

fn sort_name(var: Term) -> &'static str {
    match var.sort() {
        Sort::Bool => "bool",
        Sort::Int => "int",
        Sort::Array => "(map int int)",
    }
}

fn lined(docs: Vec<Doc>) -> Doc {
    concatenate(docs, &Doc::hardline())
}

struct Printer<'a> {
    task: &'a Task<'a>,
    terms: Terms,
}

impl Printer<'_> {
    fn block(&mut self, block: &[Command]) -> Doc {
        let mut lines: Vec<Doc> = block.iter().filter_map(|command| self.command(command, None)).collect();
        if block
            .iter()
            .all(|command| matches!(command, Command::Comment(_) | Command::State(Role::Cover(_) | Role::Fits, _)))
        {
            lines.push(Doc::text("()"));
        }
        lined(lines)
    }

    fn indented(&mut self, block: &[Command]) -> Doc {
        Doc::hardline().append(self.block(block)).nest(2).append(Doc::hardline())
    }

    fn goal(&mut self, keyword: &str, owner: Owner, term: Term) -> Doc {
        let label = Doc::text(format!("[@expl:{}]", harmless(&owner.label(self.task.unit, self.task.node))));
        braces(keyword, label.append(Doc::line()).append(self.terms.formula(term)))
    }

    /// As a statement, or as a part of the contract if that has a `keyword`.
    fn command(&mut self, command: &Command, keyword: Option<&str>) -> Option<Doc> {
        let doc = match command {
            Command::Comment(text) => return Some(Doc::text(format!("(* {} *)", harmless(text)))),
            Command::State(Role::Cover(_) | Role::Fits, _) => return None,
            Command::State(Role::Assume, term) => braces(keyword.unwrap_or("assume"), self.terms.formula(*term)),
            Command::State(Role::Assert(owner), term) => self.goal("assert", *owner, *term),
            Command::State(Role::Check(owner), term) => self.goal(keyword.unwrap_or("check"), *owner, *term),
            Command::Assign(pairs) => self.assignment(pairs),
            Command::Havoc(vars) => {
                let havoc = |&var: &Term| Doc::text(format!("{} <- any {}", self.terms.variable(var), sort_name(var)));
                concatenate(vars.iter().map(havoc).collect(), &Doc::text(";").append(Doc::hardline()))
            }
            Command::If(condition, then, otherwise) => self.conditional(*condition, then, otherwise),
            Command::While(repeat) => self.repeat(repeat),
        };
        Some(if keyword.is_some() { doc } else { doc.append(";") })
    }

    fn assignment(&mut self, pairs: &[(Term, Term)]) -> Doc {
        let assign = |name: String, value: Doc| {
            Doc::text(format!("{name} <-")).append(Doc::line().append(value).nest(2)).group()
        };
        // The writes can go one after the other unless one reads what an earlier one wrote.
        let mut written = FxHashSet::default();
        let in_order = pairs.iter().all(|&(var, value)| {
            !operands_first(&[value]).iter().any(|part| written.contains(part)) && written.insert(var)
        });
        let (mut values, mut writes) = (Vec::new(), Vec::new());
        for (&(var, value), number) in pairs.iter().zip(1..) {
            let mut value = self.terms.expression(value);
            if !in_order {
                values.push(Doc::text(format!("let new'{number} = ")).append(value.nest(2)).append(" in"));
                value = Doc::text(format!("new'{number}"));
            }
            writes.push(assign(self.terms.variable(var), value));
        }
        let writes = if writes.is_empty() {
            Doc::text("()")
        } else {
            concatenate(writes, &Doc::text(";").append(Doc::hardline()))
        };
        if in_order {
            writes
        } else {
            Doc::text("(").append(lined([values, vec![writes]].concat()).nest(1)).append(")")
        }
    }

    fn conditional(&mut self, condition: Term, then: &[Command], otherwise: &[Command]) -> Doc {
        let head = Doc::text("if ").append(self.terms.expression(condition).nest(3)).append(" then begin");
        let doc = head.append(self.indented(then)).append("end");
        match otherwise {
            [] => doc,
            [Command::If(condition, then, otherwise)] => {
                doc.append(" else ").append(self.conditional(*condition, then, otherwise))
            }
            _ => doc.append(" else begin").append(self.indented(otherwise)).append("end"),
        }
    }

    fn repeat(&mut self, repeat: &Loop) -> Doc {
        let mut lines = vec![Doc::text("while ").append(self.terms.expression(repeat.condition).nest(6)).append(" do")];
        lines.extend(repeat.invariants.iter().map(|&(owner, term)| self.goal("invariant", owner, term)));
        lines.extend([self.goal("variant", repeat.variant.0, repeat.variant.1), self.block(&repeat.body)]);
        lined(lines).nest(2).append(Doc::hardline()).append("done")
    }
}
