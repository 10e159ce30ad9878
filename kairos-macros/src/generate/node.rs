//! A node's struct and its methods.

use kairos_lang::core::NodeId;
use proc_macro2::TokenStream;
use quote::quote;

use super::{Generator, data, docs};
use crate::names::NodeNames;

impl Generator<'_> {
    pub(super) fn node(&self, id: NodeId) -> TokenStream {
        let (node, names) = (&self.unit[id], self.names_of(id));
        let NodeNames { ty, inputs, outputs, state, instances, .. } = names;
        let (states, initial) = (&names.states.ty, &names.states.variants[node.initial]);

        let stored = node.outputs.iter().chain(&node.locals);
        let fields: Vec<_> = stored.clone().map(|&var| self.names.field(var)).collect();
        let types = stored.clone().map(|&var| self.ty(&self.unit[var].ty));
        let values = stored.map(|&var| self.value(&self.unit[var].ty, &self.unit[var].initial_cells()));
        let children: Vec<_> = node.instances.iter().map(|instance| &self.names_of(instance.node).ty).collect();
        let results = &fields[..node.outputs.len()];

        let docs = docs::node(node);
        let tick = self.tick(id);
        let default = data::default(ty, &quote!(Self::new()));
        let outcome = quote!(::core::result::Result<#outputs, __runtime::Fault>);
        quote! {
            #docs
            #[derive(::core::clone::Clone, ::core::fmt::Debug, ::core::cmp::PartialEq, ::core::cmp::Eq)]
            pub struct #ty {
                #state: #states,
                #(#fields: #types,)*
                #(#instances: #children,)*
            }

            impl #ty {
                /// The node at start-up, before its first tick.
                #[must_use]
                #[inline]
                pub const fn new() -> Self {
                    Self { #state: #states::#initial, #(#fields: #values,)* #(#instances: #children::new(),)* }
                }

                /// Runs one tick.
                ///
                /// # Panics
                /// On a fault, in debug and release builds alike. [`Self::try_step`] returns the fault instead.
                #[inline]
                #[track_caller]
                pub fn step(&mut self, inputs: #inputs) -> #outputs {
                    __runtime::Node::step(self, inputs)
                }

                /// Runs one tick. It never panics.
                ///
                /// # Errors
                /// A fault, such as an overflow, leaves the node as it was. The proof ends there: nothing is
                /// promised of later ticks.
                #[inline]
                pub fn try_step(&mut self, inputs: #inputs) -> #outcome {
                    #tick
                    ::core::result::Result::Ok(#outputs { #(#results: self.#results),* })
                }

                /// The control state after the latest tick.
                #[must_use]
                #[inline]
                pub const fn state(&self) -> #states {
                    self.#state
                }
            }

            #default

            impl __runtime::Node for #ty {
                type Inputs = #inputs;
                type Outputs = #outputs;
                type State = #states;

                #[inline]
                fn try_step(&mut self, inputs: #inputs) -> #outcome {
                    Self::try_step(self, inputs)
                }

                #[inline]
                fn state(&self) -> #states {
                    self.#state
                }
            }
        }
    }
}
