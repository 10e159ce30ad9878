//! How far a formula reads from the tick on which it is judged.

use kairos_lang::core::{ExprId, Op, Unit};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Default)]
pub struct Extent {
    /// It has a meaning only once so many ticks have run.
    pub past: u32,
    /// How many later ticks it reads; `u32::MAX` if there is no bound.
    pub future: u32,
    pub is_temporal: bool,
    /// Whether it can take for ever to show that it holds, as with `G f`.
    pub is_slow_to_hold: bool,
    /// Whether it can take for ever to show that it fails, as with `not G f`.
    pub is_slow_to_fail: bool,
}

/// The extent of `formulas` and of each of their parts.
pub fn extents(unit: &Unit, formulas: &[ExprId]) -> FxHashMap<ExprId, Extent> {
    let mut extents: FxHashMap<ExprId, Extent> = FxHashMap::default();
    for id in unit.reachable(formulas.iter().copied()) {
        let expr = &unit[id];
        let mut extent = Extent { is_temporal: expr.op.is_temporal(), ..Extent::default() };
        for (at, operand) in expr.args.iter().map(|arg| extents[arg]).enumerate() {
            let is_negated = matches!((expr.op, at), (Op::Not | Op::Implies, 0));
            extent.past = extent.past.max(operand.past);
            extent.future = extent.future.max(operand.future);
            extent.is_temporal |= operand.is_temporal;
            extent.is_slow_to_hold |= if is_negated { operand.is_slow_to_fail } else { operand.is_slow_to_hold };
            extent.is_slow_to_fail |= if is_negated { operand.is_slow_to_hold } else { operand.is_slow_to_fail };
        }
        match expr.op {
            Op::Read { back, .. } => extent.past = back,
            Op::Next => (extent.past, extent.future) = (extent.past.saturating_sub(1), extent.future.saturating_add(1)),
            Op::Within(ticks) | Op::During(ticks) => extent.future = extent.future.saturating_add(ticks),
            Op::Always | Op::WeakUntil | Op::Release => (extent.future, extent.is_slow_to_hold) = (u32::MAX, true),
            _ => {}
        }
        extents.insert(id, extent);
    }
    extents
}
