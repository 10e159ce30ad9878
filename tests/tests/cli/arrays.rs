//! Large arrays, as the reports and the exports show them.

use kairos_tests::{BACKENDS, sandbox};

/// It is no case, since cvc5 has no answer on the product of a table's entry and a variable.
#[test]
fn an_interpolated_table_is_proved() {
    for backend in BACKENDS {
        sandbox!().verify(include_str!("lookup_table.kairos"), backend).exits(0);
    }
}

#[test]
fn obligations_do_not_grow_with_an_array() {
    let sandbox = sandbox!();
    let source = include_str!("../../cases/arrays/large_log.kairos");
    for dialect in ["smt2", "whyml"] {
        let [short, long] = ["1000", "4000"].map(|length| {
            sandbox.write("log.kairos", &source.replace("4096", length));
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
