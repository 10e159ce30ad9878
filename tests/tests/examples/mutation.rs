//! Holds the verifier's verdicts on mutants of the examples against random simulation.
//!
//! Only a broken contract or a fault refutes a mutant: a broken invariant does not. A seeded sample runs by
//! default. `KAIROS_TEST_SCALE=100` takes them all, `KAIROS_TEST_SEED` picks other samples and runs, and
//! `--nocapture` prints the counts and every mutant that is not refuted.

use std::collections::BTreeMap;

use fastrand::Rng;
use kairos_tests::{CONTRADICTION, scaled, seed};

use crate::example::{self, Example};
use crate::mutants::{self, Mutant};
use crate::simulation::{Behaviour, Recording};

/// Of each example, at scale 1.
const SAMPLE: usize = 4;
/// Of each node that has a surviving mutant, at scale 1.
const RUNS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    Refuted,
    Proved(Behaviour),
    Undecided(Behaviour),
}

/// The worst verdict on anything but an invariant. A shallow search without inference settles most mutants.
fn verdict(mutant: &Example, node: &str) -> &'static str {
    let attempt = |flags: &[&str]| {
        let run = mutant.verify(&[&["--backend", "smt", "--node", node], flags].concat());
        assert!(!run.stdout.contains(CONTRADICTION), "{run}");
        let report = run.json();
        let checks =
            report["nodes"].as_array().into_iter().flatten().flat_map(|node| node["checks"].as_array().unwrap());
        let reached =
            |verdict: &&str| checks.clone().any(|check| check["kind"] != "invariant" && check["verdict"] == *verdict);
        ["refuted", "undecided", "proved"].into_iter().find(reached).unwrap_or_else(|| panic!("{run}"))
    };
    match attempt(&["--no-infer", "--depth", "6", "--timeout", "3"]) {
        "undecided" => attempt(&["--timeout", "120"]),
        settled => settled,
    }
}

fn fates(name: &str) -> Vec<Fate> {
    let (original, rng) = (Example::load(name), &mut Rng::with_seed(seed()));
    let bare = original.clone().without_invariants();
    let unit = bare.compile().unwrap();
    let mut recordings = BTreeMap::new();
    let mut mutants = mutants::all(&bare, &unit);
    let available = mutants.len();
    rng.shuffle(&mut mutants);
    mutants.truncate(scaled(SAMPLE));
    let fate = |mutant: Mutant| {
        let mutated = mutant.applied_to(&bare).compile().unwrap_or_else(|failure| panic!("{mutant}: {failure:#?}"));
        let record = || Recording::new(&unit, mutant.node, scaled(RUNS).min(3 * RUNS), rng);
        let behaviour = || recordings.entry(mutant.node).or_insert_with(record).replay(&mutated);
        let fate = match verdict(&mutant.applied_to(&original), &unit[mutant.node].name.text) {
            "refuted" => return Fate::Refuted,
            "proved" => Fate::Proved(behaviour()),
            _ => Fate::Undecided(behaviour()),
        };
        println!("{name}: {mutant}: {fate:?}");
        assert_ne!(fate, Fate::Proved(Behaviour::Wrong), "a false proof of {name}: {mutant}");
        fate
    };
    let fates: Vec<Fate> = mutants.into_iter().map(fate).collect();
    let mut counts = BTreeMap::new();
    fates.iter().for_each(|&fate| *counts.entry(fate).or_insert(0) += 1);
    println!("{name}: {} of {available} mutants: {counts:?}", fates.len());
    fates
}

#[test]
fn each_mutant_is_refuted_or_is_proved_and_survives_simulation() {
    let all: Vec<Fate> = example::names().iter().flat_map(|name| fates(name)).collect();
    let count = |wanted: fn(&Fate) -> bool| all.iter().copied().filter(wanted).count();
    assert!(count(|fate| *fate == Fate::Refuted) > all.len() / 2, "the contracts miss most mutants");
    assert!(count(|fate| matches!(fate, Fate::Undecided(_))) <= 1 + all.len() / 50, "too many are undecided");
}

#[test]
fn simulation_tells_a_wrong_node_from_a_different_one_and_from_the_same() {
    let original = Example::load("battery").without_invariants();
    let unit = original.compile().unwrap();
    let recording = Recording::new(&unit, unit.node_ids().last().unwrap(), 20, &mut Rng::with_seed(1));
    for (old, new, behaviour) in [
        ("connect, waited := true, 0;", "waited, connect := 0, true;", Behaviour::Same),
        ("RAMP_STEP: u16 = 25", "RAMP_STEP: u16 = 20", Behaviour::Different),
        ("cells.hot, cells.tripped;", "cells.hot, false;", Behaviour::Wrong),
    ] {
        let mutant = original.clone().edited(|text| text.replace(old, new));
        assert_eq!(recording.replay(&mutant.compile().unwrap()), behaviour, "{new}");
    }
}
