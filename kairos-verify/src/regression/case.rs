//! One counterexample as one test.

use kairos_lang::core::{Node, Type, Unit};
use kairos_lang::rust_names::{identifier, node_type};

use super::block;
use super::formula::Formulas;
use super::judge::{self, Judge, debug_name, widened};
use crate::message::Place;
use crate::outcome::{Check, Counterexample, Subject, TickRecord};
use crate::render::Verified;

pub fn test(verified: &Verified<'_>, check: &Check, run: &Counterexample) -> String {
    let (unit, node) = (verified.unit(), verified.node());
    let exact = match check.subject {
        Subject::Ensures(at) => judge::guarantee(unit, node, &node.ensures[at], run.ticks.len()),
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

    let inputs: String = run.ticks.iter().map(|tick| format!("    {},\n", inputs(unit, node, tick))).collect();
    let step = "let output = node.try_step(input).unwrap_or_else(|fault| panic!(\"tick {}: {}\", tick, fault));";
    let mut body =
        vec![format!("let inputs = [\n{inputs}];"), format!("let mut node = subject::{}::new();", node_type(node, ""))];
    body.extend(judge.before);
    body.push(block(
        "for (tick, &input) in inputs.iter().enumerate()",
        [step.to_owned()].into_iter().chain(judge.each_tick),
    ));
    body.extend(judge.after);
    let is_fault = matches!(check.subject, Subject::Safety(site) if unit[site].kind.is_fault());
    if !is_fault && run.ticks.iter().any(|tick| tick.outputs.is_none()) {
        body = vec![block("ends(||", body) + ");"];
    }
    let name = check.name.as_ref().map_or_else(String::new, |name| format!("_{name}"));
    let name = name.replace(|letter: char| !letter.is_alphanumeric(), "_");
    block(&format!("{head}\n#[test]\nfn {}_{}{name}()", check.subject.kind(), check.index), body)
}

fn inputs(unit: &Unit, node: &Node, tick: &TickRecord) -> String {
    let fields = node.inputs.iter().zip(&tick.inputs);
    let fields = fields
        .map(|(&var, cells)| format!("{}: {}", identifier(&unit[var].name.text), literal(unit, &unit[var].ty, cells)));
    format!("subject::{} {{ {} }}", node_type(node, "Inputs"), fields.collect::<Vec<_>>().join(", "))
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
fn by_likeness(unit: &Unit, node: &Node, ticks: &[TickRecord], claim: &str) -> Judge {
    let formulas = Formulas { unit, between_ticks: false };
    let Some(rows) = ticks.iter().map(|tick| Some((tick.outputs.as_ref()?, tick.state))).collect::<Option<Vec<_>>>()
    else {
        // The counterexample stopped, so getting to the end is the difference.
        return Judge::default();
    };
    // Nested pairs compare at any length, which tuples do not.
    let paired =
        |state: String, values: Vec<String>| values.iter().fold(state, |left, right| format!("({left}, {right})"));
    let row = |(outputs, state): (&Vec<Vec<i128>>, usize)| {
        let values = node.outputs.iter().zip(outputs).map(|(&var, cells)| formulas.value(&unit[var].ty, cells));
        format!("    {},\n", paired(format!("{:?}", debug_name(&node.states[state].name.text)), values.collect()))
    };
    let output = |&var| widened(&format!("output.{}", formulas.name(var)), &unit[var].ty);
    let seen = paired("&*format!(\"{:?}\", node.state())".to_owned(), node.outputs.iter().map(output).collect());
    let verdict = format!("the node still behaves as in the counterexample to this, which a test cannot see: {claim}");
    Judge {
        before: vec![
            format!("let recorded = [\n{}];", rows.into_iter().map(row).collect::<String>()),
            "let mut same = true;".to_owned(),
        ],
        each_tick: vec![format!("same &= recorded[tick] == {seen};")],
        after: vec![format!("assert!(!same, \"{{}}\", {verdict:?});")],
    }
}
