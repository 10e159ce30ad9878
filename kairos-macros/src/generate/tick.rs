//! One tick of a node: its instances in order, then the first enabled transition.

use kairos_lang::core::{Instance, NodeId};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::Generator;
use super::code::Places;
use super::dispatch::Dispatch;
use super::tails::Tails;

impl Generator<'_> {
    /// Statements over `self` and `inputs`. They return early on a fault, with `self` as it was.
    pub(super) fn tick(&self, id: NodeId) -> TokenStream {
        let (node, names) = (&self.unit[id], self.names_of(id));
        let mut places = Places::new();
        for (owner, vars) in
            [(quote!(inputs), &node.inputs), (quote!(self), &node.outputs), (quote!(self), &node.locals)]
        {
            places.extend(
                vars.iter().map(|&var| (var, self.names.field(var))).map(|(var, field)| (var, quote!(#owner.#field))),
            );
        }

        // An instance ticks as a copy if anything after it can fault.
        let in_place_from = if self.code_of_transitions(node).into_iter().any(|expr| self.can_fault(expr)) {
            node.instances.len()
        } else {
            node.instances.iter().rposition(|instance| self.instance_can_fault(instance)).unwrap_or(0)
        };
        let (mut instances, mut commits) = (TokenStream::new(), TokenStream::new());
        for (at, (instance, field)) in node.instances.iter().zip(&names.instances).enumerate() {
            let mut place = quote!(self.#field);
            if at < in_place_from {
                let copy = format_ident!("instance{at}");
                instances.extend(quote!(let mut #copy = ::core::clone::Clone::clone(&#place);));
                commits.extend(quote!(#place = #copy;));
                place = quote!(#copy);
            }
            instances.extend(self.instance(instance, &place, &mut places));
        }

        let choice =
            Dispatch { generator: self, node, names, places: &places, tails: Tails::of(self, node) }.all_states();
        quote!(#instances #choice #commits)
    }

    /// Ticks the instance at `place`, and adds its outputs to `places`.
    fn instance(&self, instance: &Instance, place: &TokenStream, places: &mut Places) -> TokenStream {
        let (child, inputs) = (&self.unit[instance.node], &self.names_of(instance.node).inputs);
        let (prelude, arguments) = self.expressions(&instance.arguments, places);
        let fields = child.inputs.iter().map(|&input| self.names.field(input));
        for (&var, &output) in instance.outputs.iter().zip(&child.outputs) {
            let field = self.names.field(output);
            places.insert(var, quote!(#place.#field));
        }
        quote!({
            #prelude
            let arguments = #inputs { #(#fields: #arguments),* };
            #place.try_step(arguments)?;
        })
    }

    fn instance_can_fault(&self, instance: &Instance) -> bool {
        let inside =
            self.unit.with_descendants([instance.node]).into_iter().flat_map(|id| self.code_of(&self.unit[id]));
        instance.arguments.iter().copied().chain(inside).any(|expr| self.can_fault(expr))
    }
}
