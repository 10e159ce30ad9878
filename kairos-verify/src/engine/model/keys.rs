//! The reachable keys of each product, as formulas over the cells of the automata: the paper's KReach.

use kairos_lang::automata::Automaton;
use kairos_lang::core::Node;

use super::automata::Automata;
use super::cell::watcher;
use super::goal::Owner;
use crate::engine::logic::Term;
use crate::outcome::Subject;
use crate::product::Product;

/// A larger product is not built. Then any combination of states counts as reachable.
const MOST_SUMMARIES: usize = 200_000;

#[derive(Default)]
pub struct Keys {
    /// For each product, who answers for it, and a formula for each control state.
    pub(super) reachable: Vec<(Owner, Vec<Term>)>,
    pub product_states: usize,
    pub summaries: usize,
}

impl Keys {
    /// `None` if an automaton, or the product with the assumptions alone, is too large.
    pub fn new(node: &Node, automata: &Automata) -> Option<Keys> {
        let (assumed, guaranteed) = (node.assumptions(), node.guarantees());
        let assumptions: Vec<&Automaton> = assumed.iter().map(|part| automata.of(part.1)).collect::<Option<_>>()?;
        let columns = |guarantee: Option<(Term, usize)>| -> Vec<(Term, usize)> {
            let cells = (0..assumed.len()).map(|at| watcher("", "requires", &assumed, at));
            cells.zip(assumptions.iter().map(|automaton| automaton.states.len())).chain(guarantee).collect()
        };
        let mut keys = Keys::default();
        let base = Product::new(node, &assumptions, &Automaton::trivial(), MOST_SUMMARIES)?;
        keys.reachable.push((Owner::Keys, formulas(node, &base, &columns(None))));
        if guaranteed.is_empty() {
            keys.count(&base);
        }
        for (at, &(clause, formula)) in guaranteed.iter().enumerate() {
            let automaton = automata.of(formula)?;
            if automaton.states.len() == 1 {
                keys.count(&base);
            } else if let Some(product) = Product::new(node, &assumptions, automaton, MOST_SUMMARIES) {
                let columns = columns(Some((watcher("", "ensures", &guaranteed, at), automaton.states.len())));
                keys.reachable.push((Owner::Check(Subject::Ensures(clause)), formulas(node, &product, &columns)));
                keys.count(&product);
            }
        }
        Some(keys)
    }

    fn count(&mut self, product: &Product) {
        self.product_states += product.keys.len();
        self.summaries += product.summaries.len();
    }
}

/// `columns` are the cells of the automata, each with its number of states.
fn formulas(node: &Node, product: &Product, columns: &[(Term, usize)]) -> Vec<Term> {
    let mut rows = vec![Vec::new(); node.states.len()];
    // These hold at the end of a tick, so the initial key is among them only if it can be entered again.
    let is_reentered = product.summaries.iter().flat_map(|summary| &summary.cases).any(|case| case.1 == Some(0));
    for key in product.keys.iter().skip(usize::from(!is_reentered)) {
        rows[key.state].push([&key.assumptions[..], &[key.guarantee]].concat());
    }
    rows.iter_mut().for_each(|rows| rows.sort_unstable());
    rows.iter().map(|rows| one_of(rows, columns, 0)).collect()
}

/// That the columns from `at` on hold one of the sorted `rows`, with neighbours merged into intervals.
fn one_of(rows: &[Vec<usize>], columns: &[(Term, usize)], at: usize) -> Term {
    let Some(&(cell, states)) = columns.get(at) else { return Term::bool(!rows.is_empty()) };
    let cases: Vec<_> =
        rows.chunk_by(|a, b| a[at] == b[at]).map(|same| (same[0][at], one_of(same, columns, at + 1))).collect();
    Term::any(cases.chunk_by(|a, b| a.0 + 1 == b.0 && a.1 == b.1).map(|run| {
        let (first, rest) = run[0];
        if run.len() == states { rest } else { cell.between((first as i128, (first + run.len() - 1) as i128)) & rest }
    }))
}
