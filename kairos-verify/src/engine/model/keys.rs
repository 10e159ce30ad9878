//! The reachable keys of each product, as formulas over the cells of the automata: the paper's KReach.

use kairos_lang::automata::{Automaton, Edge, Zone};
use kairos_lang::core::Node;

use super::automata::Automata;
use super::cell::watcher;
use super::goal::Owner;
use super::timers::{Passage, Timing, facts, facts_by_state, timer_cells};
use crate::engine::logic::Term;
use crate::outcome::Subject;
use crate::product::{Key, Product};

/// A larger product is not built. Then any combination of states counts as reachable.
const MOST_SUMMARIES: usize = 200_000;

#[derive(Default)]
pub struct Keys {
    /// For each product, who answers for it, and a formula for each control state.
    pub(super) reachable: Vec<(Owner, Vec<Term>)>,
    pub product_states: usize,
    pub summaries: usize,
    /// Whether every product was built, so that those two figures count them all.
    pub is_whole: bool,
}

impl Keys {
    /// `None` if an automaton, or the product with the assumptions alone, is too large.
    pub fn new(node: &Node, automata: &Automata) -> Option<Keys> {
        let (assumed, guaranteed) = (node.assumptions(), node.guarantees());
        let assumptions: Vec<&Automaton> = assumed.iter().map(|part| automata.of(part.1)).collect::<Option<_>>()?;
        let assumed_columns: Vec<Column> = (0..assumed.len())
            .map(|at| Column { cell: watcher("", "requires", &assumed, at), automaton: assumptions[at] })
            .collect();
        let mut keys = Keys { is_whole: true, ..Keys::default() };
        let base = Product::new(node, &assumptions, &Automaton::trivial(), MOST_SUMMARIES)?;
        keys.reachable.push((Owner::Keys, formulas(node, &base, &assumed_columns)));
        if guaranteed.is_empty() {
            keys.count(&base);
        }
        for (at, &(clause, formula)) in guaranteed.iter().enumerate() {
            let automaton = automata.of(formula)?;
            if automaton.states.len() == 1 {
                keys.count(&base);
            } else if let Some(product) = Product::new(node, &assumptions, automaton, MOST_SUMMARIES) {
                let column = Column { cell: watcher("", "ensures", &guaranteed, at), automaton };
                let columns = [&assumed_columns[..], &[column]].concat();
                keys.reachable.push((Owner::Check(Subject::Ensures(clause)), formulas(node, &product, &columns)));
                keys.count(&product);
            } else {
                keys.is_whole = false;
            }
        }
        Some(keys)
    }

    fn count(&mut self, product: &Product) {
        self.product_states += product.keys.len();
        self.summaries += product.summaries.len();
    }
}

/// An automaton of a product, and the cell of its state. The guarantee's comes last.
#[derive(Clone, Copy)]
struct Column<'a> {
    cell: Term,
    automaton: &'a Automaton,
}

/// A key of one control state.
#[derive(Clone)]
struct Row {
    /// The state of each automaton.
    states: Vec<usize>,
    /// What holds of the timers there.
    timers: Term,
}

fn formulas(node: &Node, product: &Product, columns: &[Column]) -> Vec<Term> {
    let mut rows = vec![Vec::new(); node.states.len()];
    // These hold at the end of a tick, so the initial key is among them only if it can be entered again.
    let is_reentered = product.summaries.iter().flat_map(|summary| &summary.cases).any(|case| case.1 == Some(0));
    for (key, timers) in product.keys.iter().zip(timer_facts(product, columns)).skip(usize::from(!is_reentered)) {
        rows[key.state].push(Row { states: states_of(key), timers });
    }
    rows.iter_mut().for_each(|rows| rows.sort_unstable_by(|a, b| a.states.cmp(&b.states)));
    rows.iter().map(|rows| one_of(rows, columns, 0)).collect()
}

fn states_of(key: &Key) -> Vec<usize> {
    [&key.assumptions[..], &[key.guarantee]].concat()
}

/// For each key, what holds of the timers there beyond what each automaton knows by itself: that two deadlines
/// began together, say, or that one has not had the time to run out.
fn timer_facts(product: &Product, columns: &[Column]) -> Vec<Term> {
    let timing = Timing::new(columns.iter().map(|column| column.automaton).collect());
    let cells: Vec<Vec<Term>> = columns.iter().map(|column| timer_cells(column.cell, column.automaton)).collect();
    if !timing.is_worthwhile(product.summaries.iter().map(|summary| summary.cases.len()).sum()) {
        return vec![Term::bool(true); product.keys.len()];
    }
    let mut passages: Vec<Vec<Passage>> = product.keys.iter().map(|_| Vec::new()).collect();
    for summary in &product.summaries {
        let passage = |&(edge, to): &(Edge, Option<usize>)| {
            Some(Passage { edges: [&summary.assumed[..], &[edge]].concat(), to: to? })
        };
        passages[summary.from].extend(summary.cases.iter().filter_map(passage));
    }
    let known: Vec<_> = columns.iter().zip(&cells).map(|(it, cells)| facts_by_state(it.automaton, cells)).collect();
    let all_cells = cells.concat();
    let of_key = |(key, zone): (&Key, Option<Zone>)| {
        let known = known.iter().zip(states_of(key)).filter_map(|(facts, state)| Some(&facts.as_ref()?[state]));
        let known: Vec<Term> = known.flatten().copied().filter(|fact| !fact.is(false)).collect();
        Term::all(facts(zone.as_ref(), &all_cells).into_iter().filter(|fact| !known.contains(fact)))
    };
    product.keys.iter().zip(timing.zones(&passages)).map(of_key).collect()
}

/// That the columns from `at` on hold one of the sorted `rows`, with neighbours merged into intervals.
fn one_of(rows: &[Row], columns: &[Column], at: usize) -> Term {
    let Some(&Column { cell, automaton }) = columns.get(at) else {
        return Term::any(rows.iter().map(|row| row.timers));
    };
    let alike = rows.chunk_by(|a, b| a.states[at] == b.states[at]);
    let cases: Vec<_> = alike.map(|same| (same[0].states[at], one_of(same, columns, at + 1))).collect();
    Term::any(cases.chunk_by(|a, b| a.0 + 1 == b.0 && a.1 == b.1).map(|run| {
        let (first, rest) = run[0];
        let range = (first as i128, (first + run.len() - 1) as i128);
        if run.len() == automaton.states.len() { rest } else { cell.between(range) & rest }
    }))
}
