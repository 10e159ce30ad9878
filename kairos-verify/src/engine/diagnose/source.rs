//! Inferred invariants as lines of an `invariants` section, or as comments where the language cannot say them.

use kairos_lang::core::Type;
use rustc_hash::FxHashMap;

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
    fn is_enum(&self, term: Term) -> bool {
        let meaning = self.cells.get(&term.at(0)).filter(|_| term.is_var()).map(|cell| cell.meaning);
        matches!(meaning, Some(Meaning::Var { var, .. }) if matches!(self.task.unit[var].ty.scalar(), Type::Enum(_)))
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

    fn comparison(&mut self, a: Term, operator: &str, b: Term) -> String {
        match (self.cells.get(&a.at(0)).filter(|_| a.is_var() && matches!(operator, "==" | "!=")), b.value()) {
            (Some(cell), Some(value)) => {
                format!("{} {operator} {}", self.variable(a), cell.value_text(self.task.unit, value))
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
            self.sayable = false;
            return "...".to_owned();
        };
        self.budget = budget;
        let (positive, inner) = if term.kind() == Kind::Not { (false, term.args()[0]) } else { (true, term) };
        let (level, text) = match (inner.kind(), inner.args()) {
            (Kind::Eq, &[a, b]) => (4, self.comparison(a, if positive { "==" } else { "!=" }, b)),
            (Kind::Le, &[a, b]) if a.value().is_some() => (4, self.comparison(b, if positive { ">=" } else { "<" }, a)),
            (Kind::Le, &[a, b]) => (4, self.comparison(a, if positive { "<=" } else { ">" }, b)),
            _ if !positive => (3, format!("not {}", self.term(inner, 8))),
            (Kind::Const(value), _) if term.sort() == Sort::Bool => (8, (value != 0).to_string()),
            (Kind::Const(value), _) => (7, value.to_string()),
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
