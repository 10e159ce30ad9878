//! The value of an expression, read as a formula. Where code does not fault, it has the same value.

use kairos_lang::core::{ExprId, FunctionId, Op, Type};

use super::lowering::{Lowering, Scope, Sites, Value};
use super::operation::operation;
use crate::engine::logic::Term;
use crate::engine::model::array::whole;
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
        if !self.spend(1) {
            return defaults(&expr.ty).into();
        }
        let place = if expr.op == Op::Index { self.place(scope, id) } else { None };
        let value = match place {
            Some(place) => self.read_place(scope, &place, &expr.ty),
            None => self.compute(scope, id),
        };
        self.spend(value.len() - 1);
        scope.values.insert(id, value.clone());
        value
    }

    fn compute(&mut self, scope: &mut Scope, id: ExprId) -> Value {
        let unit = self.task.unit;
        let expr = &unit[id];
        let mut args: Vec<Value> = expr.args.iter().map(|&arg| self.value(scope, arg)).collect();
        if let (Op::If | Op::Eq | Op::Ne, [.., a, b]) = (expr.op, &mut args[..])
            && whole(a).or(whole(b)).is_some()
        {
            [*a, *b] = [&*a, &*b].map(|side| [self.packed(side)].into());
        }
        match expr.op {
            Op::Read { var, back } => match scope.parameters.get(&var) {
                Some(argument) => argument.clone(),
                None if back == 0 && self.is_sampled_apart(&scope.prefix, var) => cells_of(unit, "", var).into(),
                None => self.variables(&scope.prefix, var).iter().map(|cell| cell.at(back)).collect(),
            },
            Op::If => args[1].iter().zip(args[2].iter()).map(|(&a, &b)| args[0][0].ite(a, b)).collect(),
            Op::Eq | Op::Ne => {
                self.spend(args[0].len());
                let same = Term::all(args[0].iter().zip(args[1].iter()).map(|(&a, &b)| a.equals(b)));
                [same.holds(expr.op == Op::Eq)].into()
            }
            Op::Index => {
                self.element(&args[0], args[1][0], &expr.ty, self.model.layout.keeps_whole(&unit[expr.args[0]].ty))
            }
            Op::Array => {
                let rows: Vec<Value> = args.iter().map(|row| self.unpacked(row, &unit[expr.args[0]].ty)).collect();
                rows.concat().into()
            }
            Op::Call(function) => self.call(function, args),
            _ => [operation(expr, &args.iter().map(|arg| arg[0]).collect::<Vec<_>>())].into(),
        }
    }

    /// An element, of the type `ty`, of an array that is given cell by cell.
    fn element(&mut self, array: &[Term], index: Term, ty: &Type, is_large: bool) -> Value {
        let mut elements = array.chunks(ty.cells());
        if let Some(at) = index.value() {
            return usize::try_from(at)
                .ok()
                .and_then(|at| elements.nth(at))
                .map_or_else(|| defaults(ty).into(), Value::from);
        }
        self.spend(array.len());
        if is_large {
            let exists = index.between((0, elements.len() as i128 - 1));
            let cell = |(at, default): (usize, Term)| {
                let mut column: Vec<(usize, Term)> = elements.clone().map(|element| element[at]).enumerate().collect();
                column.dedup_by_key(|cell| cell.1);
                exists.ite(search(&column, index), default)
            };
            return defaults(ty).into_iter().enumerate().map(cell).collect();
        }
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

/// The one of `cells` that `index` names, by halving, given that it is within the first and the last of them.
/// Each comes with the first index from which on it is the value.
fn search(cells: &[(usize, Term)], index: Term) -> Term {
    if let [(_, only)] = cells {
        return *only;
    }
    let (low, high) = cells.split_at(cells.len() / 2);
    Term::index(high[0].0).at_most(index).ite(search(high, index), search(low, index))
}
