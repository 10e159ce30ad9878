//! One counterexample as one test.

use kairos_lang::core::{Node, Type, Unit, Var, VarId};
use kairos_lang::rust_names::{identifier, node_type};

use super::block;
use super::duration::{self, PATIENCE};
use super::formula::Formulas;
use super::judge::{self, Judge, debug_name, widened};
use crate::message::Place;
use crate::outcome::{Check, Counterexample, Entry, Run, Stretch, Subject};
use crate::render::Verified;

pub fn test(verified: &Verified<'_>, check: &Check, run: &Counterexample) -> String {
    let (unit, node) = (verified.unit(), verified.node());
    let exact = match check.subject {
        Subject::Ensures(at) => {
            judge::guarantee(unit, node, &node.ensures[at], run.ticks.len().try_into().unwrap_or(usize::MAX))
        }
        Subject::Invariant(at) => judge::invariant(unit, node, &node.invariants[at]),
        Subject::Safety(site) => unit[site].kind.is_fault().then(Judge::default),
        Subject::Call { .. } => None,
    };
    let Place { file, span, .. } = verified.source.place(check.span);
    let claim = verified.clause(check).map_or_else(|| check.failure.clone(), |clause| format!("`{}`", clause.text));
    let mut head = format!("// {}:{}: {claim}", file, span.line).replace(['\n', '\r'], " ");
    if exact.is_none() {
        head += "\n// The generated code does not show whether this holds. The test sees only outputs, states and\n\
                 // faults, and fails while they are those of the counterexample. `cargo kairos verify` decides.";
    }
    let judge = exact.unwrap_or_else(|| by_likeness(unit, node, &run.ticks, &claim));

    let seconds = duration::seconds(unit, node, &judge, run.ticks.len());
    if seconds > PATIENCE {
        let ticks = run.ticks.len();
        head += &format!(
            "\n#[ignore = \"{ticks} ticks take too long unoptimised; try `cargo test --release -- --ignored`\"]"
        );
    }
    let mut body = replay(unit, node, &run.ticks, judge);
    let is_fault = matches!(check.subject, Subject::Safety(site) if unit[site].kind.is_fault());
    if !is_fault && run.ticks.stops() {
        body = vec![block(&format!("ends({}, ||", duration::time_limit(seconds)), body) + ");"];
    }
    let name = check.name.as_ref().map_or_else(String::new, |name| format!("_{name}"));
    let name = name.replace(|letter: char| !letter.is_alphanumeric(), "_");
    block(&format!("{head}\n#[test]\nfn {}_{}{name}()", check.subject.kind(), check.index), body)
}

/// The statements that step the generated struct through `run`.
fn replay(unit: &Unit, node: &Node, run: &Run, judge: Judge) -> Vec<String> {
    let stretch = |Stretch { block, times }: Stretch| {
        let ticks: String = block.iter().map(|cells| format!("        {},\n", inputs(unit, node, cells))).collect();
        format!("    ({times}, &[\n{ticks}    ]),\n")
    };
    let stretches: String = run.stretches().into_iter().map(stretch).collect();
    let mut body = vec![
        "// How many times each block of ticks runs.".to_owned(),
        format!("let stretches: &[(u128, &[subject::{}])] = &[\n{stretches}];", node_type(node, "Inputs")),
        format!("let mut node = subject::{}::new();", node_type(node, "")),
        "let mut tick: u128 = 0;".to_owned(),
    ];
    body.extend(judge.before);
    let step = "let output = node.try_step(input).unwrap_or_else(|fault| panic!(\"tick {}: {}\", tick, fault));";
    let each_tick = [step.to_owned()].into_iter().chain(judge.each_tick).chain(["tick += 1;".to_owned()]);
    let each_time = block("for &input in block", each_tick);
    body.push(block("for &(times, block) in stretches", [block("for _ in 0..times", [each_time])]));
    body.extend(judge.after);
    body
}

fn inputs(unit: &Unit, node: &Node, mut cells: &[i128]) -> String {
    let field = |input: &Var| {
        let value = cells.split_off(..input.ty.cells()).unwrap_or_default();
        format!("{}: {}", identifier(&input.name.text), literal(unit, &input.ty, value))
    };
    let fields: Vec<String> = node.inputs.iter().map(|&var| &unit[var]).map(field).collect();
    format!("subject::{} {{ {} }}", node_type(node, "Inputs"), fields.join(", "))
}

fn literal(unit: &Unit, ty: &Type, cells: &[i128]) -> String {
    match ty {
        Type::Enum(id) => {
            format!("subject::{}::{}", identifier(&unit[*id].name.text), identifier(&unit.value_text(ty, cells)))
        }
        Type::Array { element, .. } => {
            let items: Vec<String> = cells.chunks(element.cells()).map(|item| literal(unit, element, item)).collect();
            format!("[{}]", items.join(", "))
        }
        _ => unit.value_text(ty, cells),
    }
}

/// For a check that a test cannot see: fails while the node does just what it did in the counterexample.
fn by_likeness(unit: &Unit, node: &Node, run: &Run, claim: &str) -> Judge {
    let formulas = Formulas { unit, between_ticks: false };
    if run.stops() {
        // The counterexample stopped, so getting to the end is the difference.
        return Judge::default();
    }
    // Nested pairs compare at any length, which tuples do not.
    let paired =
        |state: String, values: Vec<String>| values.iter().fold(state, |left, right| format!("({left}, {right})"));
    let row = |(at, entry): (usize, &Entry)| {
        let value = |&var: &VarId| formulas.value(&unit[var].ty, &run.value(at, var).unwrap_or_default());
        let state = format!("{:?}", debug_name(&node.states[entry.state].name.text));
        format!("    ({}, {}),\n", entry.tick, paired(state, node.outputs.iter().map(value).collect()))
    };
    let output = |&var| widened(&format!("output.{}", formulas.name(var)), &unit[var].ty);
    let seen = paired("&*format!(\"{:?}\", node.state())".to_owned(), node.outputs.iter().map(output).collect());
    let verdict = format!("the node still behaves as in the counterexample to this, which a test cannot see: {claim}");
    Judge {
        before: vec![
            format!("let recorded = [\n{}];", run.entries().iter().enumerate().map(row).collect::<String>()),
            "let (mut same, mut compared) = (true, 0);".to_owned(),
        ],
        each_tick: vec![block(
            "if recorded[compared].0 == tick",
            [format!("same &= recorded[compared].1 == {seen};"), "compared += 1;".to_owned()],
        )],
        after: vec![format!("assert!(!same, \"{{}}\", {verdict:?});")],
    }
}
