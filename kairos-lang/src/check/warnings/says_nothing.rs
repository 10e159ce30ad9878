//! `says_nothing`, as far as it needs no prover, and the premises that the verifier needs for the rest.

use rustc_hash::FxHashSet;

use super::sightings::{Seen, Sighting, by_route};
use crate::check::Checker;
use crate::core::{ExprId, Op, Premise};
use crate::limits;
use crate::source::Span;
use crate::warning::Code;

impl<'p> Checker<'p> {
    /// The premises among the `sightings` of `formula`, each once.
    pub(in crate::check) fn premises(&self, formula: ExprId, sightings: &[Sighting<'p>]) -> Vec<Premise> {
        if sightings.is_empty() || !self.sightings.are_complete() {
            return Vec::new();
        }
        let parts = self.unit.reachable([formula]);
        // A definition may drop its argument, and with it a premise.
        let is_open = |case: &ExprId| match self.scalar_value(*case) {
            Some(truth) => truth == 0,
            None => parts.binary_search(case).is_ok(),
        };
        let case = |sighting: &&Sighting| if let Seen::Premise(case) = sighting.seen { Some(case) } else { None };
        let mut known = FxHashSet::default();
        let mut premises = Vec::new();
        for group in by_route(sightings) {
            let mut cases: Vec<ExprId> = group.iter().filter_map(case).collect();
            cases.sort_unstable();
            cases.dedup();
            if !cases.is_empty() && cases.iter().all(is_open) && known.insert(cases.clone()) {
                let through = group[0].through.map(|call| self.excerpt(call));
                premises.push(Premise { text: self.excerpt(group[0].source), through, cases });
            }
        }
        premises
    }

    /// Warns of each range that is empty for all values of the quantifiers around it, at its `clause` if it has one.
    pub(in crate::check) fn check_ranges(&mut self, sightings: &[Sighting<'p>], clause: Option<Span>) {
        if !self.sightings.are_complete() {
            return;
        }
        for group in by_route(sightings) {
            let Sighting { seen: Seen::Range { high, .. }, source: low, through, .. } = *group[0] else { continue };
            if !group.iter().all(|sighting| matches!(sighting.seen, Seen::Range { is_empty: true, .. })) {
                continue;
            }
            let range = format!("`{}..={}`", self.excerpt(low), self.excerpt(high));
            let inside = through.map_or_else(String::new, |call| format!(" in {}", self.quote(call)));
            let span = clause.or(through.map(|call| call.span)).unwrap_or(low.span.to(high.span));
            let message = format!("the range {range} is empty{inside}, so its body counts for nothing");
            self.warn(
                Code::SaysNothing,
                span,
                message,
                "check its bounds: the lower one comes first, and both are included",
            );
        }
    }

    /// The same for all that has been seen from `first` on, outside the clauses of a node.
    pub(in crate::check) fn check_ranges_from(&mut self, first: usize) {
        let sightings = self.sightings.take_from(first);
        self.check_ranges(&sightings, None);
    }

    /// Between ticks `y` and `pre(y)` are one value, so an invariant that compares them does not speak of change.
    pub(in crate::check) fn check_invariant_history(&mut self, span: Span, formula: ExprId) {
        if self.facts(formula).back == 0 {
            return;
        }
        let mut work = 0;
        for id in self.unit.reachable([formula]) {
            let expr = &self.unit[id];
            let compares = match expr.op {
                Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge => true,
                Op::Implies => expr.args.iter().all(|&arg| self.unit[arg].args.is_empty()),
                _ => false,
            };
            if !compares || self.facts(id).back == 0 || work > limits::EXPANSION {
                continue;
            }
            if let Some(value) = self.read_now_and_before(id, &mut work) {
                let value = self.unit.expr_text(value);
                let message = format!("in an invariant, `{value}` and `pre({value})` are the same value");
                let help = "an invariant holds between ticks; to compare two ticks, keep the earlier value in a ghost, \
                            or write a guarantee `X G (...)`";
                return self.warn(Code::SaysNothing, span, message, help);
            }
        }
    }

    /// A variable or an element that `comparison` reads both as it is and through `pre`.
    fn read_now_and_before(&self, comparison: ExprId, work: &mut usize) -> Option<ExprId> {
        let parts = self.unit.reachable_down_to([comparison], |id| self.unit[id].op == Op::Index);
        let places = |back| parts.iter().copied().filter(move |&id| self.age_of_place(id) == Some(back));
        let before: Vec<ExprId> = places(1).collect();
        *work += parts.len();
        places(0).find(|&now| {
            *work += before.len();
            *work <= limits::EXPANSION && before.iter().any(|&before| self.same_between_ticks(now, before, work))
        })
    }

    /// How far back `id` reads, if it is a variable under any number of indices.
    fn age_of_place(&self, id: ExprId) -> Option<u32> {
        match self.unit[id].op {
            Op::Read { back, .. } => Some(back),
            Op::Index => self.age_of_place(self.unit[id].args[0]),
            _ => None,
        }
    }

    fn same_between_ticks(&self, left: ExprId, right: ExprId, work: &mut usize) -> bool {
        let latest = |op| if let Op::Read { var, back: 0 } = op { Op::Read { var, back: 1 } } else { op };
        let (one, other) = (&self.unit[left], &self.unit[right]);
        *work += 1;
        left == right
            || (*work <= limits::EXPANSION
                && latest(one.op) == latest(other.op)
                && one.args.len() == other.args.len()
                && one.args.iter().zip(&other.args).all(|(&left, &right)| self.same_between_ticks(left, right, work)))
    }
}
