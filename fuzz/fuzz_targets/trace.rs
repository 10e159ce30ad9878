//! A trace file is refused, or else gives each input a value of its type on every tick.
#![no_main]

use std::sync::LazyLock;

use kairos_lang::core::{NodeId, Unit};

static UNIT: LazyLock<Unit> = LazyLock::new(|| {
    let source = "type Gear = Park | Low; node n(level: i16, on: bool, gear: Gear, pair: [u8; 2]) states S(init); end";
    kairos_lang::compile_source("fuzz.kairos".as_ref(), source.as_bytes()).expect("the node is correct")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for tick in kairos_verify::read_trace(&UNIT, NodeId(0), bytes).unwrap_or_default() {
        assert!(matches!(tick[..], [-32768..=32767, 0..=1, 0..=1, 0..=255, 0..=255]), "{tick:?}");
    }
});
