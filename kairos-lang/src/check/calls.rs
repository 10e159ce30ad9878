//! Calls in expressions: of functions, and of the built-in operators for history and deadlines.

use super::errors::counted;
use super::scope::{Callee, Meaning};
use super::terms::Form;
use super::warnings::sightings::Seen;
use super::{Checked, Checker, all};
use crate::core::{ExprId, Name, Op, Type};
use crate::diagnostic::Reported;
use crate::syntax::Expr;
use crate::{limits, patterns};

/// The operators that are written as calls, and that rank above the items of a stranger.
pub const OPERATORS: [&str; 5] = ["pre", "pre_k", "past", "within", "during"];

impl<'p> Checker<'p> {
    pub(super) fn call(&mut self, source: &'p Expr, name: &'p Name, arguments: &'p [Expr]) -> Checked<Form<'p>> {
        let text = name.text.as_str();
        // The library calls only built-in operators, whatever the user has declared.
        let callable = if patterns::holds(&self.unit.files, name.span) { None } else { self.find_callable(name) };
        match callable {
            Some(Meaning::Defined(Callee::Function(at))) => {
                self.call_function(source, name, at, arguments).map(Form::Fixed)
            }
            Some(Meaning::Defined(callee @ (Callee::Spec(_) | Callee::Predicate(_)))) => {
                self.call_definition(source, name, callee, arguments).map(Form::Fixed)
            }
            Some(Meaning::Defined(Callee::Action(_))) => {
                let help = "call it as a statement, and hand results back through an `inout` parameter";
                Err(self.error(name.span, format!("`{text}` is an action, so it has no value"), help))
            }
            _ if OPERATORS.contains(&text) => self.built_in(source, name, arguments),
            Some(Meaning::Poison) => Err(Reported),
            _ if text == "initially" => self.initially(source, name, arguments).map(Form::Fixed),
            _ if self.find_value(text).is_some() => Err(self.error(
                name.span,
                format!("`{text}` cannot be called"),
                "remove the brackets; an index goes in `[...]`",
            )),
            _ => {
                let help = if matches!(text, "min" | "max" | "abs" | "clamp") {
                    format!("it is a method: write `a.{text}(...)`")
                } else if self.globals.nodes.contains_key(text) {
                    format!("it is a node: declare `name = {text}(...);` under `instances`, and read `name.output`")
                } else if patterns::defines(text) {
                    format!("it is in the pattern library: add `import \"{}\";`", patterns::NAME)
                } else {
                    "define it with `predicate`, `function` or `spec def`, or import the file that does".to_owned()
                };
                Err(self.unknown_callable(name, false, &help))
            }
        }
    }

    pub(super) fn arity(&mut self, name: &Name, wanted: usize, given: usize) -> Checked<()> {
        if wanted == given {
            return self.spend(name.span, given / 2);
        }
        let message = format!("`{}` takes {}, but is given {given}", name.text, counted(wanted, "argument"));
        let help = format!(
            "{} {}",
            if given < wanted { "add" } else { "remove" },
            counted(wanted.abs_diff(given), "argument")
        );
        Err(self.error(name.span, message, help))
    }

    fn call_function(&mut self, source: &'p Expr, name: &Name, at: usize, arguments: &'p [Expr]) -> Checked<ExprId> {
        let terms = self.terms(arguments);
        let id = self.function(at, name.span)?;
        let (parameters, result) = (self.unit[id].parameters.clone(), self.unit[id].result);
        self.arity(name, parameters.len(), arguments.len())?;
        let args = terms?.into_iter().zip(parameters).map(|(term, var)| self.settle(term, &self.unit[var].ty.clone()));
        let args = all(args)?;
        self.compute(source, Op::Call(id), args, self.unit[result].ty.clone())
    }

    fn initially(&mut self, source: &'p Expr, name: &Name, arguments: &'p [Expr]) -> Checked<ExprId> {
        self.arity(name, 1, arguments.len())?;
        let formula = self.typed(&arguments[0], Some(&Type::Bool))?;
        self.sightings.add(source, Seen::Initially(formula));
        Ok(formula)
    }

    fn built_in(&mut self, source: &'p Expr, name: &Name, arguments: &'p [Expr]) -> Checked<Form<'p>> {
        self.arity(name, if name.text == "pre" { 1 } else { 2 }, arguments.len())?;
        let deadline = match name.text.as_str() {
            "pre" => return self.previous(source, &arguments[0], Ok(1)),
            "within" => Op::Within,
            "during" => Op::During,
            _ => {
                let ticks = self.natural(&arguments[1]);
                return self.previous(source, &arguments[0], ticks);
            }
        };
        let (ticks, formula) = (self.natural(&arguments[0]), self.typed(&arguments[1], Some(&Type::Bool)));
        let (ticks, formula) = (ticks?, formula?);
        let op = deadline(u32::try_from(ticks).map_err(|_| {
            let message = format!("a deadline of {ticks} ticks is longer than the limit of {}", u32::MAX);
            self.error(arguments[0].span, message, "count the ticks in an `int` observer, and bound that")
        })?);
        self.compute(source, op, vec![formula], Type::Bool).map(Form::Fixed)
    }

    pub(super) fn previous(&mut self, source: &'p Expr, value: &'p Expr, ticks: Checked<i128>) -> Checked<Form<'p>> {
        let first_sighting = self.sightings.len();
        let (term, ticks) = (self.term(value)?, ticks?);
        if matches!(term.form, Form::Literal(_) | Form::Variant(_)) {
            return Ok(term.form);
        }
        let value = self.settle_alone(term)?;
        self.timeless(source, &[value])?;
        if ticks > i128::from(limits::HISTORY - self.facts(value).back) {
            let message = format!("this reads more than {} ticks back", limits::HISTORY);
            return Err(self.error(source.span, message, "keep what you need of the past in an observer"));
        }
        let shifted = self.shift(source.span, value, ticks as u32)?;
        self.shift_premises(first_sighting, ticks as u32);
        Ok(Form::Fixed(shifted))
    }
}
