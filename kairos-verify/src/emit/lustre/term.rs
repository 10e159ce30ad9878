//! Scalar Lustre expressions, as a graph in which equal terms are one entry and constants are folded.

use std::ops::Index;

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    /// An index into the program's enums.
    Enum(usize),
}

/// Operands have smaller numbers than their users.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Const(i128),
    /// An index into the node's streams.
    Stream(usize),
    Pre(Term),
    Not(Term),
    Neg(Term),
    Infix(Infix, Term, Term),
    If(Term, Term, Term),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Infix {
    /// Lustre's `->`: the left side on the first tick, and the right side from then on.
    Then,
    Implies,
    Or,
    And,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Add,
    Sub,
    Mul,
    /// Euclidean, like `Mod`.
    Div,
    Mod,
}

impl Form {
    pub fn operands(self) -> Vec<Term> {
        match self {
            Form::Const(_) | Form::Stream(_) => vec![],
            Form::Pre(operand) | Form::Not(operand) | Form::Neg(operand) => vec![operand],
            Form::Infix(_, left, right) => vec![left, right],
            Form::If(condition, then, otherwise) => vec![condition, then, otherwise],
        }
    }
}

impl Infix {
    fn fold(self, left: i128, right: i128) -> Option<i128> {
        let truth = |holds: bool| Some(i128::from(holds));
        match self {
            Infix::Then | Infix::Implies | Infix::Or | Infix::And => None,
            Infix::Eq => truth(left == right),
            Infix::Ne => truth(left != right),
            Infix::Lt => truth(left < right),
            Infix::Le => truth(left <= right),
            Infix::Gt => truth(left > right),
            Infix::Ge => truth(left >= right),
            Infix::Add => left.checked_add(right),
            Infix::Sub => left.checked_sub(right),
            Infix::Mul => left.checked_mul(right),
            Infix::Div => left.checked_div_euclid(right),
            Infix::Mod => left.checked_rem_euclid(right),
        }
    }
}

#[derive(Default)]
pub struct Terms {
    entries: Vec<(Form, Sort)>,
    known: FxHashMap<(Form, Sort), Term>,
}

impl Index<Term> for Terms {
    type Output = Form;

    fn index(&self, term: Term) -> &Form {
        &self.entries[term.0].0
    }
}

impl Terms {
    pub fn count(&self) -> usize {
        self.entries.len()
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.entries[term.0].1
    }

    pub fn value(&self, term: Term) -> Option<i128> {
        if let Form::Const(value) = self[term] { Some(value) } else { None }
    }

    pub fn intern(&mut self, form: Form, sort: Sort) -> Term {
        *self.known.entry((form, sort)).or_insert_with(|| {
            self.entries.push((form, sort));
            Term(self.entries.len() - 1)
        })
    }

    pub fn constant(&mut self, sort: Sort, value: i128) -> Term {
        self.intern(Form::Const(value), sort)
    }

    pub fn int(&mut self, value: i128) -> Term {
        self.constant(Sort::Int, value)
    }

    pub fn truth(&mut self, holds: bool) -> Term {
        self.constant(Sort::Bool, holds.into())
    }

    /// `initial -> pre stream`.
    pub fn delayed(&mut self, initial: i128, stream: Term) -> Term {
        let sort = self.sort(stream);
        let (first, later) = (self.constant(sort, initial), self.intern(Form::Pre(stream), sort));
        self.infix(Infix::Then, first, later)
    }

    pub fn not(&mut self, term: Term) -> Term {
        match self[term] {
            Form::Const(value) => self.truth(value == 0),
            Form::Not(operand) => operand,
            _ => self.intern(Form::Not(term), Sort::Bool),
        }
    }

    /// `not term`, by De Morgan's laws where that removes a double negation.
    pub fn denied(&mut self, term: Term) -> Term {
        match self[term] {
            Form::Infix(op @ (Infix::And | Infix::Or), left, right)
                if [left, right].iter().any(|&operand| matches!(self[operand], Form::Not(_))) =>
            {
                let (left, right) = (self.not(left), self.not(right));
                self.infix(if op == Infix::And { Infix::Or } else { Infix::And }, left, right)
            }
            _ => self.not(term),
        }
    }

    pub fn neg(&mut self, term: Term) -> Term {
        let form = self.value(term).and_then(i128::checked_neg).map_or(Form::Neg(term), Form::Const);
        self.intern(form, Sort::Int)
    }

    pub fn infix(&mut self, op: Infix, left: Term, right: Term) -> Term {
        use Infix::{Add, And, Div, Eq, Implies, Mod, Mul, Ne, Or, Sub, Then};
        let operands = self.sort(left);
        let sort = if matches!(op, Then | Add | Sub | Mul | Div | Mod) { operands } else { Sort::Bool };
        let (a, b) = (self.value(left), self.value(right));
        if let Some(value) = a.zip(b).and_then(|(a, b)| op.fold(a, b)) {
            return self.constant(sort, value);
        }
        match (op, a, b) {
            (Then | And | Or, ..) if left == right => left,
            (Or, ..) if self[left] == Form::Not(right) || self[right] == Form::Not(left) => self.truth(true),
            (And | Implies, Some(1), _) | (Or, Some(0), _) | (And, _, Some(0)) | (Or | Implies, _, Some(1)) => right,
            (And, _, Some(1)) | (Or | Add | Sub, _, Some(0)) | (And, Some(0), _) | (Or, Some(1), _) => left,
            (Implies, Some(0), _) | (Implies, _, Some(0)) => self.not(left),
            (Eq, _, Some(1)) | (Ne, _, Some(0)) if operands == Sort::Bool => left,
            (Eq, _, Some(0)) | (Ne, _, Some(1)) if operands == Sort::Bool => self.not(left),
            _ => self.intern(Form::Infix(op, left, right), sort),
        }
    }

    /// The same, with a constant of the left side's sort on the right.
    pub fn with(&mut self, op: Infix, left: Term, right: i128) -> Term {
        let right = self.constant(self.sort(left), right);
        self.infix(op, left, right)
    }

    pub fn and(&mut self, left: Term, right: Term) -> Term {
        self.infix(Infix::And, left, right)
    }

    pub fn all(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        terms.into_iter().fold(self.truth(true), |all, term| self.and(all, term))
    }

    pub fn any(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        terms.into_iter().fold(self.truth(false), |any, term| self.infix(Infix::Or, any, term))
    }

    pub fn choose(&mut self, condition: Term, then: Term, otherwise: Term) -> Term {
        let sort = self.sort(then);
        match (self.value(condition), self.value(then), self.value(otherwise)) {
            (Some(0), ..) => otherwise,
            (Some(_), ..) => then,
            _ if then == otherwise => then,
            (_, Some(1), Some(0)) if sort == Sort::Bool => condition,
            (_, Some(0), Some(1)) if sort == Sort::Bool => self.not(condition),
            _ => self.intern(Form::If(condition, then, otherwise), sort),
        }
    }

    /// Pairs of a condition and a value, with one pair for each value.
    pub fn merged(&mut self, cases: impl IntoIterator<Item = (Term, Term)>) -> Vec<(Term, Term)> {
        let mut merged: Vec<(Term, Term)> = Vec::new();
        let mut places = FxHashMap::default();
        for (condition, value) in cases {
            let at = *places.entry(value).or_insert(merged.len());
            match merged.get_mut(at) {
                Some(case) => case.0 = self.infix(Infix::Or, case.0, condition),
                None => merged.push((condition, value)),
            }
        }
        merged
    }

    /// The value of the case that holds, or else `otherwise`. No two cases hold at once.
    pub fn select(&mut self, cases: impl IntoIterator<Item = (Term, Term)>, otherwise: Term) -> Term {
        let cases = self.merged(cases.into_iter().filter(|case| case.1 != otherwise));
        cases.into_iter().rfold(otherwise, |rest, (condition, value)| self.choose(condition, value, rest))
    }
}
