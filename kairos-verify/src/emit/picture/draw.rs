//! The control graph, the automata and the products of a node, labelled in the user's own words.

use kairos_lang::automata::{Automaton, Edge, Guard, Target};
use kairos_lang::core::{Node, Unit};
use kairos_lang::diagnostic::Diagnostic;

use super::graph::{Graph, Look};
use crate::emit::watchers::Watcher;
use crate::product::{Key, Product};

/// More arrows than this are of no use to a reader, and take Graphviz minutes.
const ARROWS: usize = 3000;
/// The fewest states of a chain that are worth leaving out.
const ELIDED: usize = 5;

pub fn control(node: &Node) -> Graph {
    let mut graph = Graph::new(&node.name.text, "");
    // The initial state trades places with the first.
    let place = |state: usize| match state {
        0 => node.initial,
        _ if state == node.initial => 0,
        _ => state,
    };
    for from in 0..node.states.len() {
        let state = &node.states[place(from)];
        graph.vertex(vec![state.name.text.clone()], Look::Plain);
        let takeable = node.successors(place(from)).len();
        for (at, transition) in state.transitions.iter().enumerate() {
            let look = if at < takeable { Look::Plain } else { Look::Faint };
            graph.arrow(from, place(transition.target), &[transition_text(node, place(from), at)], look);
        }
    }
    graph
}

/// A transition's guard, after its priority if it has rivals.
fn transition_text(node: &Node, state: usize, at: usize) -> String {
    let transitions = &node.states[state].transitions;
    let unguarded = if at == 0 { "always" } else { "otherwise" };
    let guard = transitions[at].guard.as_ref().map_or(unguarded, |guard| &guard.1);
    if transitions.len() > 1 { format!("{}. {guard}", at + 1) } else { guard.to_owned() }
}

pub fn automata(unit: &Unit, node: &Node) -> Result<Vec<Graph>, Diagnostic> {
    Watcher::all(unit, node)?.iter().map(|watcher| automaton(unit, watcher)).collect()
}

fn automaton(unit: &Unit, watcher: &Watcher) -> Result<Graph, Diagnostic> {
    let automaton = &watcher.automaton;
    let mut graph = Graph::new(&watcher.title, &watcher.formula);
    let runs = runs(automaton);
    let mut vertex_of = Vec::new();
    for &(first, last) in &runs {
        let vertex = if first == last {
            graph.vertex(vec![format!("q{first}")], Look::Plain)
        } else {
            graph.vertex(vec![format!("q{first} ... q{last}"), format!("each like q{}", first - 1)], Look::Faint)
        };
        vertex_of.resize(last + 1, vertex);
    }
    if watcher.can_go_bad() {
        graph.vertex(vec!["bad".to_owned()], Look::Bad);
    }
    for (from, &(_, last)) in runs.iter().enumerate() {
        for edge in &automaton.states[last].edges {
            let (to, look) = edge.target.state().map_or((runs.len(), Look::Bad), |to| (vertex_of[to], Look::Plain));
            let text = [vec![automaton.guard_text(unit, edge.guard)], automaton.effect_text(edge.effect)].concat();
            graph.arrow(from, to, &text, look);
        }
        if graph.arrows.len() > ARROWS {
            let message = format!("this clause's automaton is too large to draw: it has over {ARROWS} edges");
            return Err(Diagnostic::new(watcher.span, message, "`emit hoa` prints automata of any size"));
        }
    }
    Ok(graph)
}

/// The states as ranges, first and last. The middle of a short deadline's chain is one range, and any other state its own.
fn runs(automaton: &Automaton) -> Vec<(usize, usize)> {
    let states = &automaton.states;
    let mut entrances = vec![0; states.len()];
    states
        .iter()
        .flat_map(|state| &state.edges)
        .filter_map(|edge| edge.target.state())
        .for_each(|to| entrances[to] += 1);
    let repeats = |state: usize| {
        let shape = |of: usize| {
            let onward = Target::State(of + 1);
            states[of]
                .edges
                .iter()
                .map(move |edge| ((edge.guard, edge.effect), (edge.target != onward).then_some(edge.target)))
        };
        state > 0 && entrances[state] == 1 && shape(state).eq(shape(state - 1)) && shape(state).any(|to| to.1.is_none())
    };
    let (mut runs, mut first) = (Vec::new(), 0);
    while first < states.len() {
        let length = (first..states.len()).take_while(|&state| repeats(state)).count();
        let last = if length >= ELIDED { first + length - 1 } else { first };
        runs.push((first, last));
        first = last + 1;
    }
    runs
}

/// One product for each guarantee, or one with the assumptions alone if there is none.
pub fn products(unit: &Unit, node: &Node) -> Result<Vec<Graph>, Diagnostic> {
    let assumptions = Watcher::assumptions(unit, node)?;
    let assumptions: Vec<&Automaton> = assumptions.iter().map(|watcher| &watcher.automaton).collect();
    let mut guarantees = Watcher::guarantees(unit, node)?;
    if guarantees.is_empty() {
        let (title, span) = (node.name.text.clone(), node.name.span);
        guarantees.push(Watcher { title, formula: String::new(), span, part: None, automaton: Automaton::trivial() });
    }
    guarantees.iter().map(|guarantee| product(unit, node, &assumptions, guarantee)).collect()
}

fn product(unit: &Unit, node: &Node, assumptions: &[&Automaton], guarantee: &Watcher) -> Result<Graph, Diagnostic> {
    let fits = |product: &Product| product.summaries.iter().map(|summary| summary.cases.len()).sum::<usize>() <= ARROWS;
    let product = Product::new(node, assumptions, &guarantee.automaton, ARROWS).filter(fits).ok_or_else(|| {
        let message = format!("this product is too large to draw: it has over {ARROWS} edges");
        Diagnostic::new(guarantee.span, message, "draw its factors, with `--of control` and `--of automata`")
    })?;
    let mut graph = Graph::new(&guarantee.title, &guarantee.formula);
    for key in &product.keys {
        graph.vertex(key_text(node, assumptions, key), Look::Plain);
    }
    let condition = |word: &str, automaton: &Automaton, edge: Edge| {
        let guard = (automaton.guards[edge.guard] != Guard::True).then(|| automaton.guard_text(unit, edge.guard));
        let lines = guard.into_iter().chain(automaton.effect_text(edge.effect));
        lines.map(|line| format!("{word} {line}")).collect::<Vec<_>>()
    };
    for summary in &product.summaries {
        let state = product.keys[summary.from].state;
        let mut step =
            vec![summary.transition.map_or_else(|| "idle".to_owned(), |at| transition_text(node, state, at))];
        let assumed = assumptions.iter().zip(&summary.assumed);
        step.extend(assumed.flat_map(|(automaton, &edge)| condition("requires:", automaton, edge)));
        for &(edge, to) in &summary.cases {
            let text: Vec<String> =
                step.iter().cloned().chain(condition("ensures:", &guarantee.automaton, edge)).collect();
            let look = if summary.transition.is_some() { Look::Plain } else { Look::Faint };
            graph.arrow(summary.from, to.unwrap_or(product.keys.len()), &text, to.map_or(Look::Bad, |_| look));
        }
    }
    if product.keys.is_empty() || graph.arrows.iter().any(|arrow| arrow.look == Look::Bad) {
        graph.vertex(vec!["bad".to_owned()], Look::Bad);
    }
    Ok(graph)
}

/// Automata are in the states that their own pictures name. Assumptions that remember nothing are left out.
fn key_text(node: &Node, assumptions: &[&Automaton], key: &Key) -> Vec<String> {
    let mut text = vec![node.states[key.state].name.text.clone()];
    let states: Vec<String> = key.assumptions.iter().map(|state| format!("q{state}")).collect();
    if assumptions.iter().any(|automaton| automaton.states.len() > 1) {
        text.push(format!("requires: {}", states.join(", ")));
    }
    if !node.ensures.is_empty() {
        text.push(format!("ensures: q{}", key.guarantee));
    }
    text
}
