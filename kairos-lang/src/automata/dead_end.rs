//! Looks for a state, and values of the timers in it, from which every tick goes bad.
//!
//! A machine with no such dead end goes bad on the very tick on which its formula is lost: from wherever else
//! it is, a run can go on for ever.

use super::budget::Budget;
use super::machine::Machine;
use super::timers::Timers;
use super::zone::Zones;
use super::{Branch, Condition, Decision, Target, TooLarge, Update};

/// `false` is certain. `true` may be a dead end that no run reaches, since zones are an over-approximation.
pub fn may_have_dead_end(machine: &Machine, timers: &Timers, budget: &Budget) -> Result<bool, TooLarge> {
    let Timers { timers, effects, .. } = timers;
    let work_on_zone = 1 + timers.len().pow(2) / 8;
    let mut zones = Zones::new(timers, machine.states.len());
    while let Some((state, zone)) = zones.next_grown() {
        let mut pending = vec![(machine.states[state], zone)];
        while let Some((decision, zone)) = pending.pop() {
            budget.spend(work_on_zone)?;
            if decision == Decision::BAD {
                return Ok(true);
            }
            // Timers are tested before atoms, so what is left below them is the choice of the inputs.
            if let Decision::Branch(at) = decision
                && let Branch { condition: Condition::Expired(timer), then, otherwise } = machine.branches[at]
            {
                let limit = timers[timer].limit;
                pending.extend(zone.clone().expired(timer, limit).map(|zone| (then, zone)));
                pending.extend(zone.unexpired(timer, limit).map(|zone| (otherwise, zone)));
                continue;
            }
            for step in machine.moves(decision, budget)? {
                let Target::State(next) = step.target else { continue };
                budget.spend(work_on_zone)?;
                let updates: Vec<Update> = effects[step.effect].updates(timers.len()).collect();
                if let Some(zone) = zone.clone().after(timers, &updates) {
                    zones.reach(next, zone);
                }
            }
        }
    }
    Ok(false)
}
