//! Every example is proved by each backend, from its own invariants and from none.

use kairos_lang::core::{IntType, Node};
use kairos_tests::{Run, repository, sandbox};

use crate::example::{self, Example};

/// Generous, since the tests share the machine. Speed is the benchmark's business.
const PATIENCE: [&str; 2] = ["--timeout", "600"];

#[track_caller]
fn assert_proved(example: &Example, flags: &[&str]) {
    let report = example.verify(&[flags, &PATIENCE].concat()).exits(0).json();
    assert_eq!(report["nodes"].as_array().unwrap().len(), example.compile().unwrap().nodes.len());
    let warnings = report["diagnostics"].as_array().unwrap().iter().filter(|note| note["level"] == "warning");
    assert_eq!(warnings.count(), 0, "{:#}", report["diagnostics"]);
}

macro_rules! examples {
    ($($module:ident: $name:literal,)*) => {
        $(mod $module {
            use super::{Example, assert_proved};

            #[test]
            fn why3_proves_it_from_its_invariants() {
                assert_proved(&Example::load($name), &["--backend", "why3", "--no-infer"]);
            }

            #[test]
            fn smt_proves_it_from_its_invariants() {
                assert_proved(&Example::load($name), &["--backend", "smt", "--no-infer"]);
            }

            #[test]
            fn why3_proves_it_without_them() {
                assert_proved(&Example::load($name).without_invariants(), &["--backend", "why3"]);
            }

            #[test]
            fn smt_proves_it_without_them() {
                assert_proved(&Example::load($name).without_invariants(), &["--backend", "smt"]);
            }
        })*

        #[test]
        fn no_example_is_left_out() {
            assert_eq!(example::names(), [$($name),*]);
        }
    };
}

examples! {
    battery: "battery",
    infusion_pump: "infusion-pump",
    interlocking: "interlocking",
    moving_average: "moving-average",
    pca_pump: "pca-pump",
    pi_controller: "pi-controller",
}

#[test]
fn both_pumps_are_proved_over_unbounded_integers_too() {
    let unbounded =
        |text: &str| IntType::ALL.iter().fold(text.to_owned(), |text, ty| text.replace(&ty.to_string(), "int"));
    for pump in ["infusion-pump", "pca-pump"] {
        assert_proved(&Example::load(pump).edited(unbounded), &["--backend", "smt", "--no-infer"]);
    }
}

#[test]
fn the_large_pump_is_large() {
    let unit = Example::load("pca-pump").compile().unwrap();
    let Node { states, ensures, observers, .. } = &unit.nodes[0];
    let transitions: usize = states.iter().map(|state| state.transitions.len()).sum();
    assert_eq!((states.len(), transitions, ensures.len(), observers.len()), (9, 46, 27, 7));
}

#[test]
fn cargo_finds_the_same_nodes_in_the_crates() {
    let names = example::names();
    let sandbox = sandbox!();
    let mut list = sandbox.command(&["list"]);
    list.current_dir(repository()).args(names.iter().flat_map(|name| ["-p", name]));
    let listed = Run::of(&mut list).exits(0).stdout;
    for node in names.iter().flat_map(|name| Example::load(name).compile().unwrap().nodes) {
        let place = format!(":{}", node.name.span.line);
        assert!(listed.lines().any(|line| line.contains(&node.name.text) && line.contains(&place)), "{listed}");
    }
}
