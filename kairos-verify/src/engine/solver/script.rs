//! SMT-LIB text.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use crate::engine::logic::{Kind, Sharing, Sort, Table, Term, variables};

/// Commands, with each variable declared before its first use.
#[derive(Default)]
pub struct Script {
    pub text: String,
    declared: FxHashSet<Term>,
    /// The same, in order.
    order: Vec<Term>,
    /// How many were declared before each open scope.
    scopes: Vec<usize>,
    definitions: usize,
}

impl Script {
    pub fn push(&mut self) {
        self.text += "(push 1)\n";
        self.scopes.push(self.order.len());
    }

    pub fn pop(&mut self) {
        self.text += "(pop 1)\n";
        for var in self.order.drain(self.scopes.pop().unwrap_or(0)..) {
            self.declared.remove(&var);
        }
    }

    pub fn declared(&self) -> &[Term] {
        &self.order
    }

    pub fn is_declared(&self, var: Term) -> bool {
        self.declared.contains(&var)
    }

    pub fn assert(&mut self, term: Term) {
        if term.is(true) {
            return;
        }
        for var in variables(&[term]) {
            if self.declared.insert(var) {
                self.order.push(var);
                let _ = writeln!(self.text, "(declare-const {} {})", smt(var), sort_name(var.sort()));
            }
        }
        self.text += "(assert ";
        write_term(&mut self.text, term);
        self.text += ")\n";
    }

    /// Makes a new variable equal to each term, unless it is a constant.
    pub fn define(&mut self, terms: &[Term]) -> Vec<Term> {
        let name = |&term: &Term| {
            self.definitions += 1;
            if term.value().is_some() { term } else { Term::var(&format!("#{}", self.definitions), term.sort()) }
        };
        let names: Vec<Term> = terms.iter().map(name).collect();
        self.assert(Term::all(names.iter().zip(terms).map(|(name, &term)| name.equals(term))));
        names
    }
}

pub fn sort_name(sort: Sort) -> &'static str {
    match sort {
        Sort::Bool => "Bool",
        Sort::Int => "Int",
        Sort::Array => "(Array Int Int)",
    }
}

pub fn smt(term: Term) -> String {
    let mut text = String::new();
    write_term(&mut text, term);
    text
}

fn write_term(text: &mut String, term: Term) {
    let sharing = Sharing::of(term, 2);
    for layer in &sharing.layers {
        *text += "(let (";
        for &part in layer {
            let _ = write!(text, "\n  (?{} ", sharing.number(part).unwrap_or(0));
            write_operation(text, part, &sharing);
            text.push(')');
        }
        *text += ")\n ";
    }
    write_operand(text, term, &sharing);
    text.extend(sharing.layers.iter().map(|_| ')'));
}

fn write_operand(text: &mut String, term: Term, sharing: &Sharing) {
    match sharing.number(term) {
        Some(number) => *text += &format!("?{number}"),
        None => write_operation(text, term, sharing),
    }
}

fn literal(value: i128, sort: Sort) -> String {
    match sort {
        Sort::Bool => (value != 0).to_string(),
        Sort::Int if value < 0 => format!("(- {})", value.unsigned_abs()),
        Sort::Int => value.to_string(),
        Sort::Array => {
            format!("((as const {}) {})", sort_name(sort), literal(Table::numbered(value).background(), Sort::Int))
        }
    }
}

fn write_operation(text: &mut String, term: Term, sharing: &Sharing) {
    let operator = match term.kind() {
        Kind::Const(value) => return *text += &literal(value, term.sort()),
        // The `@` keeps a name apart from every word of SMT-LIB.
        Kind::Var { name, back } => {
            text.push('|');
            for letter in name.chars() {
                if letter.is_ascii_alphanumeric() || "_.#[]".contains(letter) {
                    text.push(letter);
                } else {
                    let _ = write!(text, "{{{:x}}}", u32::from(letter));
                }
            }
            return *text += &format!("@{back}|");
        }
        Kind::Not => "not",
        Kind::And => "and",
        Kind::Or => "or",
        Kind::Implies => "=>",
        Kind::Ite => "ite",
        Kind::Eq => "=",
        Kind::Le => "<=",
        Kind::Neg | Kind::Sub => "-",
        Kind::Add => "+",
        Kind::Mul => "*",
        Kind::Div => "div",
        Kind::Mod => "mod",
        Kind::Select => "select",
        Kind::Store => "store",
    };
    text.push('(');
    *text += operator;
    for &arg in term.args() {
        text.push(' ');
        write_operand(text, arg, sharing);
    }
    text.push(')');
}
