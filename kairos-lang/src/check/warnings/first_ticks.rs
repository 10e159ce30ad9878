//! `first_ticks_only`: a clause, or a side of its top `and`, that stops mattering after a fixed number of ticks.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sightings::{Seen, Sighting};
use crate::check::Checker;
use crate::check::errors::counted;
use crate::check::graph::Roles;
use crate::core::{ExprId, Op};
use crate::syntax::Clause;
use crate::warning::Code;

/// A formula that is any longer is not quoted in a message.
const QUOTED: usize = 60;

impl<'p> Checker<'p> {
    pub(in crate::check) fn check_first_ticks(&mut self, clause: &Clause, formula: ExprId, sightings: &[Sighting<'p>]) {
        let Some(side) = self.short_lived_side(formula, sightings).filter(|_| self.sightings.are_complete()) else {
            return;
        };
        let ticks = match self.last_tick(side, &mut FxHashMap::default()) {
            0 => "tick 0".to_owned(),
            last => format!("the first {}", counted(last.saturating_add(1), "tick")),
        };
        let is_whole = !self.always_matters(formula);
        let text = if is_whole { self.text(&clause.formula) } else { self.unit.expr_text(side) };
        let text = Some(text.as_str()).filter(|text| text.len() <= QUOTED);
        let (subject, why) = match text {
            _ if is_whole => ("this clause".to_owned(), "there is no implicit `G`"),
            Some(text) => (format!("`{text}`"), "`G` binds tighter than `and`"),
            None => ("the last side of this `and`".to_owned(), "`G` binds tighter than `and`"),
        };
        let text = text.unwrap_or("...");
        let message = format!("{subject} covers only {ticks}");
        let help = format!("{why}: write `G ({text})` for every tick, or `initially({text})` for the start alone");
        self.warn(Code::FirstTicksOnly, clause.span, message, help);
    }

    fn always_matters(&self, formula: ExprId) -> bool {
        self.facts(formula).unbounded[0]
    }

    /// The last side of the top `and` that is not marked `initially`, unless it or one to its right always matters.
    fn short_lived_side(&self, formula: ExprId, sightings: &[Sighting<'p>]) -> Option<ExprId> {
        let mut marked = FxHashSet::default();
        let mut choices = FxHashSet::default();
        for sighting in sightings {
            match sighting.seen {
                Seen::Initially(side) => marked.insert(side),
                Seen::Choice(side) => choices.insert(side),
                _ => false,
            };
        }
        let mut visited = FxHashSet::default();
        let mut rightmost_last = vec![formula];
        while let Some(side) = rightmost_last.pop() {
            let is_marked = marked.contains(&side);
            // What reads no variable, as `LOW < HIGH`, is the same on every tick.
            if !visited.insert(side) || self.facts(side).reads == Roles::NONE && !self.always_matters(side) {
                continue;
            }
            if self.unit[side].op == Op::And && !is_marked && !choices.contains(&side) {
                rightmost_last.extend(&self.unit[side].args);
            } else if self.always_matters(side) {
                return None;
            } else if !is_marked {
                return Some(side);
            }
        }
        None
    }

    /// The last tick that a formula without `G`, `W` and `R` speaks of.
    fn last_tick(&self, formula: ExprId, known: &mut FxHashMap<ExprId, u64>) -> u64 {
        if !self.facts(formula).temporal {
            return 0;
        }
        if let Some(&last) = known.get(&formula) {
            return last;
        }
        let expr = &self.unit[formula];
        let own = match expr.op {
            Op::Next => 1,
            Op::Within(ticks) | Op::During(ticks) => u64::from(ticks),
            _ => 0,
        };
        let last = own + expr.args.iter().map(|&arg| self.last_tick(arg, known)).max().unwrap_or(0);
        known.insert(formula, last);
        last
    }
}
