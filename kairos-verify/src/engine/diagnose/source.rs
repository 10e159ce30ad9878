//! Inferred invariants as lines of an `invariants` section, or as comments where the language cannot say them.

use kairos_lang::core::Type;
use rustc_hash::FxHashMap;

use super::elements::{indices, type_of, unwrapped};
use crate::engine::logic::{Kind, Sort, Term};
use crate::engine::model::{Cell, Lemma, Life, Meaning, Model, Owner, Task};

const LONGEST: usize = 2000;

pub fn as_source(task: &Task, model: &Model) -> Vec<String> {
    let (node, mut lemmas) = (task.node, Vec::<(bool, String, Vec<&str>)>::new());
    let (cells, ages) = (model.cells.iter().map(|cell| (cell.term, cell)).collect(), node.ages());
    let mut positions = FxHashMap::default();
    for claim in &model.claims {
        let Owner::Lemma(Lemma { state, formula: term }) = claim.owner else { continue };
        let mut printer =
            Printer { task, cells: &cells, age: ages[state], sayable: state != node.initial, budget: LONGEST };
        let text = printer.term(term, 0);
        let at = *positions.entry((printer.sayable, text.clone())).or_insert(lemmas.len());
        lemmas.resize(positions.len(), (printer.sayable, text, Vec::new()));
        lemmas[at].2.push(&node.states[state].name.text);
    }
    lemmas.sort_by_key(|lemma| !lemma.0);
    let line = |(sayable, text, states): (bool, String, Vec<&str>)| {
        let states = if let [state] = states[..] { state.to_owned() } else { format!("{{{}}}", states.join(", ")) };
        format!("{}in {states}: {text};", if sayable { "" } else { "// " })
    };
    lemmas.into_iter().map(line).collect()
}

struct Printer<'a> {
    task: &'a Task<'a>,
    cells: &'a FxHashMap<Term, &'a Cell>,
    age: u32,
    sayable: bool,
    /// The operations that may still be printed.
    budget: usize,
}

impl Printer<'_> {
    /// `text`, which the language does not have.
    fn unsayable(&mut self, text: String) -> String {
        self.sayable = false;
        text
    }

    fn is_enum(&self, term: Term) -> bool {
        let meaning =
            self.cells.get(&term.at(0)).filter(|_| term.is_var() && term.sort() == Sort::Int).map(|cell| cell.meaning);
        matches!(meaning, Some(Meaning::Var { var, .. }) if matches!(self.task.unit[var].ty.scalar(), Type::Enum(_)))
    }

    /// Whether `difference` starts with an unsigned variable whose type has `modulus` values.
    fn wraps_at(&self, difference: Term, modulus: Term) -> bool {
        let first = difference.args().first().filter(|first| difference.kind() == Kind::Sub && first.is_var());
        let cell = first.filter(|&&first| !self.is_enum(first)).and_then(|first| self.cells.get(&first.at(0)));
        let range = cell.filter(|cell| matches!(cell.meaning, Meaning::Var { .. })).and_then(|cell| cell.range);
        range.is_some_and(|(least, greatest)| least == 0 && modulus.value() == Some(greatest + 1))
    }

    /// An invariant reads from the tick about to start, one later than a lemma does.
    fn variable(&mut self, var: Term) -> String {
        let Some(cell) = self.cells.get(&var.at(0)) else { return var.name().to_owned() };
        let (name, is_stored) =
            (cell.shown_name(self.task.node), cell.life == Life::Stored && !var.name().contains('.'));
        self.sayable &= matches!(cell.meaning, Meaning::Var { own: true, .. }) && var.back() < self.age;
        match var.back() {
            0 if is_stored || !matches!(cell.meaning, Meaning::Var { own: true, .. }) => name,
            0 => format!("pre({name})"),
            back => format!("pre_k({name}, {})", back + 1),
        }
    }

    fn type_of(&self, var: Term) -> Option<Type> {
        type_of(self.task.unit, self.cells.get(&var.at(0)).filter(|_| var.is_var())?).cloned()
    }

    /// A cell of an array that is kept whole.
    fn element(&mut self, array: Term, offset: Term) -> String {
        let mut text = self.term(array, 8);
        let Some(ty) = self.type_of(array) else { return format!("{text}[{}]", self.term(offset, 0)) };
        for (ty, index) in indices(&ty, offset) {
            let by = if let Type::Array { by, .. } = ty { *by } else { None };
            let index = match (by, index.value()) {
                (Some(by), Some(variant)) => self.task.unit.value_text(&Type::Enum(by), &[variant]),
                (Some(_), None) if self.is_enum(index) => self.variable(index),
                _ => {
                    self.sayable &= by.is_none();
                    self.term(index, 0)
                }
            };
            text += &format!("[{index}]");
        }
        text
    }

    fn comparison(&mut self, a: Term, operator: &str, b: Term) -> String {
        let a = unwrapped(self.task.unit, a, |array| self.type_of(array)).unwrap_or(a);
        let holder = if a.kind() == Kind::Select { a.args()[0] } else { a };
        let is_named = holder.is_var() && a.sort() != Sort::Array && matches!(operator, "==" | "!=");
        match (self.cells.get(&holder.at(0)).filter(|_| is_named), b.value()) {
            (Some(cell), Some(value)) => {
                let name = if a.is_var() { self.variable(a) } else { self.element(holder, a.args()[1]) };
                format!("{name} {operator} {}", cell.value_text(self.task.unit, value))
            }
            // Both kinds of remainder are 0 for the same operands.
            (_, Some(0)) if a.kind() == Kind::Mod && matches!(operator, "==" | "!=") => {
                format!("{} {operator} 0", self.infix(a.args(), " % ", 6, 7))
            }
            _ => format!("{} {operator} {}", self.term(a, 5), self.term(b, 5)),
        }
    }

    fn infix(&mut self, args: &[Term], operator: &str, first: u8, rest: u8) -> String {
        args.iter()
            .enumerate()
            .map(|(at, &arg)| self.term(arg, if at == 0 { first } else { rest }))
            .collect::<Vec<_>>()
            .join(operator)
    }

    /// In brackets unless it binds at least as tightly as `outer`.
    fn term(&mut self, term: Term, outer: u8) -> String {
        let Some(budget) = self.budget.checked_sub(1) else {
            return self.unsayable("...".to_owned());
        };
        self.budget = budget;
        let term = unwrapped(self.task.unit, term, |array| self.type_of(array)).unwrap_or(term);
        let (positive, inner) = if term.kind() == Kind::Not { (false, term.args()[0]) } else { (true, term) };
        let (level, text) = match (inner.kind(), inner.args()) {
            (Kind::Eq, &[a, b]) => (4, self.comparison(a, if positive { "==" } else { "!=" }, b)),
            (Kind::Le, &[a, b]) if a.value().is_some() => (4, self.comparison(b, if positive { ">=" } else { "<" }, a)),
            (Kind::Le, &[a, b]) => (4, self.comparison(a, if positive { "<=" } else { ">" }, b)),
            _ if !positive => (3, format!("not {}", self.term(inner, 8))),
            (Kind::Const(value), _) => match term.sort() {
                Sort::Bool => (8, (value != 0).to_string()),
                Sort::Int => (7, value.to_string()),
                Sort::Array => (8, self.unsayable("[0; _]".to_owned())),
            },
            (Kind::Select, &[array, offset]) => match self.type_of(array) {
                Some(ty) if !ty.scalar().is_integer() => (8, format!("({} as int)", self.element(array, offset))),
                _ => (8, self.element(array, offset)),
            },
            (Kind::Store, &[array, offset, value]) => {
                let text = format!("{}[{} := {}]", self.term(array, 8), self.term(offset, 0), self.term(value, 0));
                (8, self.unsayable(text))
            }
            (Kind::Var { .. }, _) if self.is_enum(term) => (8, format!("({} as int)", self.variable(term))),
            (Kind::Implies, args) => (0, self.infix(args, " => ", 1, 0)),
            (Kind::Or, args) => (1, self.infix(args, " or ", 2, 2)),
            (Kind::And, args) => (2, self.infix(args, " and ", 3, 3)),
            (Kind::Add, args) => (5, self.infix(args, " + ", 5, 6)),
            (Kind::Sub, args) => (5, self.infix(args, " - ", 5, 6)),
            (Kind::Mul, args) => (6, self.infix(args, " * ", 6, 7)),
            (Kind::Neg, &[a]) => (7, format!("-{}", self.term(a, 8))),
            (Kind::Ite, &[c, a, b]) => {
                (8, format!("if {} then {} else {} end", self.term(c, 0), self.term(a, 0), self.term(b, 0)))
            }
            (Kind::Mod, &[difference, modulus]) if self.wraps_at(difference, modulus) => {
                let (a, b) = (difference.args()[0], difference.args()[1]);
                (8, format!("{}.wrapping_sub({})", self.variable(a), self.term(b, 0)))
            }
            // These two are Euclidean, and the language's own operators truncate.
            (Kind::Mod, &[a, b]) => {
                let (a, b) = (
                    self.term(a, 6),
                    self.term(
                        b.value().map_or(Term::int(0).at_most(b).ite(b, -b), |b| Term::int(b.saturating_abs())),
                        7,
                    ),
                );
                (6, format!("({a} % {b} + {b}) % {b}"))
            }
            (Kind::Div, &[a, b]) => (6, self.infix(&[a - a.rem_euclid(b), b], " / ", 6, 7)),
            _ => (8, self.variable(term)),
        };
        if level < outer { format!("({text})") } else { text }
    }
}
