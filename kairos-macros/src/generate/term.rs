//! Writes a graph of expressions as Rust text that is neither exponential nor deep.
//!
//! An expression that is large and shared, or that lies deep, is computed first, by a `let`. Expressions have
//! no effects, so only a failure could tell. One that can fail is kept as a `Result`, and fails where it is used.

use std::collections::HashMap;

use kairos_lang::core::{Expr, ExprId, Op};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Generator, values};

/// Operations that a shared expression may have and still be repeated.
const REPEATED: usize = 12;
/// Levels that one Rust expression may have.
const DEPTH: usize = 24;

/// A Rust expression that can stand as an operand or a receiver, and what is known of its value.
#[derive(Clone)]
pub struct Term<T> {
    pub tokens: TokenStream,
    /// Whether it holds a `?`.
    pub fallible: bool,
    pub known: T,
}

/// The `let`s that must run first, and a term for each root.
pub struct Terms<T> {
    pub prelude: TokenStream,
    pub roots: Vec<Term<T>>,
}

/// Translates `roots` from the leaves up. `operation` writes one operation on terms for its operands, and uses
/// each of those once at most. It is given none for a table. Failures have the type `error`.
pub fn translate<T: Clone>(
    Generator { unit, tables, .. }: &Generator,
    roots: &[ExprId],
    error: &TokenStream,
    mut operation: impl FnMut(ExprId, &[Term<T>]) -> Term<T>,
) -> Terms<T> {
    let ids = unit.reachable_down_to(roots.iter().copied(), |id| tables.contains_key(&id));
    let args = |id: ExprId| if tables.contains_key(&id) { &[] } else { unit[id].args.as_slice() };
    let mut uses: HashMap<ExprId, usize> = HashMap::new();
    for &operand in ids.iter().flat_map(|&id| args(id)).chain(roots) {
        *uses.entry(operand).or_default() += 1;
    }

    let mut prelude = TokenStream::new();
    let mut done: HashMap<ExprId, (Term<T>, usize, usize)> = HashMap::new();
    for id in ids {
        let operands = || args(id).iter().map(|operand| &done[operand]);
        let mut term = operation(id, &operands().map(|operand| operand.0.clone()).collect::<Vec<_>>());
        term.fallible |= operands().any(|operand| operand.0.fallible);
        let own = if matches!(unit[id].op, Op::Call(_)) { REPEATED + 1 } else { 1 };
        let mut size = own + operands().map(|operand| operand.1).sum::<usize>();
        let mut depth = 1 + operands().map(|operand| operand.2).max().unwrap_or(0);
        if depth > DEPTH || (size > REPEATED && uses[&id] > 1) {
            let (name, value) = (format_ident!("shared{}", id.0), &term.tokens);
            if term.fallible {
                prelude.extend(quote!(let #name = (|| ::core::result::Result::<_, #error>::Ok(#value))();));
                term.tokens = quote!(#name?);
            } else {
                prelude.extend(quote!(let #name = #value;));
                term.tokens = quote!(#name);
            }
            (size, depth) = (1, 1);
        }
        done.insert(id, (term, size, depth));
    }
    Terms { prelude, roots: roots.iter().map(|root| done[root].0.clone()).collect() }
}

/// The operations that read alike in code and in formulas, once their operands have one Rust type.
pub fn common(expr: &Expr, operands: &[TokenStream]) -> TokenStream {
    match (expr.op, operands) {
        (Op::Not, [operand]) => quote!((!#operand)),
        (Op::And, _) => chain(operands, &quote!(&&)),
        (Op::Or, _) => chain(operands, &quote!(||)),
        (Op::Implies, [premise, conclusion]) => quote!((!#premise || #conclusion)),
        (Op::If, [condition, then, otherwise]) => quote!((if #condition { #then } else { #otherwise })),
        (Op::Eq, [left, right]) => quote!((#left == #right)),
        (Op::Ne, [left, right]) => quote!((#left != #right)),
        (Op::Lt, [left, right]) => quote!((#left < #right)),
        (Op::Le, [left, right]) => quote!((#left <= #right)),
        (Op::Gt, [left, right]) => quote!((#left > #right)),
        (Op::Ge, [left, right]) => quote!((#left >= #right)),
        (Op::Min, [left, right]) => quote!(::core::cmp::min(#left, #right)),
        (Op::Max, [left, right]) => quote!(::core::cmp::max(#left, #right)),
        (Op::Clamp, [value, low, high]) => clamp(value, low, high, None),
        (Op::Array, _) => array(expr, operands),
        (op, _) => unreachable!("{op:?} on {} operands is not an operation of the core", operands.len()),
    }
}

/// The array `expr`. If it repeats one element, the first of `elements` is enough.
pub fn array(expr: &Expr, elements: &[TokenStream]) -> TokenStream {
    if expr.args.iter().all(|&element| element == expr.args[0]) {
        values::array(&elements[0], expr.args.len())
    } else {
        quote!([#(#elements),*])
    }
}

/// Rust's own `clamp` can panic. `crossed` is the failure if `low` lies above `high`.
pub fn clamp(value: &TokenStream, low: &TokenStream, high: &TokenStream, crossed: Option<TokenStream>) -> TokenStream {
    let check = crossed.map(|failure| quote!(if low > high { return ::core::result::Result::Err(#failure); }));
    quote!(({
        let (value, low, high) = (#value, #low, #high);
        #check
        if value < low { low } else if value > high { high } else { value }
    }))
}

/// A balanced tree, since a quantifier can have thousands of operands.
fn chain(operands: &[TokenStream], operator: &TokenStream) -> TokenStream {
    if let [only] = operands {
        return only.clone();
    }
    let (left, right) = operands.split_at(operands.len() / 2);
    let (left, right) = (chain(left, operator), chain(right, operator));
    quote!((#left #operator #right))
}
