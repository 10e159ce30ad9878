//! Guarantees that deny one real run, value by value. A verifier whose model of the node lacks that run proves them.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::Generator;
use super::arrays::FEW_CELLS;
use super::contracts::{DEEPEST_HISTORY, clause};
use crate::model::explore::Graph;
use crate::model::temporal::Formula;
use crate::program::*;

const LONGEST_RUN: usize = 5;

impl Generator {
    pub(super) fn denial(&mut self, node: &Node, graph: &Graph) -> Option<Clause> {
        let (mut stores, mut at) = (Vec::new(), 0);
        while stores.len() < LONGEST_RUN
            && let Some(step) = graph.ticks.get(at).and_then(|steps| self.rng.choice(steps))
        {
            stores.push(&step.store);
            at = step.to;
        }
        let cells = cells(node, &stores);
        let describe = |tick: usize| {
            let (cell, read) = self.pick(&cells);
            let back = tick.min(DEEPEST_HISTORY);
            let earlier = (back > 0).then(|| holds(Expr::Pre(read.0.into(), back), read.1, stores[tick - back][cell]));
            let now = cells.iter().map(|(cell, read)| holds(read.0.clone(), read.1, stores[tick][*cell]));
            conjunction(&now.chain(earlier).collect::<Vec<_>>())
        };
        let atoms: Vec<Expr> = (0..stores.len()).map(describe).collect();
        let then = |later: Formula, now| Formula::And(BTreeSet::from([now, Formula::Next(later.into())]));
        let run = (0..atoms.len()).rev().map(Formula::Atom).reduce(then)?;
        Some(clause(Formula::Not(run.into()), atoms, Vec::new()))
    }
}

/// Each cell that a contract can read: where it is in the store, how it is read, and its type. Of a large array it
/// takes a few, first those that `stores` have changed, since the verifier would otherwise take it cell by cell.
fn cells(node: &Node, stores: &[&Vec<i128>]) -> Vec<(usize, (Expr, Scalar))> {
    let vars = node.vars.iter().filter(|var| var.role != Role::Ghost);
    let of_var = |var: &Rc<Var>| {
        let mut cells: Vec<_> = var.cells().zip(var.reads().into_iter().map(|read| (read, var.scalar))).collect();
        if cells.len() > FEW_CELLS {
            cells.sort_by_key(|cell| stores.iter().all(|store| store[cell.0] == var.initial));
            cells.truncate(FEW_CELLS / 2);
        }
        cells
    };
    vars.flat_map(of_var).collect()
}

fn holds(read: Expr, ty: Scalar, value: i128) -> Expr {
    Expr::test("==", read, Expr::Literal(value, ty))
}

fn conjunction(facts: &[Expr]) -> Expr {
    match facts.split_at(facts.len() / 2) {
        ([], [only]) => only.clone(),
        (left, right) => Expr::test("and", conjunction(left), conjunction(right)),
    }
}
