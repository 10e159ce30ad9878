//! The text of `emit hoa`.

use crate::{PUMP, emit};

#[test]
fn each_clause_is_a_named_automaton_over_the_users_atoms() {
    let run = emit(PUMP, &["hoa"]).exits(0);
    let headers: Vec<&str> =
        run.stdout.lines().filter(|line| ["name:", "States:", "AP:"].iter().any(|key| line.starts_with(key))).collect();
    let expected = [
        r#"name: "pump: requires 1: G (start => X not start)""#,
        "States: 3",
        r#"AP: 1 "start""#,
        r#"name: "pump: ensures 1 (stops): G (full() => within(2, not motor))""#,
        "States: 4",
        r#"AP: 2 "full()" "motor""#,
    ];
    assert_eq!(headers, expected);
}

#[test]
fn a_long_deadline_is_unfolded_if_it_can_be_and_else_has_a_proposition_for_its_timer() {
    let with_deadline = |ticks| emit(&PUMP.replace("within(2,", &format!("within({ticks},")), &["hoa"]).exits(0);
    with_deadline(100).says("States: 102").says(r#"AP: 2 "full()" "motor""#);
    with_deadline(3_600_000)
        .says(r#"AP: 3 "timer 1 == 3600000" "full()" "motor""#)
        .says("[(1 & 2)] 1 /* timer 1 := 1 */")
        .says("[(2 & !0)] 1 /* timer 1 += 1 */")
        .says("[(2 & 0)] 2");
}

#[test]
fn an_impossible_clause_is_the_bad_state_alone() {
    emit(&PUMP.replace("within(2, not motor))", "true) and G false"), &["hoa"])
        .exits(0)
        .says("--BODY--\nState: 0 \"bad\"\n  [t] 0\n--END--");
}

#[test]
fn the_parity_of_forty_inputs_is_printed_through_aliases() {
    let parity = (0..40).fold("X y".to_owned(), |rest, at| format!("(x[{at}] != ({rest}))"));
    let source = format!(
        "node n(x: [bool; 40]) returns (y: bool) contracts ensures: G {parity}; states S(init); transitions end"
    );
    let run = emit(&source, &["hoa"]).exits(0).says("AP: 41 ").says("Alias: @g0 ");
    assert!(run.stdout.len() < 20_000, "{run}");
}
