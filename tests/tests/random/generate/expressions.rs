//! Random expressions. The first operand of each operation reads a variable, which settles its type.

use std::rc::Rc;

use super::arrays::FEW_CELLS;
use super::{Generator, Reading, Scope, value};
use crate::program::*;

const SIZED_METHODS: [&str; 6] =
    [".saturating_add", ".saturating_sub", ".saturating_mul", ".wrapping_add", ".wrapping_sub", ".wrapping_mul"];

impl Generator {
    pub(super) fn expr(&mut self, scope: &Scope, ty: Scalar, depth: u32) -> Expr {
        if depth == 0 || self.chance(20) {
            return self.leaf(scope, ty);
        }
        if let Reading::Formula(history @ 1..) = scope.reading
            && self.chance(15)
        {
            let ticks = self.rng.usize(1..=history);
            return Expr::Pre(self.expr(&scope.read_as(Reading::Formula(history - ticks)), ty, depth).into(), ticks);
        }
        let gives = |function: &Rc<Function>| function.result.as_ref().map_or(Scalar::Bool, |var| var.scalar) == ty;
        if let Some(function) = self.find(&scope.functions, gives).filter(|_| self.chance(20)) {
            // A predicate's arguments are put in its body, so they must be free of faults.
            let argument = |var: &Rc<Var>| match function.result {
                Some(_) => self.operand(scope, var.scalar, depth - 1),
                None => {
                    let fits = |other: &Rc<Var>| other.scalar == var.scalar && is_plain(other);
                    self.find(&scope.vars, fits).map_or_else(|| self.literal(var.scalar), |var| Expr::of(&var))
                }
            };
            let arguments = function.parameters.iter().map(argument).collect();
            return Expr::Call(function, arguments);
        }
        if self.chance(if ty == Scalar::Kind { 40 } else { 8 }) {
            let test = self.expr(scope, Scalar::Bool, depth - 1);
            return Expr::Apply(
                "if",
                ty,
                vec![test, self.expr(scope, ty, depth - 1), self.operand(scope, ty, depth - 1)],
            );
        }
        match ty {
            Scalar::Bool => self.condition(scope, depth - 1),
            Scalar::Kind => self.leaf(scope, ty),
            _ => self.arithmetic(scope, ty, depth - 1),
        }
    }

    /// An expression, or a literal.
    pub(super) fn operand(&mut self, scope: &Scope, ty: Scalar, depth: u32) -> Expr {
        let is_number = |var: &Rc<Var>| match var.role {
            Role::Bound(Domain::Below(_)) => ty.is_integer(),
            role => role == Role::Constant && var.scalar == ty,
        };
        match self.find(&scope.vars, is_number) {
            Some(var) if self.chance(15) => Expr::of(&var),
            _ if self.chance(45) => self.literal(ty),
            _ => self.expr(scope, ty, depth),
        }
    }

    pub(super) fn literal(&mut self, ty: Scalar) -> Expr {
        Expr::Literal(
            if ty.is_integer() && self.chance(50) { self.rng.i128(1..4) } else { value(&mut self.rng, ty) },
            ty,
        )
    }

    /// A formula that is true more often than not.
    pub(super) fn mild_claim(&mut self, scope: &Scope) -> Expr {
        Expr::test("or", self.condition(scope, 1), self.comparison(scope, 0))
    }

    fn condition(&mut self, scope: &Scope, depth: u32) -> Expr {
        let array = self.find(&scope.vars, |var| !var.dimensions.is_empty());
        match (self.rng.u8(..14), array) {
            (0..=4, _) => {
                let operator = self.pick(&["and", "and", "or", "or", "=>", "==", "!="]);
                Expr::test(operator, self.expr(scope, Scalar::Bool, depth), self.expr(scope, Scalar::Bool, depth))
            }
            (5 | 6, _) => Expr::Apply("not", Scalar::Bool, vec![self.expr(scope, Scalar::Bool, depth)]),
            // A quantifier has the verifier take a large array cell by cell, so that gets few.
            (7 | 8, Some(array)) if array.cells().len() <= FEW_CELLS || self.chance(10) => {
                let var = self.binder(array.dimensions[0]);
                let inner = scope.with(std::slice::from_ref(&var));
                let element = self.read(&inner, &array);
                let depth = if array.cells().len() > FEW_CELLS { 0 } else { depth };
                let body = self.compared(&inner, element, array.scalar, depth);
                Expr::Quantified(self.pick(&["forall", "exists"]), var, body.into())
            }
            (9, Some(array)) if !matches!(scope.reading, Reading::Invariant(_)) => {
                let items = self.items(scope, &array);
                Expr::Equals(array, items)
            }
            (10 | 11, _) if scope.reading == Reading::Code => {
                self.guarded_division(scope).unwrap_or_else(|| self.comparison(scope, depth))
            }
            _ => self.comparison(scope, depth),
        }
    }

    /// A division that the short circuit before it either protects, or lets through only when it faults.
    fn guarded_division(&mut self, scope: &Scope) -> Option<Expr> {
        let var = self.find(&scope.vars, |var| is_plain(var) && var.scalar.is_integer())?;
        let number = |value| Expr::Literal(value, var.scalar);
        let guard = Expr::test(self.pick(&["==", "!="]), Expr::of(&var), number(0));
        let quotient = Expr::Apply("/", var.scalar, vec![number(2), Expr::of(&var)]);
        Some(Expr::test(self.pick(&["and", "and", "or", "=>"]), guard, Expr::test("==", quotient, number(1))))
    }

    pub(super) fn comparison(&mut self, scope: &Scope, depth: u32) -> Expr {
        let var = self.find(&scope.vars, |var| is_variable(var)).expect("a variable is in scope");
        if !self.samples.is_empty() && var.role.is_stored() && var.scalar.is_integer() && self.chance(50) {
            let seen = self.samples.iter().flat_map(|store| &store[var.cells()]).copied();
            let (least, greatest) = (seen.clone().min().unwrap(), seen.max().unwrap());
            let bounds =
                [("<=", greatest), ("<", greatest), ("==", greatest), (">=", least), (">", least), ("==", least)];
            let (relation, bound) = self.pick(&bounds);
            let (least, greatest) = var.scalar.range();
            return Expr::test(
                relation,
                self.read(scope, &var),
                Expr::Literal(bound.clamp(least, greatest), var.scalar),
            );
        }
        let left = if self.chance(60) { self.read(scope, &var) } else { self.expr(scope, var.scalar, depth) };
        self.compared(scope, left, var.scalar, depth)
    }

    fn compared(&mut self, scope: &Scope, left: Expr, ty: Scalar, depth: u32) -> Expr {
        let relation = self.pick(if ty.is_integer() { &["==", "!=", "<", "<=", ">", ">="] } else { &["==", "!="] });
        Expr::test(relation, left, self.operand(scope, ty, depth))
    }

    fn arithmetic(&mut self, scope: &Scope, ty: Scalar, depth: u32) -> Expr {
        let is_code = scope.reading == Reading::Code;
        let apply = |operator, operands| Expr::Apply(operator, ty, operands);
        let left = self.expr(scope, ty, depth);
        match self.rng.u8(..20) {
            0..=5 => apply(self.pick(&["+", "+", "+", "-"]), vec![left, self.operand(scope, ty, depth)]),
            6..=9 => {
                let factor = self.pick(&[2, 3, 4, -1, -2, -3]);
                let factor = Expr::Literal(if ty.range().0 < 0 { factor } else { factor.abs() }, ty);
                let right = if self.chance(15) { self.leaf(scope, ty) } else { factor };
                apply(self.pick(&["*", "/", "%"]), vec![left, right])
            }
            10 if ty.range().0 < 0 => apply(self.pick(&["neg", ".abs"]), vec![left]),
            11 => {
                let from = self.scalar();
                apply("as", vec![self.expr(scope, from, depth)])
            }
            12 => apply(".clamp", vec![left, self.operand(scope, ty, 0), self.operand(scope, ty, 0)]),
            13..=17 if ty != Scalar::Int => {
                // A formula takes the width from the receiver's declaration.
                let var = self.find(&scope.vars, |var| var.scalar == ty && is_variable(var));
                let receiver = if is_code { Some(left) } else { var.map(|var| self.read(scope, &var)) };
                let Some(receiver) = receiver else { return self.leaf(scope, ty) };
                let method = self.pick(&SIZED_METHODS);
                let is_product = method.ends_with("mul") && self.chance(85);
                apply(
                    method,
                    vec![receiver, if is_product { self.literal(ty) } else { self.operand(scope, ty, depth) }],
                )
            }
            _ => apply(self.pick(&[".min", ".max"]), vec![left, self.operand(scope, ty, depth)]),
        }
    }

    fn leaf(&mut self, scope: &Scope, ty: Scalar) -> Expr {
        let mixes = scope.reading != Reading::Code && ty.is_integer() && self.chance(40);
        let fits = |var: &Rc<Var>| is_variable(var) && (var.scalar == ty || (mixes && var.scalar.is_integer()));
        if let Some(var) = self.find(&scope.vars, fits) {
            return self.read(scope, &var);
        }
        let var = self.find(&scope.vars, |var| is_variable(var)).expect("a variable is in scope");
        let read = self.read(scope, &var);
        if ty.is_integer() {
            return Expr::Apply("as", ty, vec![read]);
        }
        let test = Expr::test("==", read, self.literal(var.scalar));
        if ty == Scalar::Bool { test } else { Expr::Apply("if", ty, vec![test, self.literal(ty), self.literal(ty)]) }
    }

    pub(super) fn read(&mut self, scope: &Scope, var: &Rc<Var>) -> Expr {
        let (least, greatest) = match (scope.reading, var.role) {
            (Reading::Code, _) | (_, Role::Ghost) => (0, 0),
            _ if !var.role.is_stored() => (0, 0),
            (Reading::Invariant(age), Role::Input | Role::InstanceOutput) => (1, age),
            (Reading::Formula(history) | Reading::Invariant(history), _) => (0, history),
        };
        let back = if self.chance(30) { self.rng.usize(least..=greatest) } else { least };
        if back == 0 {
            return Expr::Read(self.place(scope, var));
        }
        let mut earlier = scope.read_as(Reading::Formula(0));
        earlier.vars.retain(|var| var.role != Role::Ghost);
        Expr::Pre(Expr::Read(self.place(&earlier, var)).into(), back)
    }

    pub(super) fn place(&mut self, scope: &Scope, var: &Rc<Var>) -> Place {
        Place(var.clone(), var.dimensions.iter().map(|&domain| self.index(scope, domain)).collect())
    }

    fn index(&mut self, scope: &Scope, domain: Domain) -> Expr {
        if let Some(var) = self.find(&scope.vars, |var| var.role == Role::Bound(domain)) {
            return Expr::of(&var);
        }
        let is_kind = domain == Domain::Kind;
        let fits =
            |var: &Rc<Var>| is_plain(var) && if is_kind { var.scalar == Scalar::Kind } else { var.scalar.is_integer() };
        let last = domain.size() as i128 - 1;
        let Some(var) = self.find(&scope.vars, fits).filter(|_| self.chance(60)) else {
            return Expr::Literal(self.position(last), if is_kind { Scalar::Kind } else { Scalar::Int });
        };
        let (index, literal) = (self.read(scope, &var), |value| Expr::Literal(value, var.scalar));
        match self.rng.u8(..4) {
            _ if is_kind => index,
            0 => index,
            1 => Expr::Apply("%", var.scalar, vec![index, literal(last + 1)]),
            _ => Expr::Apply(".clamp", var.scalar, vec![index, literal(0), literal(last)]),
        }
    }

    pub(super) fn binder(&mut self, domain: Domain) -> Rc<Var> {
        let scalar = if domain == Domain::Kind { Scalar::Kind } else { Scalar::Int };
        Rc::new(self.var("k", scalar, Role::Bound(domain)))
    }
}

/// Whether the front end cannot know its value.
fn is_variable(var: &Var) -> bool {
    !matches!(var.role, Role::Constant | Role::Bound(_))
}

fn is_plain(var: &Var) -> bool {
    is_variable(var) && var.dimensions.is_empty()
}
