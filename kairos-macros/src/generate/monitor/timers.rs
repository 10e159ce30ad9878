//! The timers of a monitor: one field each, of the smallest type that holds its limit.

use kairos_lang::automata::{Automaton, Move, Timer, Update};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

pub struct TimerField {
    pub name: Ident,
    pub ty: TokenStream,
    limit: Literal,
}

impl TimerField {
    /// The monitor's timer with this `number`.
    pub fn new(number: usize, timer: Timer) -> TimerField {
        let ty = match timer.limit {
            0..=0xff => quote!(u8),
            0x100..=0xffff => quote!(u16),
            _ => quote!(u32),
        };
        let name = format_ident!("timer{number}");
        TimerField { name, ty: quote!(::core::primitive::#ty), limit: Literal::u32_unsuffixed(timer.limit) }
    }

    pub fn has_expired(&self) -> TokenStream {
        let TimerField { name, limit, .. } = self;
        quote!(self.#name == #limit)
    }
}

/// The diagram of an automaton with timers leaves in `state` the number of one of its `moves`. This makes that move.
pub fn make_move(automaton: &Automaton, moves: &[Move], state: &TokenStream, timers: &[TimerField]) -> TokenStream {
    let arms = moves.iter().enumerate().filter_map(|(number, step)| {
        let values = automaton.updates(step.effect).map(|update| match update {
            Update::Stop => quote!(0),
            Update::Start => quote!(1),
            Update::Continue(timer) => {
                // It is below its limit, so this does not wrap.
                let name = &timers[timer].name;
                quote!(self.#name.wrapping_add(1))
            }
        });
        let target = Literal::usize_unsuffixed(step.target.state()?);
        let number = Literal::usize_unsuffixed(number);
        Some(quote!(#number => (#target, #(#values),*),))
    });
    let names: Vec<&Ident> = timers.iter().map(|timer| &timer.name).collect();
    quote! {
        (#state, #(self.#names),*) = match #state {
            #(#arms)*
            _ => (#state, #(self.#names),*),
        };
    }
}
