//! The serialized core. Each `format*.json` was written when its format was new, and must never be edited:
//! every later release has to read it.

use kairos_lang::core::{FORMAT, FormatError, NodeId, Op, Unit};
use kairos_lang::interpreter::Machine;
use kairos_lang::warning::Code;
use serde_json::{Value, json};

pub const SOURCE: &str = include_str!("../fixtures/everything.kairos");
const FORMAT_1: &str = include_str!("../fixtures/format1.json");
const FORMAT_2: &str = include_str!("../fixtures/format2.json");

/// The outputs of the last node over a few ticks.
fn run(unit: &Unit) -> Vec<Vec<i128>> {
    let id = NodeId::new(unit.nodes.len() - 1);
    let mut machine = Machine::new(unit, id).unwrap();
    let tick = |inputs: [i128; 4]| {
        assert_eq!(machine.step(&inputs).stop, None);
        unit[id].outputs.iter().flat_map(|&var| machine.value(var).to_vec()).collect()
    };
    [[1, 0, 3, 7], [1, 0, 2, -9], [0, 1, 200, 4]].map(tick).to_vec()
}

#[test]
fn format_1_still_reads_and_means_what_its_source_does() {
    let stored = Unit::from_json(FORMAT_1).unwrap();
    assert_eq!(run(&stored), run(&crate::accept(SOURCE)));
    assert_eq!(run(&stored)[1], [15, -27, 2, 0]);
    assert_eq!(Unit::from_marker(&stored.to_marker()), Some(Ok(stored)));
}

#[test]
fn a_marker_of_format_1_reads_and_gains_its_premises() {
    let hex: String = FORMAT_1.bytes().map(|byte| format!("{byte:02x}")).collect();
    let unit = Unit::from_marker(&format!("KAIROS1_{hex}")).unwrap().unwrap();
    assert_eq!(unit, Unit::from_json(FORMAT_1).unwrap());
    assert!(unit.nodes.iter().flat_map(|node| &node.ensures).any(|clause| !clause.premises.is_empty()));
    assert!(unit.functions.iter().all(|function| function.requires_spans.len() == function.requires.len()));
}

#[test]
fn format_2_still_reads_with_its_aliases_warnings_and_premises() {
    let unit = Unit::from_json(FORMAT_2).unwrap();
    assert_eq!(unit.type_name(&unit.aliases[1].ty), "[u16; 2]");
    assert_eq!(unit.functions[0].requires_spans[0].line, 10);
    let warnings: Vec<_> =
        unit.warnings.iter().map(|one| (one.code, unit.is_allowed(one.code, one.span, None))).collect();
    assert_eq!(warnings, [(Code::Shadowed, true), (Code::FirstTicksOnly, false)]);
    let node = &unit.nodes[0];
    assert!(unit.is_allowed(Code::Unreachable, node.name.span, Some(NodeId(0))));
    assert!(node.ensures[1].premises[0].cases.len() == 2 && node.ensures[2].premises[0].through.is_some());
}

#[test]
fn a_broken_addition_of_format_2_is_damaged() {
    let rows = [
        ("/aliases/0/ty", json!({"enum": 9})),
        ("/warnings/0/nodes", json!([9])),
        ("/functions/0/requires_spans", json!([])),
        ("/nodes/0/ensures/1/premises/0/cases", json!([])),
        ("/nodes/0/ensures/1/premises/0/cases", json!([9999])),
    ];
    rows.into_iter().for_each(|(path, value)| assert_malformed(FORMAT_2, path, value));
}

#[track_caller]
fn assert_malformed(core: &str, path: &str, value: Value) {
    let mut damaged: Value = serde_json::from_str(core).unwrap();
    *damaged["unit"].pointer_mut(path).unwrap() = value;
    let result = Unit::from_json(&damaged.to_string());
    assert!(matches!(&result, Err(FormatError::Damaged(why)) if why.contains("malformed")), "{path}");
}

#[test]
fn the_fixture_uses_every_construct() {
    let tags = "const read not and or implies if eq ne lt le gt ge neg arith add sub mul div rem saturating wrapping abs \
        min max clamp cast index array call next always weak_until release within during \
        bool int sized enum by i8 i16 i32 i64 u8 u16 u32 u64 assign while assert \
        input output local ghost observer instance_output temporary ghost_temporary parameter \
        division_by_zero overflow int_overflow lossy_cast index_out_of_bounds crossed_bounds precondition \
        postcondition loop_invariant loop_variant docs initial segments";
    let missing: Vec<&str> = tags.split_whitespace().filter(|tag| !FORMAT_1.contains(&format!("\"{tag}\""))).collect();
    assert_eq!(missing, [""; 0]);
    let unit = Unit::from_json(FORMAT_1).unwrap();
    let node = &unit.nodes[1];
    assert!(node.joint_assumption.is_some() && !unit.labels.is_empty() && node.options.runtime.is_some());
    assert!(node.ensures.iter().any(|clause| clause.parts.len() > 1));
}

#[test]
fn constants_keep_all_128_bits() {
    let unit = crate::accept(&crate::ensures(&format!("x < {0} and x > -{0}", i128::MAX)));
    let read = Unit::from_json(&unit.to_json()).unwrap();
    assert!([i128::MAX, -i128::MAX].iter().all(|&value| read.exprs.iter().any(|expr| expr.op == Op::Const(value))));
}

#[test]
fn another_version_says_which_side_to_upgrade() {
    let newer = Unit::from_json(&json!({"format": FORMAT + 1, "unit": "of another shape"}).to_string()).unwrap_err();
    assert!(newer == FormatError::TooNew(FORMAT + 1) && newer.to_string().contains("upgrade cargo-kairos"));
    assert_eq!(Unit::from_marker(&format!("KAIROS{}_zz", FORMAT + 1)), Some(Err(newer)));
    for json in [r#"{"format": 0}"#, r#"{"format": "one"}"#, "{}"] {
        let unknown = Unit::from_json(json).unwrap_err();
        assert!(
            matches!(unknown, FormatError::Unknown(_)) && unknown.to_string().contains("cargo update kairos-runtime")
        );
    }
    assert_eq!(Unit::from_marker("KAIROS_HOME"), None);
}

#[test]
fn broken_text_is_damaged() {
    let deep = format!(r#"{{"format": 1, "unit": {}{}}}"#, "[".repeat(100_000), "]".repeat(100_000));
    for json in ["", "{\"format\": 1}", &FORMAT_1[..FORMAT_1.len() / 2], &format!("{FORMAT_1}}}"), &deep] {
        assert!(matches!(Unit::from_json(json), Err(FormatError::Damaged(_))), "{json:.80}");
    }
    assert!(matches!(Unit::from_marker("KAIROS1_7b2"), Some(Err(FormatError::Damaged(_)))));
}

#[test]
fn a_broken_structure_is_damaged() {
    let whole: Value = serde_json::from_str(FORMAT_1).unwrap();
    let exprs = whole["unit"]["exprs"].as_array().unwrap();
    let first = |op: &str| exprs.iter().position(|expr| expr["op"] == op || expr["op"].get(op).is_some()).unwrap();
    let (division, call) = (first("div"), first("call"));
    let rows = [
        ("/enums/0/variants".to_owned(), json!([])),
        ("/vars/0/ty".to_owned(), json!({"enum": 9})),
        ("/vars/0/ty".to_owned(), json!({"array": {"element": "int", "length": 0, "by": null}})),
        (format!("/exprs/{division}/args/0"), json!(division)),
        (format!("/exprs/{division}/args"), json!([0])),
        (format!("/exprs/{division}/ty"), json!("bool")),
        (format!("/exprs/{}/op/read/var", first("read")), json!(999)),
        (format!("/exprs/{call}/op/call"), json!(9)),
        ("/functions/0/body".to_owned(), json!(call)),
        ("/sites".to_owned(), json!([])),
        ("/labels/0/0".to_owned(), json!(9999)),
        ("/nodes/1/initial".to_owned(), json!(9)),
        ("/nodes/1/locals".to_owned(), json!([])),
        ("/nodes/1/instances/0/node".to_owned(), json!(1)),
        ("/nodes/1/states/0/transitions/0/target".to_owned(), json!(9)),
        ("/nodes/1/states/0/transitions/0/guard/0".to_owned(), json!(first("always"))),
        ("/nodes/1/ensures/0/parts".to_owned(), json!([])),
        ("/nodes/1/invariants/0/states/0".to_owned(), json!(9)),
    ];
    assert!(Unit::from_json(&whole.to_string()).is_ok());
    rows.into_iter().for_each(|(path, value)| assert_malformed(FORMAT_1, &path, value));
}
