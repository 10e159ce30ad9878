//! Random programs with long timers.

use fastrand::Rng;

use crate::compiled::Compiled;
use crate::generate::Purpose;
use crate::{Case, Findings, Trace, agreement, batches, verdicts};

/// Runs whose inputs hold still for about as long as a deadline.
fn steady_traces(case: &Case) -> Vec<Trace<'_>> {
    let mut rng = Rng::with_seed(case.seed);
    let mut traces = Vec::new();
    for node in case.program.nodes.iter().flat_map(|node| [node; 10]) {
        let mut spell = |_| {
            let letter: Vec<i128> = node.ranges.iter().map(|&(low, high)| rng.i128(low..=high)).collect();
            vec![letter; if rng.bool() { rng.usize(1..4) } else { rng.usize(30..40) }]
        };
        traces.push(Trace { case, node, inputs: (0..8).flat_map(&mut spell).collect() });
    }
    traces
}

#[test]
fn monitors_the_interpreter_and_the_model_break_a_deadline_on_one_tick() {
    let mut findings = Findings::default();
    for cases in batches(12, Purpose::Timers) {
        let traces: Vec<Trace> = cases.iter().flat_map(steady_traces).collect();
        agreement::compare(&Compiled::new("timers", &cases), &traces, &mut findings);
    }
    findings.conclude(&["ticks compared", "ticks compared after a broken `requires`"]);
}

#[test]
fn long_timers_get_true_verdicts() {
    let mut findings = Findings::default();
    for case in batches(2, Purpose::Timers).flatten() {
        verdicts::judge(&case, &verdicts::reports(&case), &mut findings);
    }
    findings.conclude(&["true clauses proved"]);
}
