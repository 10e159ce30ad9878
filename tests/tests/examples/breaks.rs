//! Each guarantee of the small pump catches a mistake that an engineer could make.

use crate::example::Example;

/// A guarantee, a piece of the code, and what to write in its place.
const BREAKS: [(&str, &str, &str); 9] = [
    ("stops_on_hazard", "trouble_ahead() = hazard()", "trouble_ahead() = occluded"),
    ("stops_on_overdose", "infused + flow as u32 > volume_limit", "infused > volume_limit"),
    ("stops_on_free_flow", "(flow > 0 and not motor)", "(flow > 1 and not motor)"),
    ("alarm_holds_until_released", "to Unacknowledged { }", "to Stopped { alarm := false; }"),
    ("no_false_alarm", "infused + flow as u32 > volume_limit", "infused + flow as u32 >= volume_limit"),
    ("display_is_true", "motor, alarm := false, true; count();", "motor, alarm := false, true;"),
    ("runs_within_limits", "to Stopped { motor := false; count(); }", "to Infusing { count(); }"),
    ("overshoot_is_bounded", "motor, alarm := false, true;", "alarm := true;"),
    (
        "runs_when_wanted",
        "to Infusing when wanted() { count(); }",
        "to Infusing when wanted() and flow > 0 { count(); }",
    ),
];

#[test]
fn each_guarantee_of_the_small_pump_is_refuted_when_its_code_is_broken() {
    let pump = Example::load("infusion-pump");
    let guarantees = pump.compile().unwrap().nodes.remove(0).ensures.into_iter().map(|clause| clause.name.unwrap());
    assert_eq!(guarantees.collect::<Vec<_>>(), BREAKS.map(|(guarantee, ..)| guarantee));
    for (index, (guarantee, right, wrong)) in (1..).zip(BREAKS) {
        let run = pump.clone().edited(|text| text.replacen(right, wrong, 1)).verify(&["--backend", "smt"]).exits(1);
        let check = run.check("ensures", index);
        assert!(check["name"] == guarantee && check["verdict"] == "refuted", "{guarantee}: {check:#}");
    }
}
