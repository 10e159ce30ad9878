//! Turns each kind of written expression into a term.

use super::places::Mark;
use super::scope::{Callee, Meaning};
use super::terms::{Firmness, Form, Guess, Term};
use super::warnings::sightings::Seen;
use super::{Checked, Checker, all};
use crate::core::{EnumId, ExprId, Name, Op, Type};
use crate::diagnostic::{Reported, suggest};
use crate::limits;
use crate::syntax::{Binder, Domain, Expr, ExprKind};

impl<'p> Checker<'p> {
    pub(super) fn term(&mut self, source: &'p Expr) -> Checked<Term<'p>> {
        if let ExprKind::Contested { as_keyword, as_name } = &source.kind {
            let reading = self.contested(as_keyword, as_name);
            return self.term(reading);
        }
        self.spend(source.span, 1)?;
        if self.expression_depth > 2 * limits::HEIGHT {
            return Err(self.too_high(source.span));
        }
        let (first_part, bindings_read) = (self.trail.len(), self.bindings_read);
        self.expression_depth += 1;
        let form = self.form(source);
        self.expression_depth -= 1;
        if let Ok(Form::Fixed(expr)) = form {
            self.trail.push(Mark { expr, span: source.span, first_part });
        }
        Ok(Term { form: form?, source, varies: self.bindings_read != bindings_read })
    }

    pub(super) fn terms(&mut self, sources: impl IntoIterator<Item = &'p Expr>) -> Checked<Vec<Term<'p>>> {
        all(sources.into_iter().map(|source| self.term(source)))
    }

    /// `source` as a value of type `ty`, or of its own type.
    pub(super) fn typed(&mut self, source: &'p Expr, ty: Option<&Type>) -> Checked<ExprId> {
        let term = self.term(source)?;
        match ty {
            Some(ty) => self.settle(term, ty),
            None => self.settle_alone(term),
        }
    }

    fn form(&mut self, source: &'p Expr) -> Checked<Form<'p>> {
        let fixed = match &source.kind {
            ExprKind::Bool(value) => Ok(self.scalar(i128::from(*value), Type::Bool)),
            ExprKind::Int(value, None) => return Ok(Form::Literal(*value)),
            &ExprKind::Int(value, Some(ty)) if ty.holds(value) => Ok(self.scalar(value, Type::Sized(ty))),
            &ExprKind::Int(value, Some(ty)) => Err(self.misfit(source, value, &Type::Sized(ty))),
            ExprKind::Name(name) => return self.named(name),
            ExprKind::Path(owner, name) => self.path(owner, name),
            ExprKind::Op(Op::Array, items) => return self.array(source, items, Ok(items.len())),
            ExprKind::Repeat(item, length) => {
                let length = self.array_length(length);
                return self.array(source, std::slice::from_ref(item), length);
            }
            ExprKind::Op(op, operands) => {
                let operands = self.terms(operands)?;
                return self.operator(source, *op, operands);
            }
            ExprKind::Previous(ticks, value) => return self.previous(source, value, Ok(i128::from(*ticks))),
            ExprKind::Cast(value, ty) => self.cast(source, value, ty),
            ExprKind::Call(name, arguments) => return self.call(source, name, arguments),
            ExprKind::Method(receiver, name, arguments) => return self.method(source, receiver, name, arguments),
            ExprKind::Field(instance, output) => self.instance_output(instance, output).map(|var| self.read(var)),
            ExprKind::Quantifier(op, binder, body) => {
                let cases = self.for_each(binder, |checker| checker.typed(body, Some(&Type::Bool)))?;
                self.junction(source, *op, cases)
            }
            ExprKind::Contested { .. } => unreachable!("`term` chooses one reading"),
        };
        fixed.map(Form::Fixed)
    }

    fn named(&mut self, name: &'p Name) -> Checked<Form<'p>> {
        let text = &name.text;
        Ok(Form::Fixed(match self.lookup(name)? {
            Meaning::Var(var) => self.read(var),
            Meaning::Value(value) | Meaning::Target(value) => value,
            Meaning::Literal(value) => return Ok(Form::Literal(value)),
            Meaning::Variant(variant) => match self.globals.variants[variant][..] {
                [(id, value)] => self.scalar(value, Type::Enum(id)),
                _ => return Ok(Form::Variant(variant)),
            },
            Meaning::Defined(Callee::Const(at)) => self.const_value(at, name.span)?,
            Meaning::Defined(_) => {
                return Err(self.error(
                    name.span,
                    format!("`{text}` is not a value"),
                    format!("call it: `{text}(...)`"),
                ));
            }
            Meaning::Instance(at) => {
                let output = self.node.instances[at].keys().min().unwrap_or(&"output");
                let help = format!("read one of its outputs, as in `{text}.{output}`");
                return Err(self.error(name.span, format!("`{text}` is an instance, not a value"), help));
            }
            Meaning::Poison => return Err(Reported),
        }))
    }

    pub(super) fn variant_of(&mut self, id: EnumId, name: &str) -> Option<ExprId> {
        let owners = self.globals.variants.get(name)?;
        let value = owners[owners.binary_search_by_key(&id, |owner| owner.0).ok()?].1;
        Some(self.scalar(value, Type::Enum(id)))
    }

    fn path(&mut self, owner: &'p Name, name: &Name) -> Checked<ExprId> {
        self.aliases.note_path(&owner.text, &name.text);
        let message = format!("`{}` has no `{}`", owner.text, name.text);
        if let Some(ty @ Type::Sized(sized)) = self.type_named(owner)? {
            return match name.text.as_str() {
                "MIN" => Ok(self.scalar(sized.range().0, ty)),
                "MAX" => Ok(self.scalar(sized.range().1, ty)),
                _ => Err(self.error(name.span, message, format!("write `{0}::MIN` or `{0}::MAX`", owner.text))),
            };
        }
        let id = self.enum_named(owner, "before `::` goes an enum, or a sized type as in `u8::MAX`")?;
        self.variant_of(id, &name.text).ok_or_else(|| {
            let variants = self.unit[id].variants.iter().map(|variant| variant.text.as_str());
            let help = suggest(&name.text, variants, "add the variant to the type");
            self.error(name.span, message, help)
        })
    }

    fn array(&mut self, source: &'p Expr, items: &'p [Expr], length: Checked<usize>) -> Checked<Form<'p>> {
        let (items, length) = (self.terms(items)?, length?);
        let element = self.common(&items);
        let ty = self.array_type(source.span, element.ty, length, None)?;
        Ok(Form::Array { items, length, guess: Guess { firmness: element.firmness.min(Firmness::Elements), ty } })
    }

    /// Runs `body` once for each value of a bound variable. With no value, it still looks for mistakes.
    pub(super) fn for_each<T>(
        &mut self,
        binder: &'p Binder,
        mut body: impl FnMut(&mut Self) -> Checked<T>,
    ) -> Checked<Vec<T>> {
        let name = &binder.name;
        self.check_variable_name(name, self.owner());
        let values =
            self.domain(&binder.domain).and_then(|values| self.spend(name.span, values.len()).map(|()| values));
        if !values.as_ref().is_ok_and(|values| !values.is_empty()) {
            let first_sighting = self.sightings.len();
            let _ = self.with_binding(&name.text, Meaning::Poison, &mut body);
            self.sightings.take_from(first_sighting);
        }
        let mut results = Vec::new();
        for value in values? {
            results.push(self.with_binding(&name.text, value, &mut body)?);
        }
        Ok(results)
    }

    fn domain(&mut self, domain: &'p Domain) -> Checked<Vec<Meaning<'p>>> {
        match domain {
            Domain::Enum(name) => {
                let id = self.enum_named(name, "range over an enum, or over constants as in `0..=3`")?;
                let values = 0..self.unit[id].variants.len() as i128;
                Ok(values.map(|value| Meaning::Value(self.scalar(value, Type::Enum(id)))).collect())
            }
            Domain::Range(low, high) => {
                let (first, last) = (self.count(low), self.count(high));
                let (first, last) = (first?, last?);
                if last.saturating_sub(first) >= limits::ARRAY as i128 {
                    let message = format!("this range has more than {} values", limits::ARRAY);
                    return Err(self.error(low.span.to(high.span), message, "use a smaller one, or a `while` loop"));
                }
                self.sightings.add(low, Seen::Range { high, is_empty: first > last });
                Ok((first..=last).map(Meaning::Literal).collect())
            }
        }
    }
}
