//! Expands actions. A typed parameter holds the value that its argument had at the call, an `inout` one
//! stands for the variable or element named at the call, and one without a type stands for a name.

use super::places::Place;
use super::scope::{Callee, Meaning};
use super::{Checked, Checker, all};
use crate::core::{Block, ExprId, Name, Op, Role, SiteKind, Stmt, Type, Var, VarId};
use crate::diagnostic::Reported;
use crate::source::Span;
use crate::syntax::{Action, Expr, Parameter};

/// One argument of a call, while it is being bound.
struct Passing<'p, 'c> {
    action: Callee,
    position: usize,
    parameter: &'p Parameter,
    /// The temporaries that the call sets before the body runs, with their values.
    captures: &'c mut Vec<(ExprId, ExprId)>,
}

impl<'p> Checker<'p> {
    pub(super) fn call_action(&mut self, span: Span, name: &Name, arguments: &'p [Expr]) -> Checked<Block> {
        let at = match self.find_callable(name) {
            Some(Meaning::Defined(Callee::Action(at))) => at,
            Some(Meaning::Poison) => return Err(Reported),
            Some(_) => {
                let help = format!("assign its value, as in `y := {}(...);`", name.text);
                return Err(self.error(name.span, format!("`{}` is not an action", name.text), help));
            }
            None => {
                let help = format!("define it in the node, with `action {}(...) {{ ... }}`", name.text);
                return Err(self.unknown_callable(name, true, &help));
            }
        };
        let parameters = &self.node.actions[at].parameters;
        self.arity(name, parameters.len(), arguments.len())?;
        let mut captures = Vec::new();
        let bound = parameters.iter().zip(arguments).enumerate().map(|(position, (parameter, argument))| {
            let passing = Passing { action: Callee::Action(at), position, parameter, captures: &mut captures };
            self.pass(passing, argument).unwrap_or(Meaning::Poison)
        });
        let bound: Vec<Meaning> = bound.collect();
        let body = self.expand_action(at, &bound, Some(span))?;
        if bound.contains(&Meaning::Poison) {
            return Err(Reported);
        }
        Ok((!captures.is_empty()).then_some(Stmt::Assign(captures)).into_iter().chain(body).collect())
    }

    fn expand_action(&mut self, at: usize, arguments: &[Meaning<'p>], used: Option<Span>) -> Checked<Block> {
        let Action { name, parameters, contract, body } = &self.node.actions[at];
        let (frame, span) = (self.frame_of(name, parameters, arguments, used), used.unwrap_or(name.span));
        self.enter(Callee::Action(at), span, frame, |checker| {
            let before = all(contract.requires.iter().map(|clause| {
                let failure = format!(
                    "this use of `{}` does not meet its `requires` {}",
                    name.text,
                    checker.quote(&clause.formula)
                );
                checker.assertion(&clause.formula, SiteKind::Precondition, span, failure)
            }));
            let after = all(contract.ensures.iter().map(|clause| {
                let failure = format!("`{}` does not keep its `ensures` {}", name.text, checker.quote(&clause.formula));
                checker.assertion(&clause.formula, SiteKind::Postcondition, clause.span, failure)
            }));
            let body = checker.block(body)?;
            Ok(before?.into_iter().chain(body).chain(after?).collect())
        })
    }

    fn assertion(&mut self, formula: &'p Expr, kind: SiteKind, span: Span, failure: String) -> Checked<Stmt> {
        let formula = self.expression(formula, Place::Annotation, Some(&Type::Bool))?;
        Ok(Stmt::Assert(self.site(kind, span, failure), formula))
    }

    fn pass(&mut self, mut passing: Passing<'p, '_>, argument: &'p Expr) -> Checked<Meaning<'p>> {
        let parameter = passing.parameter;
        let ty = parameter.ty.as_ref().map(|written| self.parameter_type(written)).transpose()?;
        if parameter.inout {
            let (target, proof_only) = self.target(argument)?;
            let found = self.unit[target].ty.clone();
            if let Some(ty) = ty.filter(|ty| *ty != found) {
                let (wanted, found) = (self.unit.type_name(&ty), self.unit.type_name(&found));
                let message =
                    format!("expected a variable of type `{wanted}`, but {} is `{found}`", self.quote(argument));
                return Err(self.error(argument.span, message, "give the variable and the `inout` parameter one type"));
            }
            return self.pin(&mut passing, argument.span, target, proof_only).map(Meaning::Target);
        }
        let Some(ty) = ty else { return self.name_argument(parameter, argument) };
        let (value, proof_only) = self.operand(argument, Some(&ty))?;
        let value = self.capture(&mut passing, 0, value, proof_only);
        self.with_width(argument, value, ty).map(Meaning::Value)
    }

    /// `target`, with the indices that it has now.
    fn pin(&mut self, passing: &mut Passing<'p, '_>, span: Span, target: ExprId, proof_only: bool) -> Checked<ExprId> {
        let mut expr = self.unit[target].clone();
        if expr.op != Op::Index {
            return Ok(target);
        }
        expr.args[0] = self.pin(passing, span, expr.args[0], proof_only)?;
        expr.args[1] = self.capture(passing, 1 + expr.ty.dimensions(), expr.args[1], proof_only);
        self.add(span, expr)
    }

    /// Something that keeps the present value of `value` while the body runs.
    fn capture(&mut self, passing: &mut Passing<'p, '_>, slot: usize, value: ExprId, proof_only: bool) -> ExprId {
        let steady = |var: VarId| !matches!(self.unit[var].role, Role::Output | Role::Local | Role::Ghost);
        if !self.facts(value).computed || matches!(self.unit[value].op, Op::Read { var, .. } if steady(var)) {
            return value;
        }
        let ty = &self.unit[value].ty;
        let (role, ty) = if proof_only { (Role::GhostTemporary, ty.widened()) } else { (Role::Temporary, ty.clone()) };
        // No action is recursive, so all its uses can share their temporaries.
        let key = (passing.action, passing.position, slot, proof_only, ty.clone());
        let vars = &mut self.unit.vars;
        let var = *self.node.temporaries.entry(key).or_insert_with(|| {
            vars.push(Var { name: passing.parameter.name.clone(), ty, role, initial: Vec::new() });
            VarId::new(vars.len() - 1)
        });
        let temporary = self.read(var);
        passing.captures.push((temporary, value));
        temporary
    }

    /// Looks for the mistakes that an action has whatever its arguments are.
    pub(super) fn rehearse_action(&mut self, at: usize) {
        let parameters = &self.node.actions[at].parameters;
        let _ = self.distinct(parameters.iter().map(|parameter| &parameter.name));
        for parameter in parameters {
            self.check_variable_name(&parameter.name, self.owner());
        }
        for written in parameters.iter().filter_map(|parameter| parameter.ty.as_ref()) {
            let _ = self.parameter_type(written);
        }
        if self.is_generic(parameters) || !self.node.used.contains(&Callee::Action(at)) {
            let _ = self.expand_action(at, &vec![Meaning::Poison; parameters.len()], None);
        }
    }
}
