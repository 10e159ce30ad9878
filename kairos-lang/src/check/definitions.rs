//! Expands predicates and spec definitions. Each is expanded once for each list of arguments, so
//! definitions that are built on one another stay shared.

use super::graph::Roles;
use super::scope::{Callee, Expansion, Frame, Meaning, Mode};
use super::terms::Form;
use super::{Checked, Checker, all};
use crate::core::{ExprId, Name, Op, Type};
use crate::diagnostic::Reported;
use crate::source::Span;
use crate::syntax::{self, Expr, ExprKind, Macro, Parameter};

/// An argument that is any deeper would make a label no easier to read than the formula itself.
const LABELLED_HEIGHT: u32 = 3;

/// What a parameter takes.
pub enum Takes<'p> {
    Name,
    Formula,
    /// Any value, with or without history.
    HExpr,
    /// A constant that is not negative.
    Nat,
    Value(&'p syntax::Type),
}

impl<'p> Checker<'p> {
    pub(super) fn takes(&self, parameter: &'p Parameter) -> Takes<'p> {
        let Some(ty) = &parameter.ty else { return Takes::Name };
        match ty {
            syntax::Type::Named(name) if self.find_type(name).is_none() => match name.text.as_str() {
                "Formula" => Takes::Formula,
                "HExpr" => Takes::HExpr,
                "Nat" => Takes::Nat,
                _ => Takes::Value(ty),
            },
            _ => Takes::Value(ty),
        }
    }

    /// Whether a body with these parameters can be right for some arguments and wrong for others.
    pub(super) fn is_generic(&self, parameters: &'p [Parameter]) -> bool {
        parameters.iter().any(|parameter| !matches!(self.takes(parameter), Takes::Value(_)))
    }

    fn definition(&self, callee: Callee) -> &'p Macro {
        match callee {
            Callee::Spec(at) => self.globals.specs[at],
            Callee::Predicate(at) => &self.node.predicates[at],
            _ => unreachable!("only predicates and spec definitions are expanded as expressions"),
        }
    }

    /// The type of a parameter, which is written outside the caller's scope.
    pub(super) fn parameter_type(&mut self, written: &'p syntax::Type) -> Checked<Type> {
        let caller = std::mem::replace(&mut self.frame, Frame { global: true, ..Frame::default() });
        let ty = self.ty(written);
        self.frame = caller;
        ty
    }

    /// The frame for a body that is used at `span`, or that is checked by itself.
    pub(super) fn frame_of(
        &self,
        name: &'p Name,
        parameters: &'p [Parameter],
        arguments: &[Meaning<'p>],
        span: Option<Span>,
    ) -> Frame<'p> {
        let names = parameters.iter().map(|parameter| parameter.name.text.as_str());
        Frame {
            definition: &name.text,
            bindings: names.zip(arguments.iter().copied()).collect(),
            global: false,
            mode: self.frame.mode,
            winner: self.frame.winner,
            used_at: span.filter(|_| self.is_generic(parameters)).map(|span| self.frame.used_at.unwrap_or(span)),
        }
    }

    pub(super) fn call_definition(
        &mut self,
        source: &'p Expr,
        name: &Name,
        callee: Callee,
        arguments: &'p [Expr],
    ) -> Checked<ExprId> {
        let definition = self.definition(callee);
        self.arity(name, definition.parameters.len(), arguments.len())?;
        let bind = |(parameter, argument)| self.bind(parameter, argument).unwrap_or(Meaning::Poison);
        let arguments: Vec<Meaning> = definition.parameters.iter().zip(arguments).map(bind).collect();
        self.note_use(callee);
        let key = (callee, self.frame.mode, self.frame.winner, arguments.clone());
        if let Some(known) = self.node.expansions.get(&key) {
            self.sightings.add_through(source, &known.sightings);
            return known.value;
        }
        let first_sighting = self.sightings.len();
        let mut result = self.expand(callee, &arguments, Some(source.span));
        if arguments.contains(&Meaning::Poison) {
            result = Err(Reported);
        }
        if let (Ok(formula), Callee::Predicate(_)) = (result, callee) {
            self.label(formula, &definition.name, &arguments);
        }
        let sightings = self.sightings.take_from(first_sighting);
        self.sightings.add_through(source, &sightings);
        self.node.expansions.insert(key, Expansion { value: result, sightings });
        result
    }

    fn expand(&mut self, callee: Callee, arguments: &[Meaning<'p>], span: Option<Span>) -> Checked<ExprId> {
        let Macro { name, parameters, body } = self.definition(callee);
        let global = matches!(callee, Callee::Spec(_));
        let frame = Frame { global, ..self.frame_of(name, parameters, arguments, span) };
        self.enter(callee, span.unwrap_or(name.span), frame, |checker| {
            checker.typed(body, (!global).then_some(&Type::Bool))
        })
    }

    fn bind(&mut self, parameter: &'p Parameter, argument: &'p Expr) -> Checked<Meaning<'p>> {
        match self.takes(parameter) {
            Takes::Name => self.name_argument(parameter, argument),
            Takes::Formula => self.typed(argument, Some(&Type::Bool)).map(Meaning::Value),
            Takes::Nat => self.natural(argument).map(Meaning::Literal),
            Takes::HExpr => {
                let value = self.open_argument(argument)?;
                if let Meaning::Value(value) = value {
                    self.not_temporal(parameter, argument, value)?;
                }
                Ok(value)
            }
            Takes::Value(written) => {
                let ty = self.parameter_type(written);
                let term = self.term(argument)?;
                let value = self.settle(term, &ty.clone()?)?;
                self.not_temporal(parameter, argument, value)?;
                self.with_width(argument, value, ty?).map(Meaning::Value)
            }
        }
    }

    fn not_temporal(&mut self, parameter: &Parameter, argument: &Expr, value: ExprId) -> Checked<()> {
        if !self.facts(value).temporal {
            return Ok(());
        }
        let message = format!("`{}` takes a value, but this is a temporal formula", parameter.name.text);
        Err(self.error(argument.span, message, format!("declare it as `{}: Formula`", parameter.name.text)))
    }

    /// A formula may pass integers of any width, but `wrapping_` and `saturating_` go by the declared one.
    pub(super) fn with_width(&mut self, source: &Expr, value: ExprId, ty: Type) -> Checked<ExprId> {
        let found = self.unit[value].ty.clone();
        if found == ty {
            return Ok(value);
        }
        let Type::Array { element, length, by } = found else {
            return self.in_mode(Mode::Math, |checker| checker.compute(source, Op::Cast, vec![value], ty));
        };
        // An element has the type that its array says.
        self.spend(source.span, length)?;
        let elements = all((0..length as i128).map(|at| {
            let index = self.scalar(at, by.map_or(Type::Int, Type::Enum));
            self.build(source.span, Op::Index, vec![value, index], (*element).clone())
        }))?;
        self.build(source.span, Op::Array, elements, ty)
    }

    /// An argument of any type. A literal stays one, to take its type inside the body.
    fn open_argument(&mut self, argument: &'p Expr) -> Checked<Meaning<'p>> {
        let term = self.term(argument)?;
        match term.form {
            Form::Literal(value) => Ok(Meaning::Literal(value)),
            Form::Variant(name) => Ok(Meaning::Variant(name)),
            _ => self.settle_alone(term).map(Meaning::Value),
        }
    }

    /// The argument for a parameter without a type.
    pub(super) fn name_argument(&mut self, parameter: &Parameter, argument: &'p Expr) -> Checked<Meaning<'p>> {
        match &argument.kind {
            ExprKind::Contested { as_name, .. } => return self.name_argument(parameter, as_name),
            ExprKind::Name(name) => return self.lookup(name),
            ExprKind::Field(instance, output) => return self.instance_output(instance, output).map(Meaning::Var),
            _ => {}
        }
        match self.open_argument(argument)? {
            Meaning::Value(value) if self.facts(value).computed => {
                let name = &parameter.name.text;
                let is_temporal = self.facts(value).temporal;
                let ty = if is_temporal { "Formula".to_owned() } else { self.unit.type_name(&self.unit[value].ty) };
                let message = format!("`{name}` has no type, so it takes only a name or a constant");
                Err(self.error(argument.span, message, format!("to pass a value, declare it as `{name}: {ty}`")))
            }
            constant => Ok(constant),
        }
    }

    /// Remembers that `formula` is a call of the predicate `name`, for pictures and reports.
    fn label(&mut self, formula: ExprId, name: &Name, arguments: &[Meaning<'p>]) {
        let (expr, facts) = (&self.unit[formula], self.facts(formula));
        let plain = facts.height <= u32::from(expr.op == Op::Not) || facts.reads == Roles::NONE;
        if plain || self.errors.rehearsing || self.graph.labels.contains_key(&formula) {
            return;
        }
        let text = |argument: &Meaning| match *argument {
            Meaning::Var(var) => Some(self.unit[var].name.text.clone()),
            Meaning::Value(id) | Meaning::Target(id) => {
                let short = self.facts(id).height <= LABELLED_HEIGHT && self.unit[id].op != Op::Array;
                short.then(|| self.unit.expr_text(self.unwidened(id)))
            }
            Meaning::Literal(value) => Some(value.to_string()),
            Meaning::Variant(name) => Some(name.to_owned()),
            Meaning::Defined(Callee::Const(at)) => Some(self.globals.consts[at].0.name.text.clone()),
            _ => None,
        };
        if let Some(arguments) = arguments.iter().map(text).collect::<Option<Vec<String>>>() {
            self.graph.labels.insert(formula, format!("{}({})", name.text, arguments.join(", ")));
        }
    }

    /// Looks for the mistakes that a predicate or a spec definition has whatever its arguments are.
    pub(super) fn rehearse_definition(&mut self, callee: Callee) {
        let parameters = &self.definition(callee).parameters;
        let _ = self.distinct(parameters.iter().map(|parameter| &parameter.name));
        for parameter in parameters {
            self.check_variable_name(&parameter.name, self.item_owner(callee));
            if parameter.inout {
                self.error(parameter.name.span, "only an action can change its arguments", "remove `inout`");
            }
            if let Takes::Value(written) = self.takes(parameter) {
                let _ = self.parameter_type(written);
            }
        }
        let arguments = vec![Meaning::Poison; parameters.len()];
        let _ = self.in_mode(Mode::Math, |checker| checker.by_rank(|checker| checker.expand(callee, &arguments, None)));
    }
}
