//! The cache's entry for the survey of a proved node.
//!
//! A survey reads more than a proof does: the bodies of all instances, the premises and the operations on `int`. So
//! it has an entry of its own, and an edit to one of those repeats the survey without repeating the proof.

use std::fmt::Write;

use super::survey::Survey;
use crate::cache::{Cache, Key};
use crate::engine::kernel::ProofCache;
use crate::engine::logic::Term;
use crate::engine::model::{Model, System, Task};
use crate::engine::settings::Settings;
use crate::engine::solver::{Script, smt};

pub struct SurveyEntry<'a> {
    cache: &'a Cache,
    key: Key,
}

impl<'a> SurveyEntry<'a> {
    /// `None` if there is no cache, or if the node is too large to have a key.
    pub fn new(task: &Task, settings: &'a Settings, proof: Option<&ProofCache>) -> Option<SurveyEntry<'a>> {
        // A survey may have been cut short by the timeout. The other settings are in the key of the proof.
        let context = format!("{:?} {:?}", proof?.key()?, settings.timeout);
        let system = System::of_node(task, 1)?;
        // The system has only the first iteration of a loop, and the key of the proof only the node's own loops.
        let Model { has_loops, opened, .. } = &system.model;
        let loops = if *has_loops && !opened.is_empty() { Some(proof?.key_with(opened)?) } else { None };
        let key = Key::of(&["survey", &context, &behaviour(&system), &format!("{loops:?}"), &places(task)]);
        Some(SurveyEntry { cache: settings.cache.as_ref()?, key })
    }

    pub fn recall(&self) -> Option<Survey> {
        self.cache.get(&self.key)
    }

    pub fn remember(&self, survey: &Survey) {
        self.cache.put(&self.key, survey);
    }
}

/// The whole node as it runs, with its premises and with the conditions under which its operations on `int` fit.
fn behaviour(system: &System) -> String {
    let next = system.registers.iter().map(|register| register.next);
    let terms: Vec<Term> = system.events.iter().map(|event| event.term).chain(next).collect();
    let mut script = Script::default();
    let names = script.define(&terms);
    let mut text = format!("{} {:?}", script.text, names.into_iter().map(smt).collect::<Vec<_>>());
    for register in &system.registers {
        // The number of a table means nothing to another process.
        let initial = Term::constant(register.initial, register.var.sort());
        let _ = writeln!(text, "{} starts as {}", smt(register.var), smt(initial));
    }
    text
}

/// All that a survey refers to by its position.
fn places(task: &Task) -> String {
    let Task { unit, node, .. } = *task;
    let functions = task.functions.iter().map(|&function| &unit[function].requires);
    let premises = node.ensures.iter().flat_map(|clause| &clause.premises).map(|premise| &premise.cases);
    let assumptions = node.requires.iter().map(|clause| &clause.parts);
    let texts = |formulas: &Vec<_>| formulas.iter().map(|&formula| unit.expr_text(formula)).collect();
    let formulas: Vec<Vec<String>> = functions.chain(premises).chain(assumptions).map(texts).collect();
    let operations: Vec<&String> = task.int_sites.iter().map(|&site| &unit[site].failure).collect();
    format!("{formulas:?} {operations:?}")
}
