//! Shares a statement that ends several transitions, such as the use of an action that counts.
//!
//! The choice of transition stands in nested labelled blocks, and each block is followed by one such tail.
//! A transition breaks out to its own. A tail cannot fault, so what comes before it needs no rollback.

use kairos_lang::core::{ExprId, Node, Op, Role, State, Stmt};
use proc_macro2::{Ident, Punct, Spacing, TokenStream};
use quote::{format_ident, quote};

use super::Generator;
use super::code::Places;

/// Tails in one node, which bounds the nesting.
const MOST: usize = 8;
/// Operations, reads and constants in a statement that is worth a jump.
const WORTHWHILE: usize = 4;

pub struct Tails<'a> {
    tails: Vec<&'a Stmt>,
    /// Whether every tick ends in one of them. rustc then warns of any code after the choice, even in a macro.
    exhaustive: bool,
}

impl<'a> Tails<'a> {
    pub fn of(generator: &Generator, node: &'a Node) -> Tails<'a> {
        let mut endings: Vec<(&Stmt, usize)> = Vec::new();
        let lasts = node.states.iter().flat_map(State::candidates).map(|transition| transition.body.last());
        for last in lasts.clone().flatten() {
            match endings.iter_mut().find(|ending| ending.0 == last) {
                Some(ending) => ending.1 += 1,
                None => endings.push((last, 1)),
            }
        }
        endings.retain(|&(stmt, uses)| uses > 1 && suits(generator, stmt));
        endings.sort_by_key(|ending| std::cmp::Reverse(ending.1));
        let tails: Vec<&Stmt> = endings.into_iter().take(MOST).map(|ending| ending.0).collect();
        let shared = |last: Option<&Stmt>| last.is_some_and(|last| tails.contains(&last));
        Tails { exhaustive: !node.states.iter().any(State::may_idle) && lasts.clone().all(shared), tails }
    }

    /// `body` without its tail, and the jump to that tail, if it has one.
    pub fn split<'b>(&self, body: &'b [Stmt]) -> (&'b [Stmt], Option<TokenStream>) {
        let Some(at) = self.tails.iter().position(|&tail| Some(tail) == body.last()) else { return (body, None) };
        let label = label(&format_ident!("tail{at}"));
        (&body[..body.len() - 1], Some(quote!(break #label;)))
    }

    /// Puts the tails after `choice`, which jumps to them.
    pub fn attach(&self, generator: &Generator, places: &Places, choice: TokenStream) -> TokenStream {
        let code = self.tails.iter().enumerate().fold(choice, |inner, (at, &tail)| {
            let label = label(&format_ident!("tail{at}"));
            let tail = generator.atomically(std::slice::from_ref(tail), places);
            let leave = (at > 0 || !self.exhaustive).then(|| quote!(break 'tick;));
            quote!(#label: { #inner #leave } #tail)
        });
        quote!('tick: { #code })
    }
}

fn suits(generator: &Generator, stmt: &Stmt) -> bool {
    let (unit, mut roots) = (generator.unit, Vec::new());
    Stmt::walk(std::slice::from_ref(stmt), &mut |inner| roots.extend(generator.code_in(inner)));
    let code = unit.reachable(roots);
    let temporary = |id: ExprId| matches!(unit[id].op, Op::Read { var, .. } if unit[var].role == Role::Temporary);
    code.len() >= WORTHWHILE && !code.into_iter().any(|id| generator.can_fault(id) || temporary(id))
}

fn label(name: &Ident) -> TokenStream {
    let quote = Punct::new('\'', Spacing::Joint);
    quote!(#quote #name)
}
