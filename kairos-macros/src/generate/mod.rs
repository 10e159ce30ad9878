//! Core in, Rust out.
//!
//! Everything goes into a private module, which keeps a node's fields from the code around the invocation
//! and that code's names from the node. The plain types go one module further in, `__data`, which alone
//! sees the user's names, for the paths of derives.

mod code;
mod data;
mod dispatch;
mod docs;
mod monitor;
mod node;
mod prune;
mod range;
mod rollback;
mod running;
mod statements;
mod tables;
mod tails;
mod term;
mod tick;
mod values;

use kairos_lang::core::{ExprId, NodeId, Op, Unit};
use kairos_lang::diagnostic::Diagnostic;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use self::tables::Tables;
use crate::names::Names;

struct Generator<'a> {
    unit: &'a Unit,
    names: &'a Names<'a>,
    /// Whether each expression can fault, as code.
    fallible: Vec<bool>,
    tables: Tables,
}

/// The items of an invocation, and an error for each monitor that is too large to generate.
pub fn items(unit: &Unit, names: &Names) -> (TokenStream, Vec<Diagnostic>) {
    let (exported, mut refusals) = (names.types(), Vec::new());
    let Some(&first) = exported.first() else { return (TokenStream::new(), refusals) };
    let unit = &prune::prune(unit);
    let generator = Generator { unit, names, fallible: fallible(unit), tables: Tables::new() };
    let (tables, constants) = generator.tables();
    let generator = Generator { tables, ..generator };
    let mut module = format_ident!("__kairos_{}", first);
    module.set_span(proc_macro2::Span::call_site());

    let data = generator.data();
    let functions = generator.functions();
    let nodes = unit.node_ids().map(|node| generator.node(node));
    let monitors: TokenStream = unit.node_ids().filter_map(|node| generator.monitor(node, &mut refusals)).collect();
    let items = quote! {
        #[allow(clippy::all, clippy::pedantic, clippy::nursery)]
        mod #module {
            // Links in the user's doc comments name the user's items.
            #[cfg(doc)]
            use super::*;
            pub use self::__data::*;

            mod __data { #data }
            #constants
            #functions
            #(#nodes)*
            #monitors
        }
        pub use #module::{#(#exported),*};
    };
    (items, refusals)
}

fn fallible(unit: &Unit) -> Vec<bool> {
    let mut fallible: Vec<bool> = Vec::with_capacity(unit.exprs.len());
    // A function's body comes before its calls, as operands come before their users.
    for expr in &unit.exprs {
        let body = if let Op::Call(function) = expr.op { Some(unit[function].body) } else { None };
        let own = expr.sites.iter().any(|&site| unit[site].kind.is_fault());
        fallible.push(own || expr.args.iter().chain(&body).any(|part| fallible[part.index()]));
    }
    fallible
}

impl Generator<'_> {
    fn can_fault(&self, expr: ExprId) -> bool {
        self.fallible[expr.index()]
    }

    fn names_of(&self, node: NodeId) -> &crate::names::NodeNames {
        &self.names.nodes[node.index()]
    }
}
