//! Commands as WhyML statements.

use rustc_hash::FxHashSet;

use super::names::harmless;
use super::term::{Doc, Terms, braces, concatenate};
use crate::engine::logic::{Kind, Sort, Term, operands_first};
use crate::engine::model::command::{Command, Loop};
use crate::engine::model::{Owner, Role, Task};

/// The `use` lines for the theories that the operations in `parts` come from.
pub fn theories(parts: &[Term]) -> Vec<Doc> {
    let mut lines = vec![Doc::text("use int.Int")];
    let divides = parts.iter().any(|part| matches!(part.kind(), Kind::Div | Kind::Mod));
    lines.extend(divides.then(|| Doc::text("use int.EuclideanDivision")));
    if parts.iter().any(|part| part.sort() == Sort::Array) {
        lines.extend([Doc::text("use map.Map"), Doc::text("use map.Const")]);
    }
    lines
}

pub fn sort_name(var: Term) -> &'static str {
    match var.sort() {
        Sort::Bool => "bool",
        Sort::Int => "int",
        Sort::Array => "(map int int)",
    }
}

pub fn lined(docs: Vec<Doc>) -> Doc {
    concatenate(docs, &Doc::hardline())
}

pub struct Printer<'a> {
    pub task: &'a Task<'a>,
    pub terms: Terms,
}

impl Printer<'_> {
    pub fn block(&mut self, block: &[Command]) -> Doc {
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
    pub fn command(&mut self, command: &Command, keyword: Option<&str>) -> Option<Doc> {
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
