//! Large constant arrays. Each is written once, as a `const`, so that code reads it where it lies and does
//! not build it on the stack.

use std::collections::HashMap;

use kairos_lang::core::{ExprId, Op, Type};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::{Generator, term};

/// Values that an array may have and still be written out wherever it is used.
const SMALL: usize = 12;

/// A short Rust expression for each large constant array, in the Rust type of its own core type.
pub type Tables = HashMap<ExprId, TokenStream>;

impl Generator<'_> {
    /// The tables, and the items that they name.
    pub(super) fn tables(&self) -> (Tables, TokenStream) {
        let (unit, mut items) = (self.unit, TokenStream::new());
        // Each constant array, with how many values its expression spells out.
        let mut arrays: HashMap<ExprId, (TokenStream, usize)> = HashMap::new();
        for (at, expr) in unit.exprs.iter().enumerate() {
            let (Op::Array, Type::Array { element, .. }) = (expr.op, &expr.ty) else { continue };
            let (least, greatest) = unit.cell_range(element);
            let repeats = expr.args.iter().all(|&arg| arg == expr.args[0]);
            // In a formula, an element may have another width, or lie outside its type.
            let spell = |&arg: &ExprId| match unit[arg].op {
                Op::Const(value) => (least..=greatest).contains(&value).then(|| (self.value(element, &[value]), 1)),
                _ => arrays.get(&arg).filter(|_| unit[arg].ty == **element).cloned(),
            };
            let elements = if repeats { &expr.args[..1] } else { &expr.args };
            let Some((elements, sizes)) = elements.iter().map(spell).collect::<Option<(Vec<_>, Vec<usize>)>>() else {
                continue;
            };
            let (mut value, mut size) = (term::array(expr, &elements), sizes.into_iter().sum());
            if size > SMALL {
                let (name, ty) = (format_ident!("TABLE{at}"), self.ty(&expr.ty));
                items.extend(quote!(const #name: #ty = #value;));
                (value, size) = (quote!(#name), 1);
            }
            arrays.insert(ExprId::new(at), (value, size));
        }
        let large = arrays.into_iter().filter(|&(id, _)| unit[id].ty.cells() > SMALL);
        (large.map(|(id, (value, _))| (id, value)).collect(), items)
    }
}
