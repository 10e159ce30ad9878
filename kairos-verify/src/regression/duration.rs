//! A rough guess at how long an emitted test runs without optimisation.

use kairos_lang::core::{Node, Stmt, Unit};

use super::judge::Judge;

/// The seconds beyond which a test is ignored.
pub const PATIENCE: u128 = 60;

// Nanoseconds for the parts of one tick.
const TICK: usize = 30;
const OPERATION: usize = 3;
/// The statements that judge a tick are measured by their length.
const JUDGING_BYTES_PER_NANOSECOND: usize = 16;
/// For each cell of the node, each time that its `Debug` text is read.
const PEEK: usize = 2000;

pub fn seconds(unit: &Unit, node: &Node, judge: &Judge, ticks: u128) -> u128 {
    let statements = judge.each_tick.concat();
    let peeks = statements.matches("peek(&node").count();
    let judging = statements.len() / JUDGING_BYTES_PER_NANOSECOND + peeks * PEEK * cells(unit, node);
    ticks.saturating_mul((TICK + OPERATION * operations(unit, node) + judging) as u128) / 1_000_000_000
}

/// How long to wait for a test that should take so many `seconds`, before a tick is taken not to end.
pub fn time_limit(seconds: u128) -> u64 {
    u32::try_from(seconds).map_or(u32::MAX.into(), |seconds| 10 + 20 * u64::from(seconds))
}

/// Those of its largest state, and of its instances.
fn operations(unit: &Unit, node: &Node) -> usize {
    let own = node.states.iter().map(|state| {
        let mut roots = Vec::new();
        for transition in &state.transitions {
            roots.extend(transition.guard.as_ref().map(|guard| guard.0));
            Stmt::walk(&transition.body, &mut |stmt| roots.extend(stmt.exprs()));
        }
        unit.reachable(roots).len()
    });
    let inner: usize = node.instances.iter().map(|instance| operations(unit, &unit[instance.node])).sum();
    own.max().unwrap_or(0) + inner
}

fn cells(unit: &Unit, node: &Node) -> usize {
    let inner: usize = node.instances.iter().map(|instance| cells(unit, &unit[instance.node])).sum();
    node.vars().map(|var| unit[var].ty.cells()).sum::<usize>() + inner
}
