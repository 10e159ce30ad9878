//! The assumption monitor: the automata that the proof uses for the `requires`, run on the device.

mod diagram;
mod formula;
mod timers;

use std::collections::BTreeMap;

use kairos_lang::automata::Automaton;
use kairos_lang::core::{Clause, NodeId, Op, VarId};
use kairos_lang::diagnostic::Diagnostic;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use self::formula::Formulas;
use self::timers::TimerField;
use super::{Generator, data, docs, values};

/// The field that holds the earlier samples of an input, latest first.
fn history(var: VarId) -> Ident {
    format_ident!("history{}", var.0)
}

impl Generator<'_> {
    pub(super) fn monitor(&self, id: NodeId, refusals: &mut Vec<Diagnostic>) -> Option<TokenStream> {
        let (node, names) = (&self.unit[id], self.names_of(id));
        let (ty, inputs) = (names.monitor.as_ref()?, &names.inputs);

        let mut formulas = Formulas::new(self);
        let (mut watches, mut atoms, mut timers) = (Vec::new(), Vec::new(), Vec::new());
        for (blamed, formula) in node.assumptions() {
            let clause = &node.requires[blamed];
            let automaton = Automaton::new(self.unit, formula).ok();
            let Some((compressed, automaton)) = automaton.and_then(|it| Some((diagram::compress(&it)?, it))) else {
                let help = "split it into several `requires`, or remove `monitor`";
                refusals.push(Diagnostic::new(clause.span, "this `requires` is too large for a monitor", help));
                continue;
            };
            let first_timer = timers.len();
            timers.extend((first_timer..).zip(&automaton.timers).map(|(at, &timer)| TimerField::new(at, timer)));
            let own_timers = &timers[first_timer..];
            let (prelude, mut tests) = formulas.conditions(&automaton.atoms);
            tests.extend(own_timers.iter().map(TimerField::has_expired));
            let at = watches.len();
            let state = quote!(self.states[#at]);
            let mut step = watch(&state, &compressed.step, &prelude, &tests, &violation(blamed, clause));
            if !own_timers.is_empty() {
                step.extend(timers::make_move(&automaton, &compressed.moves, &state, own_timers));
            }
            watches.push(step);
            atoms.extend(automaton.atoms);
        }
        let (count, functions) = (watches.len(), formulas.into_functions());

        let mut depths: BTreeMap<VarId, usize> = BTreeMap::new();
        for read in self.unit.reachable(atoms) {
            if let Op::Read { var, back: back @ 1.. } = self.unit[read].op {
                let depth = depths.entry(var).or_default();
                *depth = (*depth).max(back as usize);
            }
        }
        let histories: Vec<Ident> = depths.keys().map(|&var| history(var)).collect();
        let fields = depths.keys().map(|&var| self.names.field(var));
        let types = depths.iter().map(|(&var, &depth)| values::array(&self.ty(&self.unit[var].ty), depth));
        let zeros = depths.iter().map(|(&var, &depth)| values::array(&self.zero(&self.unit[var].ty), depth));
        let timer_names: Vec<&Ident> = timers.iter().map(|timer| &timer.name).collect();
        let timer_types = timers.iter().map(|timer| &timer.ty);

        let summary = format!(" Tells when the inputs of {} first break a `requires`.", docs::link(&names.ty));
        let assumptions = docs::assumptions(node);
        let default = data::default(ty, &quote!(Self::new()));
        let outcome = quote!(::core::result::Result<(), __runtime::Violation>);
        Some(quote! {
            #[doc = #summary]
            #assumptions
            #[derive(::core::clone::Clone, ::core::fmt::Debug, ::core::cmp::PartialEq, ::core::cmp::Eq)]
            pub struct #ty {
                verdict: #outcome,
                states: [::core::primitive::u16; #count],
                #(#timer_names: #timer_types,)*
                #(#histories: #types,)*
            }

            impl #ty {
                /// The monitor at start-up, before the first tick.
                #[must_use]
                #[inline]
                pub const fn new() -> Self {
                    Self {
                        verdict: ::core::result::Result::Ok(()),
                        states: [0; #count],
                        #(#timer_names: 0,)*
                        #(#histories: #zeros,)*
                    }
                }

                /// Judges the inputs of one tick. Call it on every tick, before the node steps. It never panics.
                ///
                /// # Errors
                /// From the tick on which a `requires` first breaks, every call names that clause.
                #[inline]
                pub fn check(&mut self, inputs: &#inputs) -> #outcome {
                    #functions
                    self.verdict?;
                    #(#watches)*
                    #(__runtime::support::remember(&mut self.#histories, inputs.#fields);)*
                    ::core::result::Result::Ok(())
                }
            }

            #default
        })
    }
}

/// Walks a diagram from `state`, with `tests` as its conditions, and returns `violation` if it goes bad.
fn watch(
    state: &TokenStream,
    step: &TokenStream,
    prelude: &TokenStream,
    tests: &[TokenStream],
    violation: &TokenStream,
) -> TokenStream {
    let atoms = (0..tests.len()).map(proc_macro2::Literal::usize_unsuffixed);
    quote!({
        #prelude
        let holds = |atom: ::core::primitive::u16| {
            ::core::result::Result::<_, __runtime::support::TooLarge>::Ok(match atom { #(#atoms => #tests,)* _ => false })
        };
        let mut next = #state;
        let stands = #step;
        #state = next;
        if !stands.unwrap_or(false) {
            let certain = stands.is_ok();
            self.verdict = ::core::result::Result::Err(#violation);
            return self.verdict;
        }
    })
}

fn violation(at: usize, clause: &Clause) -> TokenStream {
    let (index, line) = (at as u32 + 1, clause.span.line);
    let name = clause.name.as_ref().map_or_else(|| quote!(None), |name| quote!(Some(#name)));
    quote!(__runtime::Violation::new(#index, #line, ::core::option::Option::#name, certain))
}
