//! Random statements and actions. Every loop ends, whatever its annotations claim.

use std::rc::Rc;

use super::arrays::FEW_CELLS;
use super::{Generator, Reading, Scope};
use crate::program::*;

impl Generator {
    pub(super) fn block(&mut self, scope: &Scope, most: usize, depth: u32) -> Block {
        let statements = (0..self.rng.usize(1..=most)).flat_map(|_| self.statements(scope, depth));
        statements.map(|stmt| (Line::default(), stmt)).collect()
    }

    fn statements(&mut self, scope: &Scope, depth: u32) -> Vec<Stmt> {
        let array = self.find(&scope.targets, |var| !var.dimensions.is_empty());
        let stmt = match (self.rng.u8(if depth == 0 { 0..18 } else { 0..26 }), array, scope.counters.first()) {
            (0 | 1, ..) if !scope.ghosts.is_empty() => {
                let ghostly = scope.with(&scope.ghosts).read_as(Reading::Formula(0));
                let value = self.bounded(&ghostly, Scalar::Int);
                Stmt::Assign(vec![(Place(self.pick(&scope.ghosts), Vec::new()), value)])
            }
            (2..=4, ..) if !scope.actions.is_empty() => self.call(scope),
            (5, Some(array), _) => {
                let items = self.items(scope, &array);
                Stmt::Fill(array, items)
            }
            (18..=20, ..) => {
                let otherwise = if self.chance(50) { self.block(scope, 1, depth - 1) } else { Vec::new() };
                Stmt::If(self.expr(scope, Scalar::Bool, 2), self.block(scope, 2, depth - 1), otherwise)
            }
            (21, ..) => {
                let arms = (0..self.rng.usize(2..=KINDS.len())).map(|_| self.block(scope, 1, depth - 1)).collect();
                Stmt::Match(self.expr(scope, Scalar::Kind, 1), arms)
            }
            (22 | 23, Some(array), _) => {
                let var = self.binder(array.dimensions[0]);
                let inner = scope.with(std::slice::from_ref(&var));
                if array.dimensions[0].size() <= FEW_CELLS {
                    Stmt::For(var, self.block(&inner, 2, depth - 1))
                } else {
                    let write = (self.place(&inner, &array), self.operand(scope, array.scalar, 0));
                    Stmt::For(var, vec![(Line::default(), Stmt::Assign(vec![write]))])
                }
            }
            (24 | 25, _, Some(counter)) => return self.counted_loop(scope, counter, depth - 1),
            _ => {
                let mut targets = scope.targets.clone();
                self.rng.shuffle(&mut targets);
                targets.truncate(self.pick(&[1, 1, 1, 2]));
                Stmt::Assign(
                    targets.iter().map(|var| (self.place(scope, var), self.bounded(scope, var.scalar))).collect(),
                )
            }
        };
        vec![stmt]
    }

    /// A value that mostly stays within a few of 0, so that all the states of a node can be visited.
    pub(super) fn bounded(&mut self, scope: &Scope, ty: Scalar) -> Expr {
        if self.chance(15) {
            return self.literal(ty);
        }
        let (value, literal) = (self.expr(scope, ty, 2), |value| Expr::Literal(value, ty));
        match self.rng.u8(..5) {
            _ if !ty.is_integer() || !matches!(value, Expr::Apply(..)) => value,
            0 => Expr::Apply("%", ty, vec![value, literal(self.rng.i128(2..6))]),
            1 | 2 => {
                Expr::Apply(".clamp", ty, vec![value, literal(ty.range().0.max(-2)), literal(self.rng.i128(2..7))])
            }
            _ => value,
        }
    }

    fn call(&mut self, scope: &Scope) -> Stmt {
        let action = self.pick(&scope.actions);
        let argument = |parameter: &Rc<Var>| match parameter.role {
            Role::Reference => {
                let target = self.find(&scope.targets, |var| var.scalar == parameter.scalar);
                let Place(var, indices) =
                    self.place(scope, &target.expect("the parameter has the type of some target"));
                let indices = indices.into_iter().zip(&var.dimensions).map(|(index, &domain)| in_range(index, domain));
                Expr::Read(Place(var.clone(), indices.collect()))
            }
            _ => self.operand(scope, parameter.scalar, 1),
        };
        let arguments = action.parameters.iter().map(argument).collect();
        Stmt::Call(action, arguments)
    }

    fn counted_loop(&mut self, scope: &Scope, counter: &Rc<Var>, depth: u32) -> Vec<Stmt> {
        let (ty, count) = (counter.scalar, Expr::of(counter));
        let literal = |value| Expr::Literal(value, ty);
        let set = |value| Stmt::Assign(vec![(Place(counter.clone(), Vec::new()), value)]);
        let claim = |formula| Claim(Line::default(), formula);
        let rounds = self.rng.i128(1..4);
        let mut condition = Expr::test("<", count.clone(), literal(rounds));
        if self.chance(40) {
            condition = Expr::test("and", condition, self.expr(scope, Scalar::Bool, 1));
        }
        let mut invariants =
            vec![claim(Expr::test("<=", count.clone(), literal(rounds - i128::from(self.chance(10)))))];
        if self.chance(40) {
            invariants.push(claim(self.mild_claim(&scope.with(&scope.ghosts).read_as(Reading::Formula(0)))));
        }
        if self.chance(40) {
            invariants.clear();
        }
        let left_of = |total| Expr::Apply("-", Scalar::Int, vec![Expr::Literal(total, Scalar::Int), count.clone()]);
        let variant = match self.rng.u8(..12) {
            0 => self.expr(&scope.read_as(Reading::Formula(0)), Scalar::Int, 1),
            1 => left_of(rounds - 2),
            _ => left_of(rounds - 1),
        };
        // An action may hold a loop of its own, on the same counter.
        let inner = Scope { counters: scope.counters[1..].to_vec(), actions: Vec::new(), ..scope.clone() };
        let mut body = self.block(&inner, 2, depth);
        if let Some(counter) = inner.counters.first().filter(|_| self.chance(50)) {
            body.extend(self.counted_loop(&inner, counter, 0).into_iter().map(|stmt| (Line::default(), stmt)));
        }
        body.push((Line::default(), set(Expr::Apply("+", ty, vec![count, literal(1)]))));
        vec![set(literal(0)), Stmt::While { condition, invariants, variant: claim(variant), body }]
    }

    pub(super) fn action(&mut self, outer: &Scope) -> Rc<Action> {
        let (count, scalar) = (self.rng.usize(..3), self.pick(&outer.targets).scalar);
        let reference = self.chance(70).then(|| Rc::new(self.var("r", scalar, Role::Reference)));
        let parameters: Vec<_> = reference.iter().cloned().chain(self.parameters(count)).collect();
        let mut scope = outer.with(&parameters);
        let mut body = Vec::new();
        if let Some(reference) = reference {
            let value = self.bounded(&scope, scalar);
            body.push((Line::default(), Stmt::Assign(vec![(Place(reference.clone(), Vec::new()), value)])));
            scope.targets.push(reference);
        }
        body.extend(self.block(&scope, 1, 1));
        let scope = scope.read_as(Reading::Formula(0));
        let requires = self.chance(25).then(|| self.mild_claim(&scope));
        let ensures = self.chance(25).then(|| Claim(Line::default(), self.mild_claim(&scope)));
        Rc::new(Action { name: self.name("act"), parameters, contract: Contract { requires, ensures }, body })
    }
}

/// The language leaves it open whether the index of an `inout` argument is checked at the call or at each use.
fn in_range(index: Expr, domain: Domain) -> Expr {
    let ty = match &index {
        Expr::Apply("%", ty, _) => *ty,
        Expr::Read(Place(var, _)) if var.scalar.is_integer() && var.role != Role::Bound(domain) => var.scalar,
        _ => return index,
    };
    Expr::Apply(".clamp", ty, vec![index, Expr::Literal(0, ty), Expr::Literal(domain.size() as i128 - 1, ty)])
}
