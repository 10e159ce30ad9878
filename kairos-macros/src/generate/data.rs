//! The plain types: enums, aliases, and each node's inputs, outputs and states. The user's derives go on these.

use kairos_lang::core::{Name, NodeId, RustPath, VarId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Generator, docs};
use crate::names::EnumNames;

/// The traits that every plain type has anyway.
const STANDARD: [&str; 6] = ["Clone", "Copy", "Debug", "Default", "PartialEq", "Eq"];

impl Generator<'_> {
    pub(super) fn data(&self) -> TokenStream {
        let unit = self.unit;
        let of_nodes = || unit.nodes.iter().flat_map(|node| &node.options.derives);
        let enums = unit.enums.iter().zip(&self.names.enums).map(|(declared, names)| {
            let docs = docs::or(&declared.name, &format!("The type `{}`.", declared.name.text));
            let derives = self.derives(declared.derives.iter().chain(of_nodes()));
            enumeration(&quote!(#docs #derives), names, &declared.variants, 0)
        });
        let aliases = unit.aliases.iter().zip(&self.names.aliases).map(|(alias, name)| {
            let docs = docs::or(&alias.name, &format!("The type `{}`.", alias.name.text));
            let ty = self.ty(&alias.ty);
            quote!(#docs pub type #name = #ty;)
        });
        let interfaces = unit.node_ids().map(|node| self.interface(node));

        // One `crate` option serves the whole invocation, imported nodes too.
        let runtime = unit.nodes.iter().rev().find_map(|node| node.options.runtime.as_ref());
        let mut paths = of_nodes().chain(unit.enums.iter().flat_map(|declared| &declared.derives)).chain(runtime);
        let only_in_docs = paths.all(|path| path.absolute).then(|| quote!(#[cfg(doc)]));
        let runtime = runtime.map_or_else(|| quote!(::kairos_runtime), |path| self.names.path(path));
        let runtime = (!unit.nodes.is_empty()).then(|| quote!(pub(super) use #runtime as __runtime;));
        quote! {
            #only_in_docs
            use super::super::*;
            #runtime
            #(#enums)*
            #(#aliases)*
            #(#interfaces)*
        }
    }

    fn interface(&self, id: NodeId) -> TokenStream {
        let (node, names) = (&self.unit[id], self.names_of(id));
        let derives = self.derives(&node.options.derives);
        let attributes = |what: &str| {
            let docs = docs::lines([format!(" {what} of {}.", docs::link(&names.ty))]);
            quote!(#docs #derives)
        };
        let inputs = self.record(&attributes("The inputs for one tick"), &names.inputs, "input", &node.inputs);
        let outputs = self.record(&attributes("The outputs after one tick"), &names.outputs, "output", &node.outputs);
        let states = node.states.iter().map(|state| &state.name);
        let states = enumeration(&attributes("The control states"), &names.states, states, node.initial);
        quote!(#inputs #outputs #states)
    }

    /// `Default` is written out, because arrays of more than 32 elements lack it.
    fn record(&self, attributes: &TokenStream, name: &Ident, kind: &str, vars: &[VarId]) -> TokenStream {
        let fields: Vec<_> = vars.iter().map(|&var| self.names.field(var)).collect();
        let vars = vars.iter().map(|&var| &self.unit[var]);
        let docs = vars.clone().map(|var| docs::or(&var.name, &format!("The {kind} `{}`.", var.name.text)));
        let types = vars.clone().map(|var| self.ty(&var.ty));
        let zeros = vars.map(|var| self.zero(&var.ty));
        let default = default(name, &quote!(Self { #(#fields: #zeros),* }));
        quote! {
            #attributes
            pub struct #name { #(#docs pub #fields: #types),* }
            #default
        }
    }

    /// The standard derives, and each of the user's once.
    fn derives<'p>(&self, wanted: impl IntoIterator<Item = &'p RustPath>) -> TokenStream {
        let mut extra: Vec<&RustPath> = Vec::new();
        for path in wanted {
            let standard = path.segments.last().is_some_and(|last| STANDARD.contains(&last.text.as_str()));
            if !standard && !extra.iter().any(|other| same_derive(path, other)) {
                extra.push(path);
            }
        }
        let extra = extra.into_iter().map(|path| self.names.path(path));
        quote! {
            #[derive(
                ::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::cmp::PartialEq, ::core::cmp::Eq,
                #(#extra),*
            )]
        }
    }
}

/// Whether one path ends with the other, as `serde::Serialize` does with `Serialize`.
fn same_derive(one: &RustPath, other: &RustPath) -> bool {
    one.segments.iter().rev().zip(other.segments.iter().rev()).all(|(one, other)| one.text == other.text)
}

fn enumeration<'n>(
    attributes: &TokenStream,
    EnumNames { ty, variants }: &EnumNames,
    declared: impl IntoIterator<Item = &'n Name>,
    initial: usize,
) -> TokenStream {
    let docs = declared.into_iter().map(|name| docs::or(name, &format!("`{}`.", name.text)));
    let initial = &variants[initial];
    let default = default(ty, &quote!(Self::#initial));
    quote! {
        #attributes
        pub enum #ty { #(#docs #variants),* }
        #default
    }
}

pub fn default(ty: &Ident, value: &TokenStream) -> TokenStream {
    quote! {
        impl ::core::default::Default for #ty {
            #[inline]
            fn default() -> Self {
                #value
            }
        }
    }
}
