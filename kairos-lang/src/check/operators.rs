//! The typing of operators, methods and casts.

use super::fold::fold;
use super::scope::Mode;
use super::terms::{Firmness, Form, Term};
use super::warnings::sightings::Seen;
use super::{Checked, Checker};
use crate::core::{Arith, ExprId, Name, Op, Type};
use crate::diagnostic::suggest;
use crate::syntax::{self, Expr};

/// Each with its number of arguments.
const METHODS: [(&str, Op, usize); 10] = [
    ("saturating_add", Op::Saturating(Arith::Add), 1),
    ("saturating_sub", Op::Saturating(Arith::Sub), 1),
    ("saturating_mul", Op::Saturating(Arith::Mul), 1),
    ("wrapping_add", Op::Wrapping(Arith::Add), 1),
    ("wrapping_sub", Op::Wrapping(Arith::Sub), 1),
    ("wrapping_mul", Op::Wrapping(Arith::Mul), 1),
    ("min", Op::Min, 1),
    ("max", Op::Max, 1),
    ("abs", Op::Abs, 0),
    ("clamp", Op::Clamp, 2),
];

pub fn is_method(name: &str) -> bool {
    METHODS.iter().any(|method| method.0 == name)
}

impl<'p> Checker<'p> {
    pub(super) fn operator(&mut self, source: &'p Expr, op: Op, mut operands: Vec<Term<'p>>) -> Checked<Form<'p>> {
        let fixed = match op {
            Op::Not | Op::And | Op::Or | Op::Implies | Op::Next | Op::Always | Op::WeakUntil | Op::Release => {
                let Term { varies, source: first, .. } = operands[0];
                let args = self.settle_all(operands, &Type::Bool)?;
                if op == Op::Implies && self.frame.mode == Mode::Math {
                    self.sightings.add(first, Seen::Premise(args[0]));
                }
                match (op, self.scalar_value(args[0])) {
                    // As in `forall i in 0..=3: i != 2 => ...`.
                    (Op::Implies, Some(0)) if varies => Ok(self.scalar(1, Type::Bool)),
                    (Op::Implies, Some(_)) if varies => Ok(args[1]),
                    _ => self.compute(source, op, args, Type::Bool),
                }
            }
            Op::Eq | Op::Ne => self.equality(source, op, operands),
            Op::Lt | Op::Le | Op::Gt | Op::Ge => {
                self.integers(&operands)?;
                let args = self.settle_together(operands)?;
                self.compute(source, op, args, Type::Bool)
            }
            Op::Index => {
                let index = operands.remove(1);
                self.index(source, operands.remove(0), index)
            }
            _ => return self.valued(source, op, operands),
        };
        fixed.map(Form::Fixed)
    }

    fn settle_together(&mut self, operands: Vec<Term<'p>>) -> Checked<Vec<ExprId>> {
        let ty = self.decide(&operands)?;
        self.settle_all(operands, &ty)
    }

    fn integers(&mut self, operands: &[Term<'p>]) -> Checked<()> {
        let mut types = operands.iter().map(|operand| (operand.source, self.guess(operand).ty));
        let Some((source, found)) = types.find(|(_, ty)| !ty.is_integer()) else { return Ok(()) };
        // A cast to any other type than that of its neighbours would only lead to the next error.
        let wanted = operands.iter().map(|operand| self.guess(operand).ty).find(|ty| matches!(ty, Type::Sized(_)));
        Err(self.mismatch(source, &wanted.unwrap_or(Type::Int), &found))
    }

    /// Arithmetic or an `if`, which has the type of its operands and stays open if they all are.
    fn valued(&mut self, source: &'p Expr, op: Op, operands: Vec<Term<'p>>) -> Checked<Form<'p>> {
        if op != Op::If {
            self.integers(&operands)?;
            let literal = |operand: &Term| if let Form::Literal(value) = operand.form { Some(value) } else { None };
            let values: Option<Vec<i128>> = operands.iter().map(literal).collect();
            if let Some(value) = values.and_then(|values| fold(op, &values)) {
                return Ok(Form::Literal(value));
            }
        }
        let guess = self.common(&operands[usize::from(op == Op::If)..]);
        if guess.firmness < Firmness::Certain {
            return Ok(Form::Open { op, operands, guess });
        }
        self.operation(source, op, operands, &guess.ty).map(Form::Fixed)
    }

    /// Arithmetic or an `if`, once its type is known.
    pub(super) fn operation(
        &mut self,
        source: &'p Expr,
        op: Op,
        mut operands: Vec<Term<'p>>,
        ty: &Type,
    ) -> Checked<ExprId> {
        let condition = (op == Op::If).then(|| self.settle(operands.remove(0), &Type::Bool)).transpose();
        let mut args = self.settle_all(operands, ty)?;
        args.splice(..0, condition?);
        if op == Op::If && *ty == Type::Bool && self.any_temporal(&args) {
            return self.temporal_choice(source, args[0], args[1], args[2]);
        }
        if matches!(op, Op::Neg | Op::Abs) && self.frame.mode == Mode::Code && self.unit.cell_range(ty).0 == 0 {
            let what = if op == Op::Neg { "cannot be negated" } else { "has no `abs`" };
            let message = format!("`{}` is unsigned, so it {what}", self.unit.type_name(ty));
            return Err(self.error(source.span, message, "convert it to a signed type first, with `as`"));
        }
        self.compute(source, op, args, ty.clone())
    }

    fn equality(&mut self, source: &'p Expr, op: Op, operands: Vec<Term<'p>>) -> Checked<ExprId> {
        let args = self.settle_together(operands)?;
        if self.unit[args[0]].ty != Type::Bool {
            return self.compute(source, op, args, Type::Bool);
        }
        for (value, other) in [(args[0], args[1]), (args[1], args[0])] {
            match self.scalar_value(other) {
                Some(truth) if (truth == 1) == (op == Op::Eq) => return Ok(value),
                Some(_) => return self.compute(source, Op::Not, vec![value], Type::Bool),
                None => {}
            }
        }
        if !self.any_temporal(&args) {
            return self.compute(source, op, args, Type::Bool);
        }
        let opposite = self.compute(source, Op::Not, vec![args[1]], Type::Bool)?;
        let (then, otherwise) = if op == Op::Eq { (args[1], opposite) } else { (opposite, args[1]) };
        self.temporal_choice(source, args[0], then, otherwise)
    }

    /// An `if` over temporal formulas, in the connectives that have a polarity.
    fn temporal_choice(
        &mut self,
        source: &'p Expr,
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    ) -> Checked<ExprId> {
        let then = self.compute(source, Op::Implies, vec![condition, then], Type::Bool)?;
        let otherwise = self.compute(source, Op::Or, vec![condition, otherwise], Type::Bool)?;
        let choice = self.compute(source, Op::And, vec![then, otherwise], Type::Bool)?;
        self.sightings.add(source, Seen::Choice(choice));
        Ok(choice)
    }

    fn any_temporal(&self, args: &[ExprId]) -> bool {
        args.iter().any(|&arg| self.facts(arg).temporal)
    }

    /// Refuses a temporal formula as the operand of something that needs a value.
    pub(super) fn timeless(&mut self, source: &Expr, args: &[ExprId]) -> Checked<()> {
        if !self.any_temporal(args) {
            return Ok(());
        }
        let message = format!("{} needs a value on one tick, but is given a temporal formula", self.quote(source));
        Err(self.error(source.span, message, "move `X`, `G`, `W`, `R`, `within` and `during` outside it"))
    }

    /// The conjunction or disjunction of any number of formulas.
    pub(super) fn junction(&mut self, source: &'p Expr, op: Op, mut args: Vec<ExprId>) -> Checked<ExprId> {
        let neutral = i128::from(op == Op::And);
        args.retain(|&arg| self.scalar_value(arg) != Some(neutral));
        match args[..] {
            [] => Ok(self.scalar(neutral, Type::Bool)),
            [only] => Ok(only),
            _ => self.compute(source, op, args, Type::Bool),
        }
    }

    fn index(&mut self, source: &'p Expr, array: Term<'p>, index: Term<'p>) -> Checked<ExprId> {
        let (array_source, index_source, varies) = (array.source, index.source, array.varies || index.varies);
        let array = self.settle_alone(array)?;
        let Type::Array { element, length, by } = self.unit[array].ty.clone() else {
            let found = self.unit.type_name(&self.unit[array].ty);
            let message = format!("{} has one index too many: `{found}` is not an array", self.quote(source));
            return Err(self.error(
                array_source.span,
                message,
                "remove the index, or declare an array such as `[int; 4]`",
            ));
        };
        let index = match by {
            Some(id) => self.settle(index, &Type::Enum(id))?,
            None => self.integers(std::slice::from_ref(&index)).and_then(|()| self.settle_alone(index))?,
        };
        match self.scalar_value(index).map(|at| (at, (0..length as i128).contains(&at))) {
            Some((at, true)) if !self.facts(array).computed => {
                self.with_width(source, self.unit[array].args[at as usize], *element)
            }
            Some((at, false)) if !varies => {
                let message = format!("the index {at} is out of bounds for an array of length {length}");
                Err(self.error(index_source.span, message, format!("use an index from 0 to {}", length - 1)))
            }
            _ => self.compute(source, Op::Index, vec![array, index], *element),
        }
    }

    pub(super) fn cast(&mut self, source: &'p Expr, value: &'p Expr, written: &'p syntax::Type) -> Checked<ExprId> {
        let (value, ty) = (self.term(value), self.ty(written));
        let (value, ty) = (value?, ty?);
        if !ty.is_integer() {
            let message = format!("`as` gives only integers, not `{}`", self.unit.type_name(&ty));
            return Err(self.error(written.span(), message, "compare instead, as in `n != 0`, or choose with `if`"));
        }
        let guess = self.guess(&value);
        let value = match guess.ty {
            Type::Array { .. } => return Err(self.mismatch(value.source, &ty, &guess.ty)),
            Type::Int if matches!(value.form, Form::Literal(_)) => self.settle(value, &ty)?,
            _ => self.settle_alone(value)?,
        };
        if self.unit[value].ty == ty { Ok(value) } else { self.compute(source, Op::Cast, vec![value], ty) }
    }

    pub(super) fn method(
        &mut self,
        source: &'p Expr,
        receiver: &'p Expr,
        name: &Name,
        arguments: &'p [Expr],
    ) -> Checked<Form<'p>> {
        let operands = self.terms([receiver].into_iter().chain(arguments));
        let Some((_, op, arity)) = METHODS.into_iter().find(|method| method.0 == name.text) else {
            let fallback =
                "the methods are `min`, `max`, `abs`, `clamp`, and `saturating_` or `wrapping_` `add`, `sub` and `mul`";
            let help = suggest(&name.text, METHODS.map(|method| method.0), fallback);
            return Err(self.error(name.span, format!("unknown method `{}`", name.text), help));
        };
        self.arity(name, arity, arguments.len())?;
        let operands = operands?;
        if !matches!(op, Op::Saturating(_) | Op::Wrapping(_)) {
            return self.valued(source, op, operands);
        }
        let ty = self.guess(&operands[0]).ty;
        if !matches!(ty, Type::Sized(_)) {
            let found = self.unit.type_name(&ty);
            let message = format!("`{}` needs a sized integer, but {} is `{found}`", name.text, self.quote(receiver));
            let help = match self.frame.mode {
                Mode::Code => "give it a type such as `i32`, or convert it with `as`",
                Mode::Math => "convert it, as in `(n as i32)`",
            };
            return Err(self.error(receiver.span, message, help));
        }
        self.operation(source, op, operands, &ty).map(Form::Fixed)
    }
}
