//! The compiled code, the interpreter and the model give the same ticks.

use fastrand::Rng;
use kairos_lang::core::{NodeId, SiteKind};
use kairos_lang::interpreter::{Breach, Machine, Stop};
use kairos_runtime::FaultKind;

use crate::compiled::Compiled;
use crate::generate::value;
use crate::model::evaluate::Fault;
use crate::model::tick::Snapshot;
use crate::program::Node;
use crate::{Case, Findings, Trace};

/// Runs of each node: within its ranges, then with more and more values from anywhere in the types.
pub fn random_traces(case: &Case) -> Vec<Trace<'_>> {
    let mut rng = Rng::with_seed(case.seed);
    let mut traces = Vec::new();
    for (node, wildness) in
        case.program.nodes.iter().flat_map(|node| [0, 0, 0, 5, 20, 90].map(|percent| (node, percent)))
    {
        let mut cell = |(scalar, &(low, high)): (_, &(i128, i128))| {
            if rng.u8(..100) < wildness { value(&mut rng, scalar) } else { rng.i128(low..=high) }
        };
        let inputs = (0..30).map(|_| node.cell_types().zip(&node.ranges).map(&mut cell).collect()).collect();
        traces.push(Trace { case, node, inputs });
    }
    traces
}

pub fn compare(compiled: &Compiled, traces: &[Trace], findings: &mut Findings) {
    for (trace, compiled) in traces.iter().zip(compiled.run(traces)) {
        let (interpreted, modelled) = (interpreted(trace), modelled(trace.node, &trace.inputs));
        // A fault undoes a tick for the node but not for its monitor, so from then on they watch other traces.
        let watched = compiled.iter().position(|tick| tick.starts_with("Err")).unwrap_or(usize::MAX);
        let differs = |&tick: &usize| {
            let [compiled, interpreted, modelled] = [&compiled, &interpreted, &modelled]
                .map(|ticks| if tick <= watched { &ticks[tick] } else { ticks[tick].rsplit_once(' ').unwrap().0 });
            compiled != interpreted || compiled != modelled
        };
        if let Some(tick) = (0..interpreted.len()).find(differs) {
            let [compiled, interpreted, modelled] = [&compiled, &interpreted, &modelled].map(|ticks| &ticks[tick]);
            let inputs = &trace.inputs[..=tick];
            let what =
                format!("after {inputs:?}\n  compiled: {compiled}\n  interpreted: {interpreted}\n  model: {modelled}");
            findings.complain(trace.case, trace.node, what);
        }
        findings.count("ticks compared", interpreted.len());
        let unkept = interpreted.iter().filter(|tick| tick.ends_with("false"));
        findings.count("ticks compared after a broken `requires`", unkept.count());
        findings.count("ticks compared that fault", interpreted.iter().filter(|tick| tick.starts_with("Err")).count());
    }
}

/// A tick's outputs or its fault, the state after it, and whether the `requires` have been kept so far.
pub fn report(result: Result<Vec<i128>, Fault>, state: usize, kept: bool) -> String {
    format!("{:?} S{state} {kept}", result.map_err(|Fault(kind, line)| (kind, line)))
}

fn modelled(node: &Node, inputs: &[Vec<i128>]) -> Vec<String> {
    let (mut snapshot, mut kept) = (Snapshot::new(node), true);
    let tick = |inputs: &Vec<i128>| {
        let tick = snapshot.tick(node, inputs);
        kept &= tick.unmet.is_empty();
        let outputs = tick.result.map(|(next, store)| {
            snapshot = next;
            node.outputs(&store)
        });
        report(outputs, snapshot.state, kept)
    };
    inputs.iter().map(tick).collect()
}

/// Stops early if a formula outgrows the interpreter's 128 bits, which running code never notices.
fn interpreted(trace: &Trace) -> Vec<String> {
    let unit = &trace.case.unit;
    let node = unit.nodes.iter().position(|node| node.name.text == trace.node.name).unwrap();
    let (mut machine, mut kept) = (Machine::new(unit, NodeId::new(node)).unwrap(), true);
    let tick = |inputs: &Vec<i128>| {
        let tick = machine.step(inputs);
        kept &= !tick.breaches.iter().any(|breach| matches!(breach, Breach::Requires(_)));
        let result = match tick.stop {
            None => Ok(machine.outputs().to_vec()),
            Some(Stop::Fault(site)) => Err(Fault(fault_kind(unit[site].kind), unit[site].span.line)),
            Some(Stop::TooLarge) => return None,
            Some(Stop::Endless(_)) => panic!("every generated loop ends"),
        };
        Some(report(result, machine.state(), kept))
    };
    trace.inputs.iter().map_while(tick).collect()
}

fn fault_kind(site: SiteKind) -> FaultKind {
    match site {
        SiteKind::DivisionByZero => FaultKind::DivisionByZero,
        SiteKind::Overflow | SiteKind::IntOverflow => FaultKind::Overflow,
        SiteKind::LossyCast => FaultKind::LossyCast,
        SiteKind::IndexOutOfBounds => FaultKind::IndexOutOfBounds,
        SiteKind::CrossedBounds => FaultKind::CrossedBounds,
        _ => panic!("{site:?} is no fault"),
    }
}
