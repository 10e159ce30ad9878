//! Groups the integers that meet in sums, comparisons and assignments. Only a group's own constants are
//! likely to bound its members, and each other one would cost a query to rule out.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::problem::Problem;
use crate::engine::logic::{Sort, Term, operands_first, variables};

pub struct Scales {
    /// The group of each integer or array that is no constant.
    groups: FxHashMap<Term, usize>,
    /// By group.
    constants: FxHashMap<usize, Vec<i128>>,
}

impl Scales {
    pub fn new(problem: &Problem) -> Scales {
        let mut meetings = Vec::new();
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
        meetings.iter_mut().for_each(|meeting| meeting.retain(|term| term.sort() != Sort::Bool));
        Scales::of_meetings(&meetings)
    }

    fn of_meetings(meetings: &[Vec<Term>]) -> Scales {
        let mut numbers: FxHashMap<Term, usize> = FxHashMap::default();
        let mut sets = UnionFind::new_empty();
        let mut met = Vec::new();
        for meeting in meetings {
            let varying = meeting.iter().filter(|term| term.value().is_none());
            let members: Vec<usize> =
                varying.map(|&term| *numbers.entry(term).or_insert_with(|| sets.new_set())).collect();
            let Some(&first) = members.first() else { continue };
            members.into_iter().for_each(|member| _ = sets.union(first, member));
            met.extend(meeting.iter().filter_map(|term| Some((first, term.value()?))));
        }
        let labels = sets.into_labeling();
        let mut constants: FxHashMap<usize, Vec<i128>> = FxHashMap::default();
        for (member, value) in met.into_iter().filter(|(_, value)| value.unsigned_abs() < 1 << 65) {
            constants.entry(labels[member]).or_default().push(value);
        }
        Scales { groups: numbers.into_iter().map(|(term, number)| (term, labels[number])).collect(), constants }
    }

    pub fn is_same(&self, a: Term, b: Term) -> bool {
        a == b || self.groups.get(&a).is_some_and(|group| self.groups.get(&b) == Some(group))
    }

    /// The constants of the groups that `terms` read, with their neighbours and their negations.
    pub fn thresholds(&self, terms: &[Term]) -> BTreeSet<i128> {
        self.constants(terms).into_iter().flat_map(|value| [value - 1, value, value + 1, -value]).collect()
    }

    /// The constants of the groups that `terms` read, and 0.
    pub fn constants(&self, terms: &[Term]) -> BTreeSet<i128> {
        let own = variables(terms).into_iter().filter_map(|var| self.constants.get(self.groups.get(&var)?)).flatten();
        own.copied().chain([0]).collect()
    }
}
