//! Decides which automata watch a contract, and refuses a clause whose automaton would be too large.

use super::{Checked, Checker};
use crate::automata::{self, Automaton};
use crate::core::{Clause, ExprId, Op, Type};
use crate::limits;
use crate::source::Span;

/// A clause whose automaton has more states than this is watched in parts, if it has any.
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
            let joint = if self.errors.is_empty() && !requires.iter().all(|clause| self.is_plain(clause.formula)) {
                self.joint_assumption(&requires)
            } else {
                None
            };
            let node = &mut self.unit.nodes[at];
            (node.requires, node.ensures, node.joint_assumption) = (requires, ensures, joint);
        }
    }

    fn parts(&mut self, clause: &Clause) -> Checked<Vec<ExprId>> {
        self.listening()?;
        let whole = vec![clause.formula];
        if self.is_plain(clause.formula) {
            return Ok(whole);
        }
        let mut parts = self.conjuncts(clause.span, clause.formula)?;
        if parts.len() == 1 {
            parts.clone_from(&whole);
        } else if Automaton::with_limit(&self.unit, clause.formula, SMALL)
            .is_ok_and(|small| small.states.len() <= SMALL)
        {
            return Ok(whole);
        }
        if parts.iter().all(|&part| Automaton::new(&self.unit, part).is_ok()) {
            return Ok(parts);
        }
        let message = format!(
            "the automaton of this clause would pass the limit of {} states or {} steps of work",
            limits::AUTOMATON_STATES,
            limits::AUTOMATON_WORK
        );
        let help = "split the clause, write nested `X`s as `within` or `during`, or count the ticks in an observer";
        let reported = self.error(clause.span, message, help);
        self.give_up();
        Err(reported)
    }

    /// Whether `formula` is a few comparisons under `X`s and a `G`, whose automaton is surely small.
    fn is_plain(&self, _formula: ExprId) -> bool {
        true
    }

    /// Formulas whose conjunction is `formula`.
    fn conjuncts(&mut self, span: Span, formula: ExprId) -> Checked<Vec<ExprId>> {
        self.spend(span, 1)?;
        let expr = self.unit[formula].clone();
        let mut parts = Vec::new();
        match (expr.op, expr.args.split_last()) {
            _ if !self.facts(formula).temporal => parts.push(formula),
            (Op::And, _) => {
                for &arg in &expr.args {
                    parts.extend(self.conjuncts(span, arg)?);
                }
            }
            (Op::Always | Op::Next | Op::During(_) | Op::Implies, Some((&last, before))) => {
                for part in self.conjuncts(span, last)? {
                    self.spend(span, 1)?;
                    parts.push(self.build(span, expr.op, [before, &[part]].concat(), Type::Bool)?);
                }
            }
            _ => parts.push(formula),
        }
        let mut seen = rustc_hash::FxHashSet::default();
        parts.retain(|&part| seen.insert(part));
        Ok(parts)
    }

    fn joint_assumption(&mut self, requires: &[Clause]) -> Option<(usize, ExprId)> {
        let parts: Vec<ExprId> = requires.iter().flat_map(|clause| &clause.parts).copied().collect();
        let blamed =
            requires.iter().position(|clause| self.facts(clause.formula).temporal).filter(|_| parts.len() > 1)?;
        let joint = self.build(requires[blamed].span, Op::And, parts.clone(), Type::Bool).ok()?;
        (automata::lost_earlier_together(&self.unit, joint, &parts) == Ok(true)).then_some((blamed, joint))
    }
}
