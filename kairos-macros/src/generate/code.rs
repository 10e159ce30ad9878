//! Expressions as code: checked machine arithmetic that leaves by `?` at the first fault.

use std::collections::{BTreeSet, HashMap};

use kairos_lang::core::{Expr, ExprId, FunctionId, Op, SiteKind, Type, VarId};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::term::{self, Term};
use super::{Generator, values};

/// The Rust place that holds each variable in scope.
pub type Places = HashMap<VarId, TokenStream>;

/// The Rust variable for a parameter, a temporary or a working copy.
pub fn local(var: VarId) -> Ident {
    format_ident!("var{}", var.0)
}

fn function_name(id: FunctionId) -> Ident {
    format_ident!("function{}", id.0)
}

impl Generator<'_> {
    /// The `let`s to run first, and a Rust expression for each of `roots`.
    pub(super) fn expressions(&self, roots: &[ExprId], places: &Places) -> (TokenStream, Vec<TokenStream>) {
        let terms = term::translate(self, roots, &quote!(__runtime::Fault), |id, operands: &[Term<()>]| {
            let operands: Vec<_> = operands.iter().map(|operand| operand.tokens.clone()).collect();
            let tokens = self.tables.get(&id).cloned();
            let tokens = tokens.unwrap_or_else(|| self.operation(&self.unit[id], &operands, places));
            Term { tokens, fallible: self.can_fault(id), known: () }
        });
        (terms.prelude, terms.roots.into_iter().map(|root| root.tokens).collect())
    }

    pub(super) fn expression(&self, root: ExprId, places: &Places) -> TokenStream {
        let (prelude, mut values) = self.expressions(&[root], places);
        let value = values.remove(0);
        if prelude.is_empty() { value } else { quote!(({ #prelude #value })) }
    }

    /// The functions that code calls. Those that only formulas call leave no trace.
    pub(super) fn functions(&self) -> TokenStream {
        let mut called = BTreeSet::new();
        let mut roots: Vec<ExprId> = self.unit.nodes.iter().flat_map(|node| self.code_of(node)).collect();
        while !roots.is_empty() {
            for id in self.unit.reachable(std::mem::take(&mut roots)) {
                if let Op::Call(function) = self.unit[id].op
                    && called.insert(function)
                {
                    roots.push(self.unit[function].body);
                }
            }
        }
        called.into_iter().map(|function| self.function(function)).collect()
    }

    fn function(&self, id: FunctionId) -> TokenStream {
        let (function, name) = (&self.unit[id], function_name(id));
        let parameters: Vec<Ident> = function.parameters.iter().map(|&var| local(var)).collect();
        let types = function.parameters.iter().map(|&var| self.ty(&self.unit[var].ty));
        let places = function.parameters.iter().zip(&parameters).map(|(&var, name)| (var, quote!(#name))).collect();
        let mut result = self.ty(&self.unit[function.result].ty);
        let mut body = self.expression(function.body, &places);
        if self.can_fault(function.body) {
            result = quote!(::core::result::Result<#result, __runtime::Fault>);
            body = quote!(::core::result::Result::Ok(#body));
        }
        quote! {
            #[inline]
            fn #name(#(#parameters: #types),*) -> #result { #body }
        }
    }

    fn operation(&self, expr: &Expr, operands: &[TokenStream], places: &Places) -> TokenStream {
        let overflow = || self.fault(expr, SiteKind::Overflow).or_else(|| self.fault(expr, SiteKind::IntOverflow));
        // Where the core has no site the operation cannot go wrong, and the wrapping form needs no check.
        let method = |name: &str| {
            let (receiver, rest) = (&operands[0], &operands[1..]);
            let (checked, wrapping) = (format_ident!("checked_{name}"), format_ident!("wrapping_{name}"));
            match overflow() {
                Some(fault) => quote!(#receiver.#checked(#(#rest)*).ok_or(#fault)?),
                None => quote!(#receiver.#wrapping(#(#rest)*)),
            }
        };
        match (expr.op, operands) {
            (Op::Const(value), _) => self.value(&expr.ty, &[value]),
            (Op::Read { var, .. }, _) => places[&var].clone(),
            (Op::Neg, _) => method("neg"),
            (Op::Abs, _) => method("abs"),
            (Op::Arith(op), _) => method(op.name()),
            (Op::Saturating(op) | Op::Wrapping(op), [left, right]) => {
                let family = if expr.op == Op::Wrapping(op) { "wrapping" } else { "saturating" };
                let method = format_ident!("{family}_{}", op.name());
                quote!(#left.#method(#right))
            }
            (Op::Div | Op::Rem, [left, right]) => {
                let method = if expr.op == Op::Div { quote!(checked_div) } else { quote!(checked_rem) };
                let by_zero = self
                    .fault(expr, SiteKind::DivisionByZero)
                    .map(|fault| quote!(if right == 0 { return ::core::result::Result::Err(#fault); }));
                let settle = overflow().map_or_else(|| quote!(unwrap_or(0)), |fault| quote!(ok_or(#fault)?));
                quote!(({ let (left, right) = (#left, #right); #by_zero left.#method(right).#settle }))
            }
            (Op::Clamp, [value, low, high]) => term::clamp(value, low, high, self.fault(expr, SiteKind::CrossedBounds)),
            (Op::Cast, [operand]) => {
                let ty = self.ty(&expr.ty);
                match self.fault(expr, SiteKind::LossyCast).or_else(overflow) {
                    Some(fault) => {
                        let operand = as_integer(&self.unit[expr.args[0]].ty, operand);
                        quote!(<#ty as ::core::convert::TryFrom<_>>::try_from(#operand).ok().ok_or(#fault)?)
                    }
                    None => quote!((#operand as #ty)),
                }
            }
            (Op::Index, [array, index]) => self.element(expr, array, index),
            (Op::Call(function), _) => {
                let (name, check) =
                    (function_name(function), self.can_fault(self.unit[function].body).then(|| quote!(?)));
                quote!(#name(#(#operands),*)#check)
            }
            _ => term::common(expr, operands),
        }
    }

    fn element(&self, expr: &Expr, array: &TokenStream, index: &TokenStream) -> TokenStream {
        if let Some(index) = self.constant_index(expr) {
            return quote!(#array[#index]);
        }
        let position = position(&self.unit[expr.args[1]].ty, index);
        let settle = match self.fault(expr, SiteKind::IndexOutOfBounds) {
            Some(fault) => quote!(ok_or(#fault)?),
            None => {
                let zero = self.zero(&expr.ty);
                quote!(unwrap_or(&#zero))
            }
        };
        quote!((*#array.get(#position).#settle))
    }

    /// The index of `element`, if it is a constant within the array.
    pub(super) fn constant_index(&self, element: &Expr) -> Option<Literal> {
        let Op::Const(index) = self.unit[element.args[1]].op else { return None };
        usize::try_from(index).ok().filter(|&index| index < self.length(element)).map(Literal::usize_unsuffixed)
    }

    /// The length of the array that `element` indexes.
    pub(super) fn length(&self, element: &Expr) -> usize {
        self.unit[element.args[0]].ty.cells() / element.ty.cells()
    }

    /// The `Fault` that `expr` itself raises when it goes wrong in this way, if it can.
    pub(super) fn fault(&self, expr: &Expr, kind: SiteKind) -> Option<TokenStream> {
        let line = self.unit[self.unit.site_of(expr, kind)?].span.line;
        let kind = match kind {
            SiteKind::DivisionByZero => quote!(DivisionByZero),
            SiteKind::Overflow | SiteKind::IntOverflow => quote!(Overflow),
            SiteKind::LossyCast => quote!(LossyCast),
            SiteKind::IndexOutOfBounds => quote!(IndexOutOfBounds),
            SiteKind::CrossedBounds => quote!(CrossedBounds),
            SiteKind::Precondition | SiteKind::Postcondition | SiteKind::LoopInvariant | SiteKind::LoopVariant => {
                return None;
            }
        };
        Some(quote!(__runtime::Fault::new(__runtime::FaultKind::#kind, #line)))
    }
}

/// An index of the type `ty` as a `usize`.
pub fn position(ty: &Type, index: &TokenStream) -> TokenStream {
    let index = as_integer(ty, index);
    quote!(__runtime::support::position(#index))
}

fn as_integer(ty: &Type, value: &TokenStream) -> TokenStream {
    let wide = values::primitive("u32");
    if ty.is_integer() { value.clone() } else { quote!((#value as #wide)) }
}
