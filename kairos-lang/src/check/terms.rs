//! Expressions whose type may still be open. As in Rust, a literal takes its type from its surroundings.

use super::scope::Mode;
use super::types::built_in;
use super::{Checked, Checker, all};
use crate::core::{EnumId, ExprId, IntType, Op, Type};
use crate::diagnostic::Reported;
use crate::syntax::{Expr, ExprKind};

pub struct Term<'p> {
    pub form: Form<'p>,
    pub source: &'p Expr,
    /// Whether it involves a parameter or a bound variable, so that other expansions give other values.
    pub varies: bool,
}

pub enum Form<'p> {
    Fixed(ExprId),
    Literal(i128),
    /// A name that several enums have.
    Variant(&'p str),
    /// Arithmetic, or an `if`, whose values are all open.
    Open {
        op: Op,
        operands: Vec<Term<'p>>,
        guess: Guess,
    },
    /// One item stands for `length` copies.
    Array {
        items: Vec<Term<'p>>,
        length: usize,
        guess: Guess,
    },
}

/// The type that a term has unless something firmer says otherwise.
#[derive(Clone)]
pub struct Guess {
    pub firmness: Firmness,
    pub ty: Type,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Firmness {
    /// The first enum that has the variant.
    Ambiguous,
    /// The only enum with the variant that its file defines or imports.
    Own,
    /// `int`, for a literal.
    Default,
    /// An array of known elements, which may yet be indexed by an enum.
    Elements,
    Certain,
}

impl<'p> Checker<'p> {
    pub(super) fn guess(&self, term: &Term<'p>) -> Guess {
        let (firmness, ty) = match &term.form {
            Form::Fixed(id) => (Firmness::Certain, self.unit[*id].ty.clone()),
            Form::Literal(_) => (Firmness::Default, Type::Int),
            Form::Variant(name) => match self.only_own_enum(name, term.source.span) {
                Some(id) => (Firmness::Own, Type::Enum(id)),
                None => (Firmness::Ambiguous, Type::Enum(self.globals.variants[name][0].0)),
            },
            Form::Open { guess, .. } | Form::Array { guess, .. } => return guess.clone(),
        };
        Guess { firmness, ty }
    }

    /// The type that `terms`, which are not empty, should share. In a formula, mixed widths give `int`.
    pub(super) fn common(&self, terms: &[Term<'p>]) -> Guess {
        let mut best = self.guess(&terms[0]);
        for guess in terms[1..].iter().map(|term| self.guess(term)) {
            if guess.firmness > best.firmness {
                best = guess;
            } else if self.frame.mode == Mode::Math && guess.firmness == best.firmness && guess.ty != best.ty {
                best.ty = best.ty.widened();
            }
        }
        best
    }

    /// The type of `terms` where nothing around them says more.
    pub(super) fn decide(&mut self, terms: &[Term<'p>]) -> Checked<Type> {
        let guess = self.common(terms);
        if guess.firmness > Firmness::Ambiguous {
            return Ok(guess.ty);
        }
        let message = format!("more than one enum fits {}", self.quote(terms[0].source));
        let help = format!("name the enum too, as in `{}::...`", self.unit.type_name(guess.ty.scalar()));
        Err(self.error(terms[0].source.span, message, help))
    }

    pub(super) fn settle_alone(&mut self, term: Term<'p>) -> Checked<ExprId> {
        let ty = self.decide(std::slice::from_ref(&term))?;
        self.settle(term, &ty)
    }

    pub(super) fn settle_all(&mut self, terms: Vec<Term<'p>>, ty: &Type) -> Checked<Vec<ExprId>> {
        all(terms.into_iter().map(|term| self.settle(term, ty)))
    }

    /// `term` as a value of type `ty`. In a formula, an integer of any width will do.
    pub(super) fn settle(&mut self, term: Term<'p>, ty: &Type) -> Checked<ExprId> {
        let (source, found) = (term.source, self.guess(&term).ty);
        match (term.form, ty) {
            (Form::Fixed(id), _) if found == *ty => Ok(id),
            (Form::Fixed(id), _) if self.frame.mode == Mode::Math && found.widened() == ty.widened() => Ok(id),
            (Form::Literal(value), Type::Int | Type::Sized(_)) => self.literal(source, value, ty, term.varies),
            (Form::Variant(name), &Type::Enum(id)) => match self.variant_of(id, name) {
                Some(value) => Ok(value),
                None => Err(self.mismatch(source, ty, &found)),
            },
            (Form::Open { op, operands, .. }, _) if op == Op::If || ty.is_integer() => {
                self.operation(source, op, operands, ty)
            }
            (Form::Array { items, length, .. }, Type::Array { element, length: wanted, .. }) if length == *wanted => {
                let items = self.settle_all(items, element)?;
                self.timeless(source, &items)?;
                self.build(source.span, Op::Array, items.into_iter().cycle().take(length).collect(), ty.clone())
            }
            _ => Err(self.mismatch(source, ty, &found)),
        }
    }

    fn literal(&mut self, source: &'p Expr, value: i128, ty: &Type, varies: bool) -> Checked<ExprId> {
        let machine = ty.machine().unwrap_or(IntType::I64);
        if machine.holds(value) {
            return Ok(self.scalar(value, ty.clone()));
        }
        if self.frame.mode == Mode::Math {
            return Ok(self.scalar(value, Type::Int));
        }
        // This expansion may lie on a path that is never taken, so the prover decides.
        if varies && IntType::I64.holds(value) {
            let wide = self.scalar(value, Type::Int);
            return self.compute(source, Op::Cast, vec![wide], ty.clone());
        }
        Err(self.misfit(source, value, ty))
    }

    pub(super) fn misfit(&mut self, source: &Expr, value: i128, ty: &Type) -> Reported {
        let (name, (least, greatest)) = (self.unit.type_name(ty), self.unit.cell_range(ty));
        let wider = IntType::ALL.into_iter().filter(|wider| wider.holds(value));
        let wider = wider.min_by_key(|wider| (wider.signed() != (least < 0), wider.bits()));
        let or_wider = wider.map_or_else(String::new, |wider| format!(", or a type that holds it, such as `{wider}`"));
        let help = format!("use a value from {least} to {greatest}{or_wider}");
        self.error(source.span, format!("{value} does not fit `{name}`"), help)
    }

    /// The mend for an enum of one variant that is used as a number, and so was probably meant as an alias.
    fn lone_variant(&self, id: EnumId) -> String {
        let (name, variant) = (&self.unit[id].name.text, &self.unit[id].variants[0].text);
        if built_in(variant).is_some() {
            format!(
                "`{name}` is an enum with the one value `{variant}`; it is an alias if nothing uses `{variant}` as a value, and no `|` stands before it"
            )
        } else {
            format!(
                "`{name}` is an enum with the one value `{variant}`, since that is no type; for an alias, write `type {name} = i32;` or another integer type"
            )
        }
    }

    pub(super) fn mismatch(&mut self, source: &Expr, wanted: &Type, found: &Type) -> Reported {
        let (quoted, name) = (self.quote(source), self.unit.type_name(wanted));
        let help = match (wanted, found) {
            (Type::Int | Type::Sized(_), Type::Int | Type::Sized(_)) => {
                format!("integer types do not mix in code; convert one side, as in `... as {name}`")
            }
            // A cast would always give 0.
            (Type::Int | Type::Sized(_), &Type::Enum(id)) | (&Type::Enum(id), Type::Int | Type::Sized(_))
                if self.unit[id].variants.len() == 1 =>
            {
                self.lone_variant(id)
            }
            (Type::Int | Type::Sized(_), Type::Bool | Type::Enum(_)) => match source.kind {
                ExprKind::Op(Op::Index | Op::If, _) => format!("convert it with `as {name}`"),
                ExprKind::Op(..) | ExprKind::Quantifier(..) => format!("convert it in brackets: `(...) as {name}`"),
                _ => format!("convert it with `as {name}`"),
            },
            (Type::Bool, Type::Int | Type::Sized(_)) => {
                "write `true` or `false`, or a comparison such as `... != 0`".to_owned()
            }
            (Type::Bool, Type::Enum(id)) => format!("compare it, as in `... == {}`", self.unit[*id].variants[0].text),
            (Type::Enum(id), _) => {
                format!("write a variant of `{name}`, such as `{}`", self.unit[*id].variants[0].text)
            }
            (Type::Array { length, .. }, _) => format!("write an array of that type, such as `[value; {length}]`"),
            _ => "pick one element, with `[index]`".to_owned(),
        };
        self.error(source.span, format!("expected `{name}`, but {quoted} is `{}`", self.unit.type_name(found)), help)
    }
}
