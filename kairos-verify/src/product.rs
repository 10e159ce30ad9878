//! The product of a node's control graph with its assumption automata and one guarantee automaton.
//! It is a graph of keys: what the guards mean, and the values of timers, are left to the obligations.

use kairos_lang::automata::{Automaton, Edge};
use kairos_lang::core::Node;
use rustc_hash::FxHashMap;

/// A control state, and a state of each automaton that is not the bad one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub state: usize,
    pub assumptions: Vec<usize>,
    pub guarantee: usize,
}

/// The steps from one key that share a transition and the edges of the assumptions.
#[derive(Clone, Debug)]
pub struct Summary {
    /// An index into [`Product::keys`].
    pub from: usize,
    /// An index within the control state; absent for the idle step.
    pub transition: Option<usize>,
    /// The edge that each assumption automaton takes.
    pub assumed: Vec<Edge>,
    /// Each edge of the guarantee, with the key that it leads to, or none if it is the bad edge.
    pub cases: Vec<(Edge, Option<usize>)>,
}

#[derive(Clone, Debug, Default)]
pub struct Product {
    /// The reachable keys, the initial one first. Empty if an automaton starts in its bad state.
    pub keys: Vec<Key>,
    pub summaries: Vec<Summary>,
}

impl Product {
    /// `None` if it has more than `limit` summaries.
    pub fn new(node: &Node, assumptions: &[&Automaton], guarantee: &Automaton, limit: usize) -> Option<Product> {
        let mut product = Product::default();
        if assumptions.iter().chain([&guarantee]).any(|automaton| automaton.states.is_empty()) {
            return Some(product);
        }
        product.keys.push(Key { state: node.initial, assumptions: vec![0; assumptions.len()], guarantee: 0 });
        let mut numbers = FxHashMap::from_iter([(product.keys[0].clone(), 0)]);
        let mut from = 0;
        while let Some(key) = product.keys.get(from).cloned() {
            let kept = kept_steps(assumptions, &key.assumptions, limit)?;
            for (at, state) in node.successors(key.state).into_iter().enumerate() {
                let transition = (at < node.states[key.state].transitions.len()).then_some(at);
                for (assumed, next) in &kept {
                    let mut enter = |guarantee| {
                        *numbers.entry(Key { state, assumptions: next.clone(), guarantee }).or_insert_with_key(|key| {
                            product.keys.push(key.clone());
                            product.keys.len() - 1
                        })
                    };
                    let edges = guarantee.states[key.guarantee].edges.iter();
                    let cases = edges.map(|&edge| (edge, edge.target.state().map(&mut enter))).collect();
                    product.summaries.push(Summary { from, transition, assumed: assumed.clone(), cases });
                }
                if product.summaries.len() > limit {
                    return None;
                }
            }
            from += 1;
        }
        Some(product)
    }
}

/// Each way in which all of `automata` step from `states` without going bad: the edges and their targets.
fn kept_steps(automata: &[&Automaton], states: &[usize], limit: usize) -> Option<Vec<(Vec<Edge>, Vec<usize>)>> {
    let mut steps = vec![(Vec::new(), Vec::new())];
    for (automaton, &state) in automata.iter().zip(states) {
        let edges = automaton.states[state].edges.iter().filter_map(|&edge| Some((edge, edge.target.state()?)));
        let extend = |(taken, targets): &(Vec<Edge>, Vec<usize>), (edge, target)| {
            ([taken, &[edge][..]].concat(), [targets, &[target][..]].concat())
        };
        steps = steps.iter().flat_map(|step| edges.clone().map(move |edge| extend(step, edge))).collect();
        if steps.len() > limit {
            return None;
        }
    }
    Some(steps)
}
