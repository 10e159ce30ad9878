//! Turns each `allow` into the places under it that a warning can name.

use rustc_hash::FxHashMap;

use crate::core::{Allow, Node, Unit};
use crate::source::Span;
use crate::syntax::Program;
use crate::warning::Code;

pub fn allows(program: &Program, unit: &Unit) -> Vec<Allow> {
    let start = |span: Span| (span.file, span.start());
    let mut codes: FxHashMap<_, Vec<Code>> = FxHashMap::default();
    for allowed in &program.allowed {
        for token in &program.tokens[allowed.tokens.clone()] {
            codes.entry(start(token.span)).or_default().extend(&allowed.codes);
        }
    }
    let mut allows = Vec::new();
    for span in places(unit) {
        allows.extend(codes.get(&start(span)).into_iter().flatten().map(|&code| Allow { code, span }));
    }
    allows.sort_unstable();
    allows.dedup();
    allows
}

/// Every span that a warning may name, from the front end or from the verifier.
fn places(unit: &Unit) -> impl Iterator<Item = Span> {
    let functions =
        unit.functions.iter().flat_map(|function| function.requires_spans.iter().chain([&function.name.span]));
    (unit.warnings.iter().map(|warning| warning.span))
        .chain(unit.sites.iter().map(|site| site.span))
        .chain(functions.copied())
        .chain(unit.nodes.iter().flat_map(places_in_node))
}

fn places_in_node(node: &Node) -> impl Iterator<Item = Span> {
    let transitions = node.states.iter().flat_map(|state| &state.transitions);
    (node.clauses().map(|clause| clause.span))
        .chain(node.states.iter().map(|state| state.name.span))
        .chain(transitions.map(|transition| transition.span))
        .chain(node.instances.iter().map(|instance| instance.span))
}
