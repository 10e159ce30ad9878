//! Groups the integers that meet in sums, comparisons and assignments. Only a group's own constants are
//! likely to bound its members, and each other one would cost a query to rule out.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::problem::Problem;
use crate::engine::logic::{Sort, Term, operands_first, variables};

#[derive(Default)]
pub struct Scales {
    /// A union-find forest.
    parents: FxHashMap<Term, Term>,
    /// By the root of each group.
    constants: FxHashMap<Term, Vec<i128>>,
}

impl Scales {
    pub fn new(problem: &Problem) -> Scales {
        let (mut scales, mut meetings) = (Scales::default(), Vec::new());
        let next = problem
            .ticks
            .iter()
            .flat_map(|tick| problem.registers.iter().map(|&register| [register, tick.next(register)]));
        meetings.extend(next.map(Vec::from));
        meetings.extend(
            problem.model.cells.iter().map(|cell| vec![cell.term, Term::constant(cell.initial, cell.term.sort())]),
        );
        let roots = [meetings.concat(), problem.model.terms()].concat();
        for part in operands_first(&roots) {
            meetings.push([part.args(), &[part, if part.is_var() { part.at(0) } else { part }]].concat());
        }
        let mut constants = Vec::new();
        for mut meeting in meetings {
            meeting.retain(|term| term.sort() == Sort::Int);
            let Some(&first) = meeting.iter().find(|term| term.value().is_none()) else { continue };
            for term in meeting {
                match term.value() {
                    Some(value) => constants.push((first, value)),
                    None => scales.join(term, first),
                }
            }
        }
        for (term, value) in constants.into_iter().filter(|constant| constant.1.unsigned_abs() < 1 << 65) {
            scales.constants.entry(scales.root(term)).or_default().push(value);
        }
        scales
    }

    fn root(&self, term: Term) -> Term {
        std::iter::successors(Some(term), |term| self.parents.get(term).copied()).last().unwrap_or(term)
    }

    fn join(&mut self, a: Term, b: Term) {
        let root = self.root(a);
        // Both paths are made to point at the root, which keeps them short.
        for mut term in [a, b] {
            while term != root {
                term = self.parents.insert(term, root).unwrap_or(root);
            }
        }
    }

    pub fn is_same(&self, a: Term, b: Term) -> bool {
        self.root(a) == self.root(b)
    }

    /// The constants of the groups that `terms` read, with their neighbours and their negations.
    pub fn thresholds(&self, terms: &[Term]) -> BTreeSet<i128> {
        let own = variables(terms).into_iter().filter_map(|var| self.constants.get(&self.root(var))).flatten();
        own.chain([&0]).flat_map(|&value| [value - 1, value, value + 1, -value]).collect()
    }
}
