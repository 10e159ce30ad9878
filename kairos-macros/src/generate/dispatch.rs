//! Chooses the transition to take.
//!
//! Controllers test the same guards first in many states, and react to them alike. States stay together for as
//! long as their guards agree, so that such a guard, or such a body, is in the program once.

use kairos_lang::core::{Node, Transition};
use proc_macro2::TokenStream;
use quote::quote;

use super::code::Places;
use super::tails::Tails;
use super::{Generator, statements};
use crate::names::NodeNames;

/// How often a group of states may divide before each state goes its own way, which bounds the nesting.
const DIVISIONS: usize = 8;

pub struct Dispatch<'a> {
    pub generator: &'a Generator<'a>,
    pub node: &'a Node,
    pub names: &'a NodeNames,
    pub places: &'a Places,
    pub tails: Tails<'a>,
}

impl Dispatch<'_> {
    pub fn all_states(&self) -> TokenStream {
        let choice = self.choose(&(0..self.node.states.len()).collect::<Vec<_>>(), 0, 0);
        self.tails.attach(self.generator, self.places, choice)
    }

    /// For a node in one of `states`, whose first `rank` transitions are not enabled.
    fn choose(&self, states: &[usize], mut rank: usize, divisions: usize) -> TokenStream {
        let mut guarded = Vec::new();
        let otherwise = loop {
            let guard_of = |state| self.at(state, rank).map(|it| it.guard.as_ref().map(|guard| guard.0));
            let groups = partition(states, |state| (guard_of(state), (divisions >= DIVISIONS).then_some(state)));
            if groups.len() > 1 {
                break self.by_state(&groups, |group| self.choose(group, rank, divisions + 1));
            }
            match guard_of(states[0]) {
                None => break TokenStream::new(),
                Some(None) => break self.take(states, rank),
                Some(Some(guard)) => {
                    guarded.push((self.generator.expression(guard, self.places), self.take(states, rank)));
                }
            }
            rank += 1;
        };
        statements::first_of(guarded, &otherwise)
    }

    /// Takes the transition `rank` of whichever of `states` the node is in.
    fn take(&self, states: &[usize], rank: usize) -> TokenStream {
        let groups = partition(states, |state| self.at(state, rank).map(|it| (it.target, &it.body)));
        self.by_state(&groups, |group| {
            let transition = &self.node.states[group[0]].transitions[rank];
            let (body, jump) = self.tails.split(&transition.body);
            let mut code = self.generator.atomically(body, self.places);
            if group != [transition.target] {
                let (field, target) = (&self.names.state, self.variant(transition.target));
                code.extend(quote!(self.#field = #target;));
            }
            quote!(#code #jump)
        })
    }

    fn by_state(&self, groups: &[Vec<usize>], code: impl Fn(&[usize]) -> TokenStream) -> TokenStream {
        let (last, others) = groups.split_last().expect("a node has a state");
        let arms = others.iter().map(|group| {
            let (variants, code) = (group.iter().map(|&state| self.variant(state)), code(group));
            quote!(#(#variants)|* => { #code })
        });
        let (field, last) = (&self.names.state, code(last));
        if others.is_empty() { last } else { quote!(match self.#field { #(#arms)* _ => { #last } }) }
    }

    fn at(&self, state: usize, rank: usize) -> Option<&Transition> {
        self.node.states[state].transitions.get(rank)
    }

    fn variant(&self, state: usize) -> TokenStream {
        let (ty, variant) = (&self.names.states.ty, &self.names.states.variants[state]);
        quote!(#ty::#variant)
    }
}

/// Groups the states that have equal keys, in order of first appearance.
fn partition<K: PartialEq>(states: &[usize], key: impl Fn(usize) -> K) -> Vec<Vec<usize>> {
    let mut groups: Vec<(K, Vec<usize>)> = Vec::new();
    for &state in states {
        let key = key(state);
        match groups.iter_mut().find(|group| group.0 == key) {
            Some(group) => group.1.push(state),
            None => groups.push((key, vec![state])),
        }
    }
    groups.into_iter().map(|group| group.1).collect()
}
