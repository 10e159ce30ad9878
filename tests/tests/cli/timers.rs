//! Controllers with several deadlines of 30 s and an hour are proved with no invariant written. They are not among the
//! cases because cvc5 takes far longer over their inference.

use kairos_tests::sandbox;

const CONTROLLERS: [&str; 3] = [
    include_str!("controllers/compressor.kairos"),
    include_str!("controllers/slow_debounce.kairos"),
    include_str!("controllers/standby_generator.kairos"),
];

#[test]
fn long_timers_need_no_invariants() {
    for source in CONTROLLERS {
        for backend in ["smt", "why3"] {
            sandbox!().verify(source, &["--backend", backend, "--no-cache", "--timeout", "120"]).exits(0);
        }
    }
}
