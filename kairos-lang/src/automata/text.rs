//! Shows a guard in the node language, and what a step does to the timers.

use std::mem::discriminant;

use super::{Automaton, Guard, Update};
use crate::core::{Op, Unit};

/// Shared guards can be exponentially long as text, so the text stops at about this many bytes.
const LONGEST: usize = 600;

impl Automaton {
    /// The guard with this index, in the user's own words.
    pub fn guard_text(&self, unit: &Unit, guard: usize) -> String {
        let mut text = String::new();
        self.write_guard(unit, guard, None, &mut text);
        if text.len() > LONGEST {
            let end = (0..=LONGEST).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
            text.replace_range(end.., " ...");
        }
        text
    }

    /// What the effect with this index does to each timer that it does not stop, such as `timer 1 += 1`.
    pub fn effect_text(&self, effect: usize) -> Vec<String> {
        let text = |&(timer, update): &(usize, Update)| match update {
            Update::Stop => format!("timer {} := 0", timer + 1),
            Update::Start => format!("timer {} := 1", timer + 1),
            Update::Continue(from) if from == timer => format!("timer {} += 1", timer + 1),
            Update::Continue(from) => format!("timer {} := timer {} + 1", timer + 1, from + 1),
        };
        self.effects[effect].running().iter().map(text).collect()
    }

    /// That `timer` stands in this `relation` to its limit.
    pub fn timer_text(&self, timer: usize, relation: &str) -> String {
        format!("timer {} {relation} {}", timer + 1, self.timers[timer].limit)
    }

    fn write_guard(&self, unit: &Unit, at: usize, outer: Option<&Guard>, text: &mut String) {
        if text.len() > LONGEST {
            return;
        }
        let guard = &self.guards[at];
        match (guard, outer) {
            (Guard::True, _) => *text += "true",
            (Guard::Holds(expr), None) => *text += &unit.expr_text(*expr),
            (Guard::Holds(expr), Some(outer)) => {
                let is_comparison = matches!(unit[*expr].op, Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge);
                let is_named = unit.labels.binary_search_by_key(expr, |label| label.0).is_ok();
                *text += &match (outer, unit[*expr].op) {
                    // `not x > 0` is right, but reads badly.
                    (Guard::Not(_), _) if is_comparison && !is_named => format!("({})", unit.expr_text(*expr)),
                    (Guard::And(_), Op::And) | (Guard::Or(_), Op::Or) => unit.expr_text(*expr),
                    _ => unit.operand_text(*expr),
                };
            }
            (Guard::Expired(timer), _) => *text += &self.timer_text(*timer, "=="),
            (Guard::Not(operand), _) => {
                if let Guard::Expired(timer) = self.guards[*operand] {
                    *text += &self.timer_text(timer, "<");
                } else {
                    *text += "not ";
                    self.write_guard(unit, *operand, Some(guard), text);
                }
            }
            (Guard::And(operands) | Guard::Or(operands), _) => {
                let word = if matches!(guard, Guard::And(_)) { " and " } else { " or " };
                let bracketed = outer.is_some_and(|outer| discriminant(outer) != discriminant(guard));
                *text += if bracketed { "(" } else { "" };
                for (position, &operand) in operands.iter().enumerate() {
                    *text += if position == 0 { "" } else { word };
                    self.write_guard(unit, operand, Some(guard), text);
                }
                *text += if bracketed { ")" } else { "" };
            }
        }
    }
}
