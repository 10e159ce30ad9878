//! Decides which automata watch a contract, and refuses a clause whose automaton would be too large.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Checked, Checker};
use crate::automata::{self, Automaton, TooLarge};
use crate::core::{Clause, ExprId, Op, Type};
use crate::diagnostic::Reported;
use crate::limits;
use crate::source::Span;

/// A clause whose unfolded automaton has more states than this is watched in parts, if it has any.
const SMALL: usize = 32;

impl Checker<'_> {
    pub(super) fn watch_contracts(&mut self) {
        for at in 0..self.unit.nodes.len() {
            let node = &mut self.unit.nodes[at];
            let (mut requires, mut ensures) = (std::mem::take(&mut node.requires), std::mem::take(&mut node.ensures));
            for clause in requires.iter_mut().chain(&mut ensures) {
                let parts = self.parts(clause);
                clause.parts = self.salvage(clause.span, parts).unwrap_or_default();
            }
            let joint = if self.errors.is_empty() { self.joint_assumption(&requires) } else { None };
            let node = &mut self.unit.nodes[at];
            (node.requires, node.ensures, node.joint_assumption) = (requires, ensures, joint);
            if node.options.monitor {
                for (clause, part) in node.assumptions() {
                    let _ = self.write_out(self.unit.nodes[at].requires[clause].span, part);
                }
            }
        }
    }

    fn parts(&mut self, clause: &Clause) -> Checked<Vec<ExprId>> {
        self.listening(clause.span)?;
        let mut parts = vec![clause.formula];
        if self.splits(clause.formula) {
            if self.is_small(clause.span, clause.formula)? {
                return Ok(parts);
            }
            parts = self.conjuncts(clause.span, clause.formula, &mut FxHashMap::default())?;
        }
        for &part in &parts {
            if !self.fits(clause.span, part)? {
                return Err(self.too_large(clause.span, part));
            }
        }
        Ok(parts)
    }

    fn is_small(&mut self, span: Span, formula: ExprId) -> Checked<bool> {
        let is_small = Automaton::unfolded(&self.unit, formula, SMALL, &mut self.allowance).is_ok();
        self.within_allowance(span).map(|()| is_small)
    }

    /// Whether `formula` has an automaton within the limits.
    fn fits(&mut self, span: Span, formula: ExprId) -> Checked<bool> {
        let built = Automaton::within_allowance(&self.unit, formula, &mut self.allowance);
        self.within_allowance(span).map(|()| built.is_ok())
    }

    fn within_allowance(&mut self, span: Span) -> Checked<()> {
        if self.allowance.unfolded > 0 { Ok(()) } else { Err(self.out_of_allowance(span)) }
    }

    fn out_of_allowance(&mut self, span: Span) -> Reported {
        let message = format!("with this clause, the automata take more than {} steps of work", limits::AUTOMATA_WORK);
        let help = "use fewer deadlines, or count the ticks in an observer";
        self.give_up(span, message, help)
    }

    fn too_large(&mut self, span: Span, part: ExprId) -> Reported {
        if self.allowance.timed == 0 {
            return self.out_of_allowance(span);
        }
        let limit =
            format!("the limit of {} states or {} steps of work", limits::AUTOMATON_STATES, limits::AUTOMATON_WORK);
        if automata::deadlines_pile_up(&self.unit, part) {
            let message = format!(
                "this clause can leave more than {} deadlines pending, of which none implies another, and with a \
                 state for each tick its automaton would pass {limit}",
                limits::OVERLAPPING_DEADLINES
            );
            let help = "count in an observer for how many ticks the condition of a `during` has held, and write a \
                        test of that count in place of the `during`";
            return self.give_up(span, message, help);
        }
        let help = "split the clause, write nested `X`s as `within` or `during`, or count the ticks in an observer";
        self.give_up(span, format!("the automaton of this clause would pass {limit}"), help)
    }

    /// Whether `formula` is a temporal conjunction, under any operators that distribute over it.
    fn splits(&self, formula: ExprId) -> bool {
        let expr = &self.unit[formula];
        match (expr.op, expr.args.last()) {
            (Op::And, _) => self.facts(formula).temporal,
            (Op::Always | Op::Next | Op::During(_) | Op::Implies, Some(&last)) => self.splits(last),
            _ => false,
        }
    }

    /// Formulas whose conjunction is `formula`, each once.
    fn conjuncts(
        &mut self,
        span: Span,
        formula: ExprId,
        known: &mut FxHashMap<ExprId, Vec<ExprId>>,
    ) -> Checked<Vec<ExprId>> {
        if !self.splits(formula) {
            return Ok(vec![formula]);
        }
        if let Some(parts) = known.get(&formula) {
            return self.spend(span, parts.len()).map(|()| parts.clone());
        }
        let (op, mut args, mut parts) = (self.unit[formula].op, self.unit[formula].args.clone(), Vec::new());
        if op == Op::And {
            for arg in args {
                parts.extend(self.conjuncts(span, arg, known)?);
            }
            let mut seen = FxHashSet::default();
            parts.retain(|&part| seen.insert(part));
        } else if let Some(last) = args.pop() {
            for part in self.conjuncts(span, last, known)? {
                parts.push(self.build(span, op, [&args[..], &[part]].concat(), Type::Bool)?);
            }
        }
        self.spend(span, parts.len())?;
        known.insert(formula, parts.clone());
        Ok(parts)
    }

    fn joint_assumption(&mut self, requires: &[Clause]) -> Option<(usize, ExprId)> {
        let parts: Vec<ExprId> = requires.iter().flat_map(|clause| &clause.parts).copied().collect();
        let blamed =
            requires.iter().position(|clause| self.facts(clause.formula).temporal).filter(|_| parts.len() > 1)?;
        let span = requires[blamed].span;
        let joint = self.build(span, Op::And, parts.clone(), Type::Bool).ok()?;
        let needed = automata::lost_earlier_together(&self.unit, &parts, &mut self.allowance);
        self.within_allowance(span).ok()?;
        let is_watched = match needed {
            Ok(needed) => needed && self.fits(span, joint).ok()?,
            // This draws only on the allowance for timers, so that no later clause loses its unfolded automaton.
            Err(TooLarge) => {
                automata::lost_earlier_whatever_the_timers(&self.unit, &parts, &mut self.allowance)
                    && Automaton::timed(&self.unit, joint, limits::LONG_DEADLINE, &mut self.allowance).is_ok()
            }
        };
        is_watched.then_some((blamed, joint))
    }
}
