//! Any bytes give errors that say what to do, or a well-formed core that runs.
#![no_main]

use kairos_lang::core::Unit;
use libfuzzer_sys::{Corpus, fuzz_target};

fuzz_target!(|bytes: &[u8]| -> Corpus {
    // An import would read whatever file of this computer the fuzzer happens to spell.
    if kairos_lang::source::decode(bytes).replace("import \"kairos/patterns\"", "").contains("import") {
        return Corpus::Reject;
    }
    match kairos_lang::compile_source("fuzz.kairos".as_ref(), bytes) {
        Ok(unit) => {
            assert_eq!(Unit::from_json(&unit.to_json()).as_ref(), Ok(&unit));
            kairos_fuzz::exercise(&unit);
        }
        Err(failure) => {
            assert!(!failure.errors.is_empty());
            for error in failure.errors {
                assert!(error.span.is_some() && !error.help.is_empty() && !error.help.contains("fault in Kairos"));
            }
        }
    }
    Corpus::Keep
});
