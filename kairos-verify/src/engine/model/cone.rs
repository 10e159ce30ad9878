//! The cone of influence: the registers that can affect a formula after any number of ticks.

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Walker};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::logic::{Term, operands_first};

/// Those of `registers` that `roots` depend on. `next` gives all that a register may become.
pub fn cone(registers: &[Term], roots: &[Term], next: impl Fn(Term) -> Vec<Term>) -> Vec<Term> {
    let updates: Vec<Vec<Term>> = registers.iter().map(|&register| next(register)).collect();
    let terms = operands_first(&[roots, registers, &updates.concat()].concat());

    // A term depends on its operands, and a register on what it becomes.
    let mut depends = DiGraph::<Option<Term>, ()>::new();
    let vertices: FxHashMap<Term, NodeIndex> = terms.iter().map(|&term| (term, depends.add_node(Some(term)))).collect();
    let operands = terms.iter().map(|term| (term, term.args()));
    for (term, sources) in operands.chain(registers.iter().zip(updates.iter().map(Vec::as_slice))) {
        depends.extend_with_edges(sources.iter().map(|source| (vertices[term], vertices[source])));
    }
    let start = depends.add_node(None);
    depends.extend_with_edges(roots.iter().map(|root| (start, vertices[root])));

    let reached: FxHashSet<Term> =
        Dfs::new(&depends, start).iter(&depends).filter_map(|vertex| depends[vertex]).collect();
    registers.iter().copied().filter(|register| reached.contains(register)).collect()
}
