//! A serialized core is refused, or else can be printed and run.
#![no_main]

use kairos_lang::core::Unit;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(unit) = Unit::from_marker(text).unwrap_or_else(|| Unit::from_json(text)) {
        kairos_fuzz::exercise(&unit);
    }
});
