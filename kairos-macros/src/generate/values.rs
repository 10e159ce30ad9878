//! Spells the core's types and constant values in Rust.

use std::fmt::Display;

use kairos_lang::core::Type;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::Generator;

impl Generator<'_> {
    pub(super) fn ty(&self, ty: &Type) -> TokenStream {
        match ty {
            Type::Bool => primitive("bool"),
            Type::Int => primitive("i64"),
            Type::Sized(sized) => primitive(sized),
            Type::Enum(id) => {
                let name = &self.names.enums[id.index()].ty;
                quote!(self::#name)
            }
            Type::Array { element, length, .. } => array(&self.ty(element), *length),
        }
    }

    pub(super) fn value(&self, ty: &Type, cells: &[i128]) -> TokenStream {
        match ty {
            Type::Bool => {
                let truth = cells[0] != 0;
                quote!(#truth)
            }
            Type::Int => integer(cells[0], "i64"),
            Type::Sized(sized) => integer(cells[0], sized),
            Type::Enum(id) => {
                let (ty, variant) = (self.ty(ty), &self.names.enums[id.index()].variants[cells[0] as usize]);
                quote!(#ty::#variant)
            }
            Type::Array { element, length, .. } => {
                let mut elements = cells.chunks(element.cells());
                let first = &cells[..element.cells()];
                if elements.clone().all(|other| other == first) {
                    return array(&self.value(element, first), *length);
                }
                let elements = elements.by_ref().map(|cells| self.value(element, cells));
                quote!([#(#elements),*])
            }
        }
    }

    /// `0`, `false` or the first variant, in every cell.
    pub(super) fn zero(&self, ty: &Type) -> TokenStream {
        self.value(ty, &vec![0; ty.cells()])
    }
}

/// `[element; length]`, which is a type or a value.
pub fn array(element: &TokenStream, length: usize) -> TokenStream {
    let length = Literal::usize_unsuffixed(length);
    quote!([#element; #length])
}

pub fn primitive(name: impl Display) -> TokenStream {
    let name = format_ident!("{name}");
    quote!(::core::primitive::#name)
}

pub fn integer(value: i128, ty: impl Display) -> TokenStream {
    let magnitude: Literal =
        format!("{}{ty}", value.unsigned_abs()).parse().expect("digits and a suffix are a literal");
    if value < 0 { quote!((-#magnitude)) } else { quote!(#magnitude) }
}
