//! Keeps a fault in a transition from changing the node, at the least cost.
//!
//! A variable that is written only after the last operation that can fault needs nothing. Any other is
//! worked on as a copy, unless it is an array of which little is written: then those writes are journaled.

use std::collections::{BTreeMap, BTreeSet};

use kairos_lang::core::{Role, Stmt, VarId};
use proc_macro2::TokenStream;
use quote::quote;

use super::Generator;
use super::code::{self, Places};
use super::statements::Body;

#[derive(Default)]
struct Rollback {
    /// Copied before the body, and stored after it.
    copied: BTreeSet<VarId>,
    /// Written in place; a fault puts the old elements back.
    journaled: BTreeSet<VarId>,
    /// The arguments of actions, which the node does not hold.
    temporaries: BTreeSet<VarId>,
}

impl Generator<'_> {
    /// Runs `block`, and leaves the variables as they were if it faults.
    pub(super) fn atomically(&self, block: &[Stmt], stored: &Places) -> TokenStream {
        let rollback = self.rollback(block);
        let mut places = stored.clone();
        let (mut before, mut after) = (TokenStream::new(), TokenStream::new());
        for &var in rollback.copied.iter().chain(&rollback.temporaries) {
            let local = code::local(var);
            let home = places.insert(var, quote!(#local));
            after.extend(home.as_ref().map(|home| quote!(#home = #local;)));
            let value = home.unwrap_or_else(|| self.zero(&self.unit[var].ty));
            before.extend(quote!(let mut #local = #value;));
        }

        let mut body = Body { generator: self, places: &places, journaled: &rollback.journaled, journal: Vec::new() };
        let statements = body.block(block);
        if body.journal.is_empty() {
            return quote!(#before #statements #after);
        }
        let (entries, undo): (Vec<_>, Vec<_>) = body.journal.into_iter().rev().unzip();
        quote! {
            #before
            #(let mut #entries = ::core::option::Option::None;)*
            let outcome = (|| { #statements ::core::result::Result::<(), __runtime::Fault>::Ok(()) })();
            if let ::core::result::Result::Err(fault) = outcome {
                #(#undo)*
                return ::core::result::Result::Err(fault);
            }
            #after
        }
    }

    fn rollback(&self, body: &[Stmt]) -> Rollback {
        let mut exposed = BTreeSet::new();
        self.expose(body, &mut BTreeSet::new(), &mut exposed);

        let mut cells_written: BTreeMap<VarId, usize> = BTreeMap::new();
        let mut in_loops = BTreeSet::new();
        Stmt::walk(body, &mut |stmt| {
            for (var, target, _) in self.assignments(stmt) {
                *cells_written.entry(var).or_default() += self.unit[target].ty.cells();
            }
            if let Stmt::While { body, .. } = stmt {
                in_loops.extend(self.written(body));
            }
        });

        let mut rollback = Rollback::default();
        for (var, cells) in cells_written {
            let sparse = !in_loops.contains(&var) && 4 * cells < self.unit[var].ty.cells();
            match self.unit[var].role {
                Role::Temporary => rollback.temporaries.insert(var),
                _ if !exposed.contains(&var) => continue,
                _ if sparse => rollback.journaled.insert(var),
                _ => rollback.copied.insert(var),
            };
        }
        rollback
    }

    /// Adds to `exposed` each variable that may have been `written` when something in `block` faults.
    fn expose(&self, block: &[Stmt], written: &mut BTreeSet<VarId>, exposed: &mut BTreeSet<VarId>) {
        for stmt in block {
            if let Stmt::While { body, .. } = stmt {
                written.extend(self.written(body));
            }
            if self.code_in(stmt).into_iter().any(|expr| self.can_fault(expr)) {
                exposed.extend(written.iter());
            }
            match stmt {
                Stmt::If { arms, otherwise, .. } => {
                    let before = written.clone();
                    for arm in arms.iter().map(|arm| &arm.1).chain([otherwise]) {
                        let mut after = before.clone();
                        self.expose(arm, &mut after, exposed);
                        written.extend(after);
                    }
                }
                Stmt::While { body, .. } => self.expose(body, written, exposed),
                _ => written.extend(self.assignments(stmt).map(|assignment| assignment.0)),
            }
        }
    }

    fn written(&self, block: &[Stmt]) -> BTreeSet<VarId> {
        let mut written = BTreeSet::new();
        Stmt::walk(block, &mut |stmt| written.extend(self.assignments(stmt).map(|assignment| assignment.0)));
        written
    }
}
