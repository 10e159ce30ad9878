//! The statements of one transition's body.

use std::collections::BTreeSet;

use kairos_lang::core::{ExprId, SiteKind, Stmt, VarId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Generator;
use super::code::{self, Places};

pub struct Body<'a> {
    pub generator: &'a Generator<'a>,
    pub places: &'a Places,
    pub journaled: &'a BTreeSet<VarId>,
    /// For each journaled write so far: the variable that notes it, and the code that undoes it.
    pub journal: Vec<(Ident, TokenStream)>,
}

impl Body<'_> {
    pub fn block(&mut self, block: &[Stmt]) -> TokenStream {
        block.iter().map(|stmt| self.statement(stmt)).collect()
    }

    fn statement(&mut self, stmt: &Stmt) -> TokenStream {
        let (generator, places) = (self.generator, self.places);
        match stmt {
            Stmt::Assign(_) => self.assignment(&generator.assignments(stmt).collect::<Vec<_>>()),
            Stmt::If { proof_only: true, .. } | Stmt::Assert(..) => TokenStream::new(),
            Stmt::If { arms, otherwise, .. } => {
                let arms = arms.iter().map(|(test, arm)| (generator.expression(*test, places), self.block(arm)));
                first_of(arms.collect(), &self.block(otherwise))
            }
            Stmt::While { condition, body, .. } => {
                let (condition, body) = (generator.expression(*condition, places), self.block(body));
                quote!(while #condition { #body })
            }
        }
    }

    /// Evaluates all values, then all indices, and only then writes, so that it faults before it changes anything.
    fn assignment(&mut self, pairs: &[(VarId, ExprId, ExprId)]) -> TokenStream {
        let (generator, unit) = (self.generator, self.generator.unit);
        let paths: Vec<Vec<ExprId>> = pairs.iter().map(|pair| generator.path_to(pair.1)).collect();
        let indices = paths.iter().flatten().map(|&element| unit[element].args[1]);
        let roots: Vec<ExprId> = pairs.iter().map(|pair| pair.2).chain(indices).collect();
        let (mut steps, terms) = generator.expressions(&roots, self.places);

        let mut terms = terms.into_iter().enumerate();
        let mut values = Vec::new();
        for (at, value) in terms.by_ref().take(pairs.len()) {
            let name = format_ident!("value{at}");
            steps.extend(quote!(let #name = #value;));
            values.push(name);
        }
        let mut writes = TokenStream::new();
        for ((pair, path), value) in pairs.iter().zip(&paths).zip(&values) {
            let mut positions = Vec::new();
            for (&element, (at, index)) in path.iter().zip(terms.by_ref()) {
                let (element, name) = (&unit[element], format_ident!("index{at}"));
                let position = code::position(&unit[element.args[1]].ty, &index);
                steps.extend(quote!(let #name = #position;));
                if let Some(fault) = generator.fault(element, SiteKind::IndexOutOfBounds) {
                    let length = generator.length(element);
                    steps.extend(quote!(if #name >= #length { return ::core::result::Result::Err(#fault); }));
                }
                positions.push(name);
            }
            writes.extend(self.write(pair.0, &positions, value));
        }
        if writes.is_empty() { writes } else { quote!({ #steps #writes }) }
    }

    fn write(&mut self, var: VarId, positions: &[Ident], value: &Ident) -> TokenStream {
        let place = &self.places[&var];
        let Some((first, rest)) = positions.split_first() else { return quote!(#place = #value;) };
        let some = quote!(::core::option::Option::Some);
        let cell = quote!(#some(cell) = #place.get_mut(#first) #(.and_then(|row| row.get_mut(#rest)))*);
        if !self.journaled.contains(&var) {
            return quote!(if let #cell { *cell = #value; });
        }
        let entry = format_ident!("entry{}", self.journal.len());
        let undo = quote!(if let #some((#(#positions,)* old)) = #entry { if let #cell { *cell = old; } });
        self.journal.push((entry.clone(), undo));
        quote!(if let #cell { #entry = #some((#(#positions,)* ::core::mem::replace(cell, #value))); })
    }
}

/// Runs the first arm whose condition holds. Unlike `else if`, this stays flat however many arms there are.
pub fn first_of(arms: Vec<(TokenStream, TokenStream)>, otherwise: &TokenStream) -> TokenStream {
    let (conditions, bodies): (Vec<_>, Vec<_>) = arms.into_iter().unzip();
    quote!(match () { #(() if #conditions => { #bodies })* () => { #otherwise } })
}
