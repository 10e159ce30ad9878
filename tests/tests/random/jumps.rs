//! Jumps over a repeated block of inputs end where stepping ends.

use fastrand::Rng;
use kairos_lang::core::NodeId;
use kairos_lang::interpreter::{Breach, Effort, Ending, Machine, Repeated};

use crate::{Findings, Trace};

const TIMES: u128 = 300;

/// Takes the first ticks of `trace` one by one, and repeats the next few.
pub fn compare(trace: &Trace, rng: &mut Rng, findings: &mut Findings) {
    let unit = &trace.case.unit;
    let node = unit.nodes.iter().position(|node| node.name.text == trace.node.name).unwrap();
    let mut jumped = Machine::new(unit, NodeId::new(node)).unwrap();
    let (prefix, rest) = trace.inputs.split_at(rng.usize(..4));
    let block = &rest[..rng.usize(1..4)];
    prefix.iter().for_each(|inputs| drop(jumped.step(inputs)));
    let heeds_assumptions = rng.bool();
    let tolerated = |breach: &Breach| !(heeds_assumptions && matches!(breach, Breach::Requires(_)));

    let mut stepped = jumped.clone();
    let expected = step_through(&mut stepped, block, &tolerated);
    let mut hurried = jumped.clone();
    let found = jumped.repeat(block, TIMES, &tolerated, Effort::UNBOUNDED);
    if found != expected || jumped.cells() != stepped.cells() {
        let what =
            format!("after {prefix:?}, jumps over {block:?} give {found:?}, and steps {expected:?} or other cells");
        findings.complain(trace.case, trace.node, what);
    }
    let effort = Effort { steps: expected.ticks as u64 / 2, ..Effort::UNBOUNDED };
    let has_jumped = expected.ticks > 0 && hurried.repeat(block, TIMES, &tolerated, effort) == expected;
    findings.count("repeated blocks", 1);
    findings.count("repeated blocks that were jumped", has_jumped.into());
}

fn step_through(machine: &mut Machine, block: &[Vec<i128>], tolerated: &dyn Fn(&Breach) -> bool) -> Repeated {
    let length = TIMES * block.len() as u128;
    for (ticks, inputs) in (0..length).zip(block.iter().cycle()) {
        let before = machine.clone();
        let tick = machine.step(inputs);
        if tick.stop.is_some() || !tick.breaches.iter().all(tolerated) {
            *machine = before;
            return Repeated { ticks, ending: Ending::BeforeBreach };
        }
    }
    Repeated { ticks: length, ending: Ending::Finished }
}
