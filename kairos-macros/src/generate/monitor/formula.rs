//! Expressions as formulas: total, and over mathematical integers.
//!
//! Each integer, and each cell of an array of integers, has the narrowest Rust type that holds its range.
//! Only an operation whose range passes `i128` is checked, and leaves by `?`.

use std::collections::HashMap;

use kairos_lang::core::{Arith, Expr, ExprId, FunctionId, Op, Type, VarId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use crate::generate::range::Range;
use crate::generate::term::{self, Terms};
use crate::generate::{Generator, code, values};

type Term = term::Term<Range>;

pub struct Formulas<'a> {
    generator: &'a Generator<'a>,
    /// A function is written once for each choice of Rust types for its parameters. The term is its name.
    specialized: HashMap<(FunctionId, Vec<Range>), Term>,
    functions: TokenStream,
}

impl<'a> Formulas<'a> {
    pub fn new(generator: &'a Generator<'a>) -> Formulas<'a> {
        Formulas { generator, specialized: HashMap::new(), functions: TokenStream::new() }
    }

    /// The `let`s to run first, and a `bool` over `self` and `inputs` for each of `roots`.
    pub fn conditions(&mut self, roots: &[ExprId]) -> (TokenStream, Vec<TokenStream>) {
        let terms = self.translate(roots, &HashMap::new());
        (terms.prelude, terms.roots.into_iter().map(|root| root.tokens).collect())
    }

    /// The functions that those conditions call.
    pub fn into_functions(self) -> TokenStream {
        self.functions
    }

    fn translate(&mut self, roots: &[ExprId], parameters: &HashMap<VarId, Range>) -> Terms<Range> {
        let generator @ Generator { unit, tables, .. } = self.generator;
        term::translate(generator, roots, &quote!(__runtime::support::TooLarge), |id, operands| match unit[id].op {
            Op::Read { var, back } => self.read(var, back as usize, parameters),
            Op::Call(function) => self.call(function, operands),
            _ if tables.contains_key(&id) => total(tables[&id].clone(), unit.cell_range(&unit[id].ty).into()),
            _ => self.operation(&unit[id], operands),
        })
    }

    fn read(&self, var: VarId, back: usize, parameters: &HashMap<VarId, Range>) -> Term {
        if let Some(&range) = parameters.get(&var) {
            let local = code::local(var);
            return total(quote!(#local), range);
        }
        let (field, history) = (self.generator.names.field(var), super::history(var));
        let place = back.checked_sub(1).map_or_else(|| quote!(inputs.#field), |at| quote!(self.#history[#at]));
        total(place, self.generator.unit.cell_range(&self.generator.unit[var].ty).into())
    }

    fn call(&mut self, id: FunctionId, arguments: &[Term]) -> Term {
        let key = (id, arguments.iter().map(|argument| argument.known.widened()).collect::<Vec<_>>());
        if !self.specialized.contains_key(&key) {
            let function = self.specialize(id, &key.1);
            self.specialized.insert(key.clone(), function);
        }
        let Term { tokens: name, fallible, known } = &self.specialized[&key];
        let (arguments, check) = (arguments.iter().map(|argument| &argument.tokens), fallible.then(|| quote!(?)));
        Term { tokens: quote!(#name(#(#arguments),*)#check), fallible: *fallible, known: *known }
    }

    fn specialize(&mut self, id: FunctionId, ranges: &[Range]) -> Term {
        let unit = self.generator.unit;
        let function = &unit[id];
        let parameters = || function.parameters.iter().copied().zip(ranges.iter().copied());
        let Terms { prelude, mut roots } = self.translate(&[function.body], &parameters().collect());
        let Term { tokens: mut body, fallible, known } = roots.remove(0);
        let mut result = self.ty(&unit[function.body].ty, known);
        if fallible {
            result = quote!(::core::result::Result<#result, __runtime::support::TooLarge>);
            body = quote!(::core::result::Result::Ok(#body));
        }
        let name = format_ident!("formula{}", self.specialized.len());
        let locals = parameters().map(|(var, _)| code::local(var));
        let types: Vec<_> = parameters().map(|(var, range)| self.ty(&unit[var].ty, range)).collect();
        self.functions.extend(quote!(fn #name(#(#locals: #types),*) -> #result { #prelude #body }));
        Term { tokens: quote!(#name), fallible, known }
    }

    fn operation(&self, expr: &Expr, operands: &[Term]) -> Term {
        let unit = self.generator.unit;
        let declared = Range::from(unit.cell_range(&expr.ty));
        match (expr.op, operands) {
            (Op::Const(value), _) if expr.ty.is_integer() => constant(value),
            (Op::Const(value), _) => total(self.generator.value(&expr.ty, &[value]), declared),
            (Op::Cast, [operand]) => {
                let ty = values::primitive(operand.known.rust_type());
                let tokens = &operand.tokens;
                total(quote!((#tokens as #ty)), operand.known)
            }
            (Op::Neg, [operand]) => arithmetic(&constant(0), Arith::Sub, operand),
            (Op::Arith(op), [left, right]) => arithmetic(left, op, right),
            (Op::Abs, [operand]) if operand.known.least >= 0 => operand.clone(),
            (Op::Abs, [operand]) => {
                let range = operand.known.negated().map(|negated| negated.join(operand.known));
                exact("abs", operands, range.map(|range| Range { least: 0, ..range }))
            }
            (Op::Div | Op::Rem, [left, right]) => division(expr.op, left, right),
            (Op::Wrapping(op), _) => {
                total(method(&format_ident!("wrapping_{}", op.name()), operands, declared), declared)
            }
            (Op::Saturating(op), [left, right]) => {
                let wide = declared.join(left.known).join(right.known);
                let result = method(&format_ident!("saturating_{}", op.name()), operands, wide);
                let [low, high] = [declared.least, declared.greatest].map(|end| values::integer(end, wide.rust_type()));
                narrowed(&term::clamp(&result, &low, &high, None), wide, declared)
            }
            (Op::Index, [array, index]) => {
                let (position, range) = (code::position(&unit[expr.args[1]].ty, &index.tokens), array.known);
                let (array, zero) = (&array.tokens, self.zero(&expr.ty));
                // With 0 the range keeps its type: a range below 0 is signed, and any other is unsigned.
                total(quote!((*#array.get(#position).unwrap_or(&#zero))), range.join(Range::only(0)))
            }
            _ => {
                let condition = usize::from(expr.op == Op::If);
                let range = operands[condition..].iter().map(|it| it.known).reduce(Range::join).unwrap_or(declared);
                let typed = expr.args.iter().zip(operands);
                let operands: Vec<_> = typed.map(|(&id, term)| convert(&unit[id].ty, term, range)).collect();
                total(term::common(expr, &operands), if expr.ty.scalar().is_integer() { range } else { declared })
            }
        }
    }

    fn ty(&self, ty: &Type, range: Range) -> TokenStream {
        match ty {
            Type::Array { element, length, .. } => values::array(&self.ty(element, range), *length),
            _ if ty.is_integer() => values::primitive(range.rust_type()),
            _ => self.generator.ty(ty),
        }
    }

    fn zero(&self, ty: &Type) -> TokenStream {
        match ty {
            Type::Array { element, length, .. } => values::array(&self.zero(element), *length),
            _ if ty.is_integer() => quote!(0),
            _ => self.generator.zero(ty),
        }
    }
}

fn total(tokens: TokenStream, range: Range) -> Term {
    Term { tokens, fallible: false, known: range }
}

fn constant(value: i128) -> Term {
    total(values::integer(value, Range::only(value).rust_type()), Range::only(value))
}

/// `term`, of the core type `ty`, with any integers in the Rust type of `range`.
fn convert(ty: &Type, term: &Term, range: Range) -> TokenStream {
    let tokens = &term.tokens;
    match ty {
        _ if !ty.scalar().is_integer() || term.known.widened() == range.widened() => tokens.clone(),
        Type::Array { element, .. } => {
            let cell = convert(element, &total(quote!(cell), term.known), range);
            quote!(#tokens.map(|cell| #cell))
        }
        _ => {
            let ty = values::primitive(range.rust_type());
            quote!((#tokens as #ty))
        }
    }
}

/// A result that was computed in the type of `wide`, and that lies in `range`.
fn narrowed(tokens: &TokenStream, wide: Range, range: Range) -> Term {
    total(convert(&Type::Int, &total(tokens.clone(), wide), range), range)
}

/// Calls a method of the Rust type of `range`.
fn method(name: &Ident, operands: &[Term], range: Range) -> TokenStream {
    let ty = values::primitive(range.rust_type());
    let operands = operands.iter().map(|operand| convert(&Type::Int, operand, range));
    quote!(#ty::#name(#(#operands),*))
}

fn arithmetic(left: &Term, op: Arith, right: &Term) -> Term {
    exact(op.name(), &[left.clone(), right.clone()], left.known.apply(op, right.known))
}

/// The operation `name` with its exact result, which lies in `range` if that is known.
fn exact(name: &str, operands: &[Term], range: Option<Range>) -> Term {
    let Some(range) = range else {
        let result = method(&format_ident!("checked_{name}"), operands, Range::ALL);
        return Term {
            tokens: quote!(#result.ok_or(__runtime::support::TooLarge)?),
            fallible: true,
            known: Range::ALL,
        };
    };
    let wide = operands.iter().map(|operand| operand.known).fold(range, Range::join);
    narrowed(&method(&format_ident!("wrapping_{name}"), operands, wide), wide, range)
}

/// Neither a quotient nor a remainder is further from 0 than the dividend.
fn division(op: Op, left: &Term, right: &Term) -> Term {
    let unsigned = left.known.join(Range::only(0));
    let flips = op == Op::Div && right.known.least < 0;
    let range = if flips { unsigned.negated().map(|negated| negated.join(unsigned)) } else { Some(unsigned) };
    let wide = range.unwrap_or(Range::ALL).join(right.known);
    let result = match (op, range) {
        (Op::Rem, _) => quote!(if right == 0 { left } else { left.checked_rem(right).unwrap_or(0) }),
        (_, Some(_)) => quote!(left.checked_div(right).unwrap_or(0)),
        (_, None) => {
            quote!(if right == 0 { 0 } else { left.checked_div(right).ok_or(__runtime::support::TooLarge)? })
        }
    };
    let [left, right] = [left, right].map(|operand| convert(&Type::Int, operand, wide));
    let result = quote!(({ let (left, right) = (#left, #right); #result }));
    Term { fallible: range.is_none(), ..narrowed(&result, wide, range.unwrap_or(Range::ALL)) }
}
