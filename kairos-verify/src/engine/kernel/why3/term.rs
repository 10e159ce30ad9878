//! Terms as WhyML formulas and as WhyML program expressions.

use pretty::RcDoc;
use rustc_hash::FxHashMap;

use super::names::Names;
use crate::engine::logic::{Kind, Sharing, Sort, Table, Term, operands_first};

pub type Doc = RcDoc<'static>;

/// A part with more operations and operands than this is named where it is used twice.
const REPEATABLE: usize = 12;

/// How tightly a form binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Loose,
    Connective,
    Not,
    Comparison,
    Sum,
    Product,
    Application,
    Atom,
}

/// The identifiers of one obligation.
#[derive(Default)]
pub struct Terms {
    prefix: &'static str,
    names: Names,
    variables: FxHashMap<Term, String>,
    /// Shorter terms that are printed in place of these.
    pub abbreviations: FxHashMap<Term, Term>,
    /// Whether nonlinear operations are the unknown functions `product`, `quotient` and `remainder`.
    pub is_abstract: bool,
    /// Whether each expression is quoted as logic, which costs Why3 less than a program does.
    quotes_all: bool,
}

impl Terms {
    pub fn for_reading() -> Terms {
        Terms::default()
    }

    /// Why3 hands names on to the solver, and does not know all the words that each release of one reserves.
    pub fn for_proving() -> Terms {
        Terms { prefix: "k_", quotes_all: true, ..Terms::default() }
    }

    /// From now on `var` is printed as `text`, which binds as tightly as a name.
    pub fn spell(&mut self, var: Term, text: String) {
        self.variables.insert(var, text);
    }

    pub fn variable(&mut self, var: Term) -> String {
        if let Some(name) = self.variables.get(&var) {
            return name.clone();
        }
        let wanted = match var.back() {
            0 => var.name().to_owned(),
            1 => format!("pre_{}", var.name().trim_start_matches('#')),
            back => format!("pre{back}_{}", var.name().trim_start_matches('#')),
        };
        let name = self.names.variable(&format!("{}{wanted}", self.prefix));
        self.spell(var, name.clone());
        name
    }

    pub fn formula(&mut self, term: Term) -> Doc {
        self.in_full(self.abbreviations.get(&term).copied().unwrap_or(term))
    }

    /// Even if it has an abbreviation.
    pub fn in_full(&mut self, term: Term) -> Doc {
        let sharing = Sharing::of(term, REPEATABLE);
        let mut printer = Printer { terms: self, sharing: &sharing, is_program: false };
        let mut docs = Vec::new();
        for &part in sharing.layers.iter().flatten() {
            let binding = Doc::text(format!("let t'{} =", sharing.number(part).unwrap_or(0)));
            docs.push(binding.append(Doc::line().append(printer.operation(part).1).nest(2)).append(" in").group());
        }
        docs.push(printer.operand(term, Level::Loose));
        concatenate(docs, &Doc::line()).group()
    }

    /// Programs have no total division, and no equality but that of integers, so a term with one is quoted as logic.
    pub fn expression(&mut self, term: Term) -> Doc {
        if self.quotes_all {
            return braces("pure", self.formula(term));
        }
        let is_logic = |part: &Term| match part.kind() {
            Kind::Div | Kind::Mod | Kind::Implies => true,
            Kind::Eq => part.args()[0].sort() != Sort::Int,
            _ => false,
        };
        let sharing = Sharing::of(term, REPEATABLE);
        if !sharing.layers.is_empty() || operands_first(&[term]).iter().any(is_logic) {
            return braces("pure", self.formula(term));
        }
        Printer { terms: self, sharing: &sharing, is_program: true }.operand(term, Level::Connective)
    }
}

/// What stands for a nonlinear operation in an abstraction.
pub fn unknown_function(kind: Kind) -> &'static str {
    match kind {
        Kind::Div => "quotient",
        Kind::Mod => "remainder",
        _ => "product",
    }
}

/// `keyword { inside }`.
pub fn braces(keyword: &str, inside: Doc) -> Doc {
    Doc::text(format!("{keyword} {{"))
        .append(Doc::line().append(inside).nest(2))
        .append(Doc::line())
        .append("}")
        .group()
}

/// Joins in a balanced tree, since a long chain of documents would be dropped by deep recursion.
pub fn concatenate(mut docs: Vec<Doc>, between: &Doc) -> Doc {
    if docs.len() <= 1 {
        return docs.pop().unwrap_or_else(Doc::nil);
    }
    let rest = docs.split_off(docs.len() / 2);
    concatenate(docs, between).append(between.clone()).append(concatenate(rest, between))
}

fn literal(value: i128, sort: Sort) -> String {
    match sort {
        Sort::Bool => (value != 0).to_string(),
        Sort::Int if value < 0 => format!("({value})"),
        Sort::Int => value.to_string(),
        Sort::Array => format!("(const {}: map int int)", literal(Table::numbered(value).background(), Sort::Int)),
    }
}

struct Printer<'a> {
    terms: &'a mut Terms,
    sharing: &'a Sharing,
    is_program: bool,
}

impl Printer<'_> {
    /// In brackets unless it binds at least as tightly as `outer`.
    fn operand(&mut self, term: Term, outer: Level) -> Doc {
        let (level, doc) = match self.sharing.number(term) {
            Some(number) => (Level::Atom, Doc::text(format!("t'{number}"))),
            None => self.operation(term),
        };
        if level >= outer { doc } else { Doc::text("(").append(doc.nest(1)).append(")") }
    }

    fn infix(&mut self, operator: &str, args: &[Term], level: Level, [first, rest]: [Level; 2]) -> (Level, Doc) {
        let docs =
            args.iter().enumerate().map(|(at, &arg)| self.operand(arg, if at == 0 { first } else { rest })).collect();
        (level, concatenate(docs, &Doc::line().append(format!("{operator} "))).group())
    }

    fn application(&mut self, function: &'static str, args: &[Term]) -> (Level, Doc) {
        let apply = |doc: Doc, &arg: &Term| doc.append(" ").append(self.operand(arg, Level::Atom));
        (Level::Application, args.iter().fold(Doc::text(function), apply))
    }

    fn operation(&mut self, term: Term) -> (Level, Doc) {
        use Level::{Application, Atom, Comparison, Connective, Loose, Not, Product, Sum};
        let (args, is_program) = (term.args(), self.is_program);
        let inner = args.first().filter(|&&arg| self.sharing.number(arg).is_none()).map(|arg| (arg.kind(), arg.args()));
        match (term.kind(), inner) {
            (Kind::Const(value), _) => (Atom, Doc::text(literal(value, term.sort()))),
            (Kind::Select | Kind::Store, _) => {
                let inside = args[1..].iter().map(|&arg| self.operand(arg, Sum)).collect();
                let inside = concatenate(inside, &Doc::text(" <- "));
                (Atom, self.operand(args[0], Atom).append("[").append(inside).append("]"))
            }
            (Kind::Var { .. }, _) => (Atom, Doc::text(self.terms.variable(term))),
            (kind, _) if self.terms.is_abstract && term.is_nonlinear() => {
                self.application(unknown_function(kind), args)
            }
            (Kind::Not, Some((Kind::Le, sides))) => self.infix(">", sides, Comparison, [Sum; 2]),
            (Kind::Not, Some((Kind::Eq, sides))) if sides[0].sort() == Sort::Int => {
                self.infix("<>", sides, Comparison, [Sum; 2])
            }
            (Kind::Not, _) => (Not, Doc::text("not ").append(self.operand(args[0], Atom))),
            (Kind::And, _) => self.infix(if is_program { "&&" } else { "/\\" }, args, Connective, [Not; 2]),
            (Kind::Or, _) => self.infix(if is_program { "||" } else { "\\/" }, args, Connective, [Not; 2]),
            (Kind::Implies, _) => self.infix("->", args, Loose, [Connective; 2]),
            (Kind::Eq, _) if args[0].sort() == Sort::Bool => self.infix("<->", args, Loose, [Not; 2]),
            (Kind::Eq, _) => self.infix("=", args, Comparison, [Sum; 2]),
            (Kind::Le, _) => self.infix("<=", args, Comparison, [Sum; 2]),
            (Kind::Add, _) => self.infix("+", args, Sum, [Sum, Product]),
            (Kind::Sub, _) => self.infix("-", args, Sum, [Sum, Product]),
            (Kind::Mul, _) => self.infix("*", args, Product, [Product, Application]),
            (Kind::Neg, _) => (Atom, Doc::text("(- ").append(self.operand(args[0], Atom)).append(")")),
            (Kind::Div, _) => self.application("div", args),
            (Kind::Mod, _) => self.application("mod", args),
            (Kind::Ite, _) => {
                let part =
                    |(word, &arg): (&'static str, &Term)| Doc::text(word).append(self.operand(arg, Connective).nest(2));
                (
                    Loose,
                    concatenate(["if ", "then ", "else "].into_iter().zip(args).map(part).collect(), &Doc::line())
                        .group(),
                )
            }
        }
    }
}
