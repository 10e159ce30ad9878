//! The operations from scalars to a scalar.

use kairos_lang::core::{Arith, Expr, Op};

use crate::engine::logic::{Sort, Term};
use crate::engine::model::cell::sort_of;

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

pub(super) fn as_integer(term: Term) -> Term {
    match term.sort() {
        Sort::Bool => term.ite(Term::int(1), Term::int(0)),
        Sort::Int => term,
        Sort::Array => unreachable!("a cell is no array"),
    }
}

pub(super) fn operation(expr: &Expr, args: &[Term]) -> Term {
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
