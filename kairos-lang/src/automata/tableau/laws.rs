//! Two shapes of `G` begin a deadline on every tick, of which none implies another, and yet need only a few timers.
//! Each is unfolded as a formula that holds on the same runs, and whose pending deadlines do imply one another.

use super::{Bdd, Deadlines, Tableau, TooLarge};
use crate::core::{ExprId, Op};

/// A `within` or a `during`, with any `not` above it taken inside.
#[derive(Clone, Copy)]
struct Deadline {
    is_within: bool,
    ticks: u32,
    operand: ExprId,
    negates_operand: bool,
    /// The [`super::Length::nesting`] that it has if it is timed.
    nesting: u32,
}

impl Tableau<'_> {
    /// The unfolding of `G body`, if a law applies. `body` has been unfolded.
    pub(super) fn always_by_law(&mut self, body: ExprId) -> Result<Option<Bdd>, TooLarge> {
        let Deadlines::TimedFrom(shortest) = self.deadlines else { return Ok(None) };
        let is_long = |pair: &[Deadline; 2]| pair.iter().any(|deadline| deadline.ticks >= shortest);
        if let Some([within, during]) = self.within_or_during(body).filter(is_long) {
            self.always_within_or_during(within, during).map(Some)
        } else if let Some([within, during]) = self.during_in_within(body).filter(is_long) {
            self.always_within_during(within, during).map(Some)
        } else {
            Ok(None)
        }
    }

    /// `G (within(n, p) or during(m, q))`, as in `G (during(n, a) => during(m, b))`.
    ///
    /// Where `p` stays away from tick `s` to tick `e`, and that is over `n` ticks, `q` must hold from `s` to
    /// `e - n + m`. So it is `G (within(n, p) or (k W p))`, where `k` is `during(m - n, q)` if `m >= n`, and else
    /// `q or within(n - m, p)`.
    fn always_within_or_during(&mut self, within: Deadline, during: Deadline) -> Result<Bdd, TooLarge> {
        let (p, q) = (self.operand(within)?, self.operand(during)?);
        let gap = within.ticks.abs_diff(during.ticks);
        let kept = if during.ticks >= within.ticks {
            self.during(gap, self.length(gap, during.nesting), q)?
        } else {
            let excused = self.deadline(gap, self.length(gap, within.nesting), p)?;
            self.bdds.or(q, excused)?
        };
        let kept_until_p = self.weak_until(kept, p)?;
        let p_in_time = self.deadline(within.ticks, self.length(within.ticks, within.nesting), p)?;
        let body = self.bdds.or(p_in_time, kept_until_p)?;
        self.weak_until(body, Bdd::FALSE)
    }

    /// `G within(n, d)`, where `d` is `during(m, f)`.
    ///
    /// After a spell of `f` that is long enough for `d`, the first tick without `d` is `m` ticks before `f` fails.
    /// So it is `within(n, d) and G (d => f W (not f and k))`, where `k` is `within(n - m, d)` if `n >= m`, and else
    /// false.
    fn always_within_during(&mut self, within: Deadline, during: Deadline) -> Result<Bdd, TooLarge> {
        let f = self.operand(during)?;
        let d = self.during(during.ticks, self.length(during.ticks, during.nesting), f)?;
        let again_in_time = match within.ticks.checked_sub(during.ticks) {
            Some(rest) => self.deadline(rest, self.length(rest, within.nesting), d)?,
            None => Bdd::FALSE,
        };
        let ends_well = self.bdds.ite(f, Bdd::FALSE, again_in_time)?;
        let spell = self.weak_until(f, ends_well)?;
        let body = self.bdds.ite(d, spell, Bdd::TRUE)?;
        let later_spells = self.weak_until(body, Bdd::FALSE)?;
        let first_spell = self.deadline(within.ticks, self.length(within.ticks, within.nesting), d)?;
        self.bdds.and(first_spell, later_spells)
    }

    /// The sides of `formula`, if it is the disjunction of a `within` and a `during`.
    fn within_or_during(&self, formula: ExprId) -> Option<[Deadline; 2]> {
        let (formula, is_negated) = self.under_negations(formula, false);
        let &[left, right] = &self.unit[formula].args[..] else { return None };
        let negated = match (self.unit[formula].op, is_negated) {
            (Op::Or, false) => [false, false],
            (Op::Implies, false) => [true, false],
            (Op::And, true) => [true, true],
            _ => return None,
        };
        let (left, right) = (self.as_deadline(left, negated[0])?, self.as_deadline(right, negated[1])?);
        (left.is_within != right.is_within).then_some(if left.is_within { [left, right] } else { [right, left] })
    }

    /// The two deadlines of `formula`, if it is a `within` of a `during` of a condition on one tick.
    fn during_in_within(&self, formula: ExprId) -> Option<[Deadline; 2]> {
        let outer = self.as_deadline(formula, false).filter(|outer| outer.is_within)?;
        let inner = self.as_deadline(outer.operand, outer.negates_operand).filter(|inner| !inner.is_within)?;
        self.atoms.phrases.binary_search(&inner.operand).is_ok().then_some([outer, inner])
    }

    fn as_deadline(&self, formula: ExprId, is_negated: bool) -> Option<Deadline> {
        let (formula, is_negated) = self.under_negations(formula, is_negated);
        let (is_within, ticks) = match self.unit[formula].op {
            Op::Within(ticks) => (!is_negated, ticks),
            Op::During(ticks) => (is_negated, ticks),
            _ => return None,
        };
        let operand = self.unit[formula].args[0];
        let nesting = self.nestings.get(&operand).map_or(1, |inner| inner + 1);
        Some(Deadline { is_within, ticks, operand, negates_operand: is_negated, nesting })
    }

    fn under_negations(&self, mut formula: ExprId, mut is_negated: bool) -> (ExprId, bool) {
        while self.unit[formula].op == Op::Not {
            (formula, is_negated) = (self.unit[formula].args[0], !is_negated);
        }
        (formula, is_negated)
    }

    fn operand(&mut self, deadline: Deadline) -> Result<Bdd, TooLarge> {
        let unfolded = self.unfold(deadline.operand)?;
        if deadline.negates_operand { self.bdds.not(unfolded) } else { Ok(unfolded) }
    }
}
