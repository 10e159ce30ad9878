//! On random runs the Lustre gives the interpreter's outputs, and fails the same checks on the same tick.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use kairos_lang::core::{Node, Op, SiteKind, Unit};
use kairos_lang::interpreter::{Breach, Machine, Stop, Tick};
use kairos_lang::limits::with_deep_stack;
use kairos_tests::{repository, sandbox};

use crate::parser::parse;
use crate::simulator::Simulator;

const RUNS: usize = 6;
const TICKS: usize = 40;
/// A node with an array of more cells is slow to simulate, and gets one run.
const LARGE_ARRAY: usize = 1000;

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).filter(|path| !path.ends_with("target"));
    let files = paths.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "kairos")).collect()
}

/// Small values, the unit's own constants and their neighbours, and the ends of the sized types.
fn sample(unit: &Unit, node: &Node, random: &mut fastrand::Rng) -> Vec<i128> {
    let constants =
        unit.exprs.iter().filter_map(|expr| if let Op::Const(value) = expr.op { Some(value) } else { None });
    let constants: Vec<i128> = constants.chain([0]).collect();
    let types = node.inputs.iter().flat_map(|&var| vec![&unit[var].ty; unit[var].ty.cells()]);
    let cell = |ty| {
        let (least, greatest) = unit.cell_range(ty);
        let value = match random.u8(..8) {
            _ if greatest < 16 => random.i128(least..=greatest),
            0 => [least, greatest][random.usize(..2)].clamp(-1 << 32, 1 << 32),
            1..4 => constants[random.usize(..constants.len())] + random.i128(-1..=1),
            _ => random.i128(-9..=9),
        };
        value.clamp(least, greatest)
    };
    types.map(cell).collect()
}

/// Compares one tick that keeps the assumptions, and says whether the run can go on.
fn compare(unit: &Unit, node: &Node, machine: &Machine, tick: &Tick, lustre: &Simulator, outputs: &[i128]) -> bool {
    let failed: BTreeSet<&str> =
        lustre.node.properties.iter().map(String::as_str).filter(|property| lustre.values[property] == 0).collect();
    // The sites of a function are judged on arguments of their own, which are further inputs.
    let exact = lustre.node.inputs.len() == node.inputs.iter().map(|&var| unit[var].ty.cells()).sum::<usize>();
    match tick.stop {
        Some(Stop::Fault(site)) if exact && unit[site].kind != SiteKind::IntOverflow => {
            assert!(failed.iter().any(|name| name.starts_with("safety") || name.ends_with("checks")), "{tick:?}");
        }
        Some(_) => {}
        None => {
            assert_eq!(outputs, node.outputs.iter().flat_map(|&var| machine.value(var).to_vec()).collect::<Vec<_>>());
            let clauses = tick.breaches.iter().filter_map(|breach| match breach {
                Breach::Ensures(at) => Some(format!("ensures_{}", at + 1)),
                Breach::Invariant(at) => Some(format!("invariant_{}", at + 1)),
                _ => None,
            });
            let is_clause = |name: &&&str| name.starts_with("ensures_") || name.starts_with("invariant_");
            assert_eq!(
                clauses.collect::<BTreeSet<_>>(),
                failed.iter().filter(is_clause).map(ToString::to_string).collect()
            );
            assert!(!exact || failed.is_empty() == tick.breaches.is_empty(), "{failed:?} against {tick:?}");
        }
    }
    tick.stop.is_none() && tick.breaches.is_empty()
}

/// Gives the number of ticks on which the node failed a check.
fn check(path: &Path, unit: &Unit) -> usize {
    let (id, sandbox) = (unit.node_ids().last().unwrap(), sandbox!());
    let emitted = sandbox.run(&["emit", "lustre", "--node", &unit[id].name.text, path.to_str().unwrap()]);
    if emitted.stderr.contains("Lustre has no loops") {
        return 0;
    }
    let program = parse(&emitted.exits(0).stdout);
    let (mut random, mut failures) = (fastrand::Rng::with_seed(7), 0);
    let is_large = unit.vars.iter().any(|var| var.ty.cells() > LARGE_ARRAY);
    for _ in 0..if is_large { 1 } else { RUNS } {
        let (mut machine, mut lustre) = (Machine::new(unit, id).unwrap(), Simulator::new(&program, &program.main));
        let mut held = sample(unit, &unit[id], &mut random);
        for _ in 0..TICKS {
            // Most inputs keep their value, as the assumptions often ask.
            let fresh = sample(unit, &unit[id], &mut random);
            let inputs: Vec<i128> =
                held.iter().zip(fresh).map(|(&old, new)| if random.u8(..4) == 0 { new } else { old }).collect();
            let (mut next_machine, mut next_lustre) = (machine.clone(), lustre.clone());
            let tick = next_machine.step(&inputs);
            let mut padded = inputs.clone();
            padded.resize(lustre.node.inputs.len(), 0);
            let outputs = next_lustre.step(&padded);
            let assumed = lustre.node.assertions.iter().all(|name| next_lustre.values[name.as_str()] == 1);
            assert_eq!(assumed, !tick.breaches.iter().any(|breach| matches!(breach, Breach::Requires(_))));
            if !assumed {
                held = if lustre.values.is_empty() { inputs } else { held };
            } else if compare(unit, &unit[id], &next_machine, &tick, &next_lustre, &outputs) {
                (machine, lustre, held) = (next_machine, next_lustre, inputs);
            } else {
                failures += 1;
                break;
            }
        }
    }
    failures
}

#[test]
fn the_lustre_of_every_case_and_example_runs_like_the_interpreter() {
    let (mut nodes, mut failing) = (0, 0);
    for path in
        ["tests/cases", "tests/tests/lustre/nodes", "examples"].iter().flat_map(|it| sources(&repository().join(it)))
    {
        if let Some(unit) = kairos_lang::compile_file(&path).ok().filter(|unit| !unit.nodes.is_empty()) {
            println!("{}", path.display());
            nodes += 1;
            // A read of a large array is one long chain of `if`s, which the parser and the simulator recurse into.
            failing += usize::from(with_deep_stack(|| check(&path, &unit)) > 0);
        }
    }
    assert!(nodes >= 60 && failing >= 15, "{nodes} nodes, of which {failing} failed a check");
}
