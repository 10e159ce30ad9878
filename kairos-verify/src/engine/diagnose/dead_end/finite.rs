//! Rules dead ends out by visiting every state of the assumptions, where states and inputs are few.

use rustc_hash::FxHashSet;

use crate::engine::logic::{Circuit, Sort, Term, variables};
use crate::engine::model::{Role, System};

/// The operations that it may evaluate, which takes some milliseconds.
const WORK: usize = 3_000_000;
const MOST_INPUTS: i128 = 256;

/// Whether some inputs keep the assumptions in each state that they can reach. `false` if that is not known.
pub fn never_gets_stuck(system: &System) -> bool {
    let results: Vec<Term> =
        [system.all(Role::blocks)].into_iter().chain(system.registers.iter().map(|register| register.next)).collect();
    let inputs = system.inputs.iter();
    let read = read_inputs(system, &results[1..]);
    let ranges = inputs.clone().map(|&(input, range)| if read.contains(&input) { range } else { (0, 0) });
    let Some(choices) = all_values(ranges) else { return false };

    let parameters: Vec<Term> =
        system.registers.iter().map(|register| register.var).chain(inputs.map(|input| input.0)).collect();
    let mut tick = Circuit::new(&parameters, &results);
    let most_states = WORK / (tick.size() * choices.len()).max(1);
    let mut pending = vec![system.registers.iter().map(|register| register.initial).collect::<Vec<i128>>()];
    let mut seen: FxHashSet<Vec<i128>> = pending.iter().cloned().collect();
    while let Some(state) = pending.pop() {
        let mut goes_on = false;
        for inputs in &choices {
            if !tick.run(&[&state[..], inputs].concat()) || seen.len() > most_states {
                return false;
            }
            if tick.result(0) != 0 {
                goes_on = true;
                let next: Vec<i128> = tick.results().skip(1).collect();
                pending.extend(seen.insert(next.clone()).then_some(next));
            }
        }
        if !goes_on {
            return false;
        }
    }
    true
}

/// The inputs that the assumptions or the `updates` read, beyond the ranges of their types, which 0 keeps.
fn read_inputs(system: &System, updates: &[Term]) -> Vec<Term> {
    let typed = Term::all(
        system.inputs.iter().filter(|input| input.0.sort() == Sort::Int).map(|&(input, range)| input.between(range)),
    );
    let assumptions = system.events.iter().filter(|event| event.role.blocks() && event.term != typed);
    variables(&assumptions.map(|event| event.term).chain(updates.iter().copied()).collect::<Vec<_>>())
}

/// Every row with a value from each range, unless there are too many.
fn all_values(mut ranges: impl Iterator<Item = (i128, i128)>) -> Option<Vec<Vec<i128>>> {
    ranges.try_fold(vec![Vec::new()], |rows: Vec<Vec<i128>>, (least, greatest)| {
        let longer = rows.iter().flat_map(|row| (least..=greatest).map(move |value| [&row[..], &[value]].concat()));
        ((greatest - least + 1) * rows.len() as i128 <= MOST_INPUTS).then(|| longer.collect())
    })
}
