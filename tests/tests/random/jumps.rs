//! Jumps over a repeated block of inputs end where stepping ends.

use fastrand::Rng;
use kairos_lang::core::{NodeId, Unit};
use kairos_lang::interpreter::{Breach, Effort, Ending, Machine, Repeated};

use crate::{Findings, Trace};

const TIMES: u128 = 300;

pub fn compare_on_trace(trace: &Trace, rng: &mut Rng, findings: &mut Findings) {
    let unit = &trace.case.unit;
    let node = unit.nodes.iter().position(|node| node.name.text == trace.node.name).unwrap();
    if let Err(what) = compare(unit, NodeId::new(node), &trace.inputs, rng, findings) {
        findings.complain(trace.case, trace.node, what);
    }
}

/// The other random programs seldom count for long before something happens.
pub fn compare_on_counters(seed: u64, findings: &mut Findings) {
    let mut rng = Rng::with_seed(seed);
    let source = counters(&mut rng);
    let unit = kairos_lang::compile_source("counters.kairos".as_ref(), source.as_bytes())
        .unwrap_or_else(|failure| panic!("{:#?}\n{source}", failure.errors));
    for _ in 0..4 {
        let inputs: Vec<Vec<i128>> = (0..8).map(|_| vec![rng.i128(-2..=3)]).collect();
        if let Err(what) = compare(&unit, NodeId(0), &inputs, &mut rng, findings) {
            findings.report(format!("seed {seed}, counters.kairos: {what}\n{source}"));
        }
    }
}

/// A node whose variables count at their own pace, until a comparison with a threshold changes something.
fn counters(rng: &mut Rng) -> String {
    let var = |rng: &mut Rng| ["a", "b", "c"][rng.usize(..3)];
    let value = |rng: &mut Rng| {
        let (var, other, number) = (var(rng), var(rng), rng.i32(2..60));
        match rng.u8(..12) {
            0 => format!("{var} / {number}"),
            1 => format!("{var} % {number}"),
            2 => format!("({var} - {number}).abs()"),
            3 => format!("{var}.min({other} + {number})"),
            4 => format!("{var}.clamp(-{number}, {number})"),
            5 => format!("{var}.wrapping_mul({other} - {number})"),
            6 => format!("{var}.wrapping_mul({number}_000_000 / 2)"),
            7 => format!("{var} - {other}"),
            _ => var.to_owned(),
        }
    };
    let condition = |rng: &mut Rng| {
        let relation = ["==", "==", "!=", "<", "<=", ">", ">="][rng.usize(..7)];
        format!("{} {relation} {}", value(rng), rng.i32(-20..120))
    };
    let event = |rng: &mut Rng| {
        let (condition, target) = (condition(rng), var(rng));
        let value = [format!("{target} + 1"), "0".to_owned(), value(rng)];
        format!("if {condition} then {target}, events := {}, events + 1; end;", value[rng.usize(..3)])
    };
    let events: Vec<String> = (0..rng.usize(1..4)).map(|_| event(rng)).collect();
    format!(
        "node counters(x: i32) returns (a: i32, b: i32, c: i32, events: i32)
         contracts requires: G within({}, x <= 1); ensures: X X G within({}, {} or pre_k(a, 2) > a);
         states Run(init); transitions Run: to Run {{ a, b := a + 1, b + x; {} }} end",
        rng.u32(1..400),
        rng.u32(1..400),
        condition(rng),
        events.join(" "),
    )
}

/// Takes the first of the `inputs` one by one, and repeats the next few.
fn compare(
    unit: &Unit,
    node: NodeId,
    inputs: &[Vec<i128>],
    rng: &mut Rng,
    findings: &mut Findings,
) -> Result<(), String> {
    let mut jumped = Machine::new(unit, node).unwrap();
    let (prefix, rest) = inputs.split_at(rng.usize(..4));
    let block = &rest[..rng.usize(1..4)];
    prefix.iter().for_each(|inputs| drop(jumped.step(inputs)));
    let heeds_assumptions = rng.bool();
    let tolerated = |breach: &Breach| !(heeds_assumptions && matches!(breach, Breach::Requires(_)));

    let mut stepped = jumped.clone();
    let expected = step_through(&mut stepped, block, &tolerated);
    let effort = Effort { steps: expected.ticks as u64 / 2, ..Effort::UNBOUNDED };
    let has_jumped = expected.ticks > 0 && jumped.clone().repeat(block, TIMES, &tolerated, effort) == expected;
    findings.count("repeated blocks", 1);
    findings.count("repeated blocks that were jumped", has_jumped.into());

    let found = jumped.repeat(block, TIMES, &tolerated, Effort::UNBOUNDED);
    if found == expected && jumped.cells() == stepped.cells() {
        return Ok(());
    }
    Err(format!("jumps give {found:?}, and steps {expected:?} or other cells, for {block:?} after {prefix:?}"))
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
