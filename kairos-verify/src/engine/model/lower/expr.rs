//! The value of an expression, read as a formula. Where code does not fault, it has the same value.

use kairos_lang::core::{Arith, Expr, ExprId, FunctionId, Op, Type};

use super::lowering::{Lowering, Scope, Sites, Value};
use crate::engine::logic::{Sort, Term};
use crate::engine::model::cell::{cells_of, sort_of};

impl Lowering<'_> {
    pub(super) fn scalar(&mut self, scope: &mut Scope, id: ExprId) -> Term {
        self.value(scope, id)[0]
    }

    pub(super) fn value(&mut self, scope: &mut Scope, id: ExprId) -> Value {
        if let Some(value) = scope.values.get(&id) {
            return value.clone();
        }
        let expr = &self.task.unit[id];
        if !self.spend(expr.ty.cells()) {
            return defaults(&expr.ty).into();
        }
        let args: Vec<Value> = expr.args.iter().map(|&arg| self.value(scope, arg)).collect();
        let value: Value = match expr.op {
            Op::Read { var, back } => match scope.parameters.get(&var) {
                Some(argument) => argument.clone(),
                None => cells_of(self.task.unit, &scope.prefix, var).iter().map(|cell| cell.at(back)).collect(),
            },
            Op::If => args[1].iter().zip(args[2].iter()).map(|(&a, &b)| args[0][0].ite(a, b)).collect(),
            Op::Eq | Op::Ne => {
                self.spend(args[0].len());
                let same = Term::all(args[0].iter().zip(args[1].iter()).map(|(&a, &b)| a.equals(b)));
                [same.holds(expr.op == Op::Eq)].into()
            }
            Op::Index => self.element(&args[0], args[1][0], &expr.ty),
            Op::Array => args.concat().into(),
            Op::Call(function) => self.call(function, args),
            _ => [operation(expr, &args.iter().map(|arg| arg[0]).collect::<Vec<_>>())].into(),
        };
        scope.values.insert(id, value.clone());
        value
    }

    fn element(&mut self, array: &[Term], index: Term, ty: &Type) -> Value {
        let mut elements = array.chunks(ty.cells());
        if let Some(at) = index.value() {
            return usize::try_from(at)
                .ok()
                .and_then(|at| elements.nth(at))
                .map_or_else(|| defaults(ty).into(), Value::from);
        }
        self.spend(array.len());
        let choose = |rest: Vec<Term>, (at, element): (usize, &[Term])| {
            element.iter().zip(rest).map(|(&cell, rest)| index.equals(Term::index(at)).ite(cell, rest)).collect()
        };
        elements.enumerate().rev().fold(defaults(ty), choose).into()
    }

    fn call(&mut self, function: FunctionId, arguments: Vec<Value>) -> Value {
        let key = (function, arguments);
        if let Some(value) = self.calls.get(&key) {
            return value.clone();
        }
        let value = self.value(&mut self.frame(function, &key.1, Sites::Ignored), self.task.unit[function].body);
        self.calls.insert(key, value.clone());
        value
    }

    /// The scope of a function's body and contract.
    pub(super) fn frame(&self, function: FunctionId, arguments: &[Value], sites: Sites) -> Scope {
        let parameters = self.task.unit[function].parameters.iter().copied().zip(arguments.iter().cloned());
        Scope { parameters: parameters.collect(), sites, ..Scope::default() }
    }
}

fn defaults(ty: &Type) -> Vec<Term> {
    vec![Term::constant(0, sort_of(ty)); ty.cells()]
}

fn exact(op: Arith, a: Term, b: Term) -> Term {
    match op {
        Arith::Add => a + b,
        Arith::Sub => a - b,
        Arith::Mul => a * b,
    }
}

fn clamp(value: Term, low: Term, high: Term) -> Term {
    value.below(low).ite(low, high.below(value).ite(high, value))
}

fn as_integer(term: Term) -> Term {
    if term.sort() == Sort::Bool { term.ite(Term::int(1), Term::int(0)) } else { term }
}

/// An operation from scalars to a scalar.
fn operation(expr: &Expr, args: &[Term]) -> Term {
    let (least, greatest) = expr.ty.machine().map_or((0, 0), |ty| ty.range());
    match (expr.op, args) {
        (Op::Const(value), _) => Term::constant(value, sort_of(&expr.ty)),
        (Op::Not, &[a]) => !a,
        (Op::And, _) => Term::all(args.iter().copied()),
        (Op::Or, _) => Term::any(args.iter().copied()),
        (Op::Implies, &[a, b]) => a.implies(b),
        (Op::Lt, &[a, b]) | (Op::Gt, &[b, a]) => as_integer(a).below(as_integer(b)),
        (Op::Le, &[a, b]) | (Op::Ge, &[b, a]) => as_integer(a).at_most(as_integer(b)),
        (Op::Neg, &[a]) => -a,
        (Op::Arith(op), &[a, b]) => exact(op, a, b),
        (Op::Div, &[a, b]) => a.quotient(b),
        (Op::Rem, &[a, b]) => a.remainder(b),
        (Op::Saturating(op), &[a, b]) => clamp(exact(op, a, b), Term::int(least), Term::int(greatest)),
        (Op::Wrapping(op), &[a, b]) => {
            (exact(op, a, b) + Term::int(-least)).rem_euclid(Term::int(greatest - least + 1)) - Term::int(-least)
        }
        (Op::Abs, &[a]) => Term::int(0).at_most(a).ite(a, -a),
        (Op::Min, &[a, b]) => a.at_most(b).ite(a, b),
        (Op::Max, &[a, b]) => a.at_most(b).ite(b, a),
        (Op::Clamp, &[value, low, high]) => clamp(value, low, high),
        (Op::Cast, &[a]) => as_integer(a),
        (op, _) => unreachable!("{op:?} is temporal, and only automata read it"),
    }
}
