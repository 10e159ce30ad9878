//! `#[derive(...)]` reaches the inputs, the outputs and the enums.

use std::collections::{BTreeSet, HashSet};

use serde::Serialize;
use serde_json::json;

kairos_runtime::kairos_node! {
    #[derive(PartialOrd, Ord, Serialize)]
    type Gear = Park | Low | High;

    #[derive(serde::Serialize, serde::Deserialize, defmt::Format)]
    node gearbox(wanted: Gear, r#loop: [u8; 2]) returns (engaged: Gear)
    states Resting(init), Moving;
    transitions Resting: to Moving { engaged := wanted; }
    end

    #[derive(Debug, Clone, Copy, Default, PartialEq, core::cmp::Eq, Hash)]
    node recorder(samples: [i8; 100]) returns (copy: [i8; 100])
    states Only(init);
    transitions Only: to Only { copy := samples; }
    end
}

#[test]
fn serde_reads_inputs_and_writes_outputs_and_states() {
    let mut gearbox = Gearbox::new();
    let outputs = gearbox.step(serde_json::from_value(json!({ "wanted": "Low", "loop": [1, 2] })).unwrap());
    assert_eq!(json!([outputs, gearbox.state()]), json!([{ "engaged": "Low" }, "Moving"]));
}

/// Only a device can print with defmt, so this is checked by compiling.
const _: () = {
    const fn loggable<T: defmt::Format>() {}
    loggable::<(GearboxInputs, GearboxOutputs, GearboxState, Gear)>();
};

#[test]
fn a_type_has_derives_of_its_own() {
    assert_eq!(BTreeSet::from([Gear::High, Gear::Low]).first(), Some(&Gear::Low));
}

#[test]
fn standard_derives_may_be_repeated_and_long_arrays_have_them() {
    let outputs = Recorder::new().step(RecorderInputs { samples: [1; 100] });
    assert_eq!(HashSet::from([outputs, outputs, RecorderOutputs::default()]).len(), 2);
}
