//! Whatever a solver or Why3 prints can be read, and no goal counts as valid unless the text says so.
#![no_main]

use kairos_verify::fuzzing::{Answer, lemmas_are_formulas, read_answers, read_run, read_values};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    assert!(read_values(&text).unwrap_or_default().len() <= text.matches('(').count());
    assert!(read_run(&text, 2).is_none_or(|(_, ticks)| ticks.iter().all(|inputs| inputs.len() == 2)));
    assert!(lemmas_are_formulas(&text));
    let valid = read_answers(&text).unwrap_or_default().iter().filter(|goal| goal.1 == Answer::Valid).count();
    assert!(valid <= text.matches("\"Valid\"").count() || text.contains("\\u"));
});
