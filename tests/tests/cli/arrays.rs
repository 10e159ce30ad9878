//! Large arrays, as the reports and the exports show them.

use kairos_tests::{BACKENDS, sandbox};

/// These are no cases, since cvc5 is slow on them or has no answer.
#[test]
fn z3_proves_tables_facts_about_every_cell_and_loops_with_inferred_bounds() {
    let sources = [
        include_str!("nodes/lookup_table.kairos"),
        include_str!("nodes/invariant_about_every_cell.kairos"),
        include_str!("nodes/lemma_about_every_cell.kairos"),
        include_str!("nodes/bound_follows_from_an_inferred_invariant.kairos"),
    ];
    for source in sources {
        for backend in BACKENDS {
            sandbox!().verify(source, backend).exits(0);
        }
    }
}

#[test]
fn obligations_do_not_grow_with_an_array() {
    let sandbox = sandbox!();
    let source = include_str!("../../cases/decide/large_log.kairos");
    for dialect in ["smt2", "whyml"] {
        let [short, long] = ["1000", "4000"].map(|length| {
            sandbox.write("log.kairos", source.replace("4096", length));
            sandbox.run(&["emit", dialect, "log.kairos"]).exits(0).stdout.len()
        });
        assert!(long < short + short / 10 && long < 20_000, "{dialect}: {short} and {long} bytes");
    }
}

#[test]
fn an_inferred_invariant_names_a_cell() {
    let source = include_str!("../../cases/arrays/frame_parser.kairos");
    let run = sandbox!().verify(source, &["--backend", "smt", "--show-invariants"]).exits(0);
    assert!(run.stdout.contains("frame[0] == 126;"), "{run}");
}
