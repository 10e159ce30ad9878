//! The Rust that judges a clause on what the generated code really does.

use std::collections::BTreeSet;

use kairos_lang::automata::{Automaton, Edge, Guard, Target, Update};
use kairos_lang::core::{Clause, ExprId, FunctionId, Invariant, Node, Op, Role, Stmt, Type, Unit, VarId};
use kairos_lang::rust_names::identifier;

use super::block;
use super::formula::Formulas;

/// Statements for the three places of a test. Those of a tick see `tick`, `input`, `output` and `node`.
#[derive(Default)]
pub struct Judge {
    pub before: Vec<String>,
    pub each_tick: Vec<String>,
    pub after: Vec<String>,
}

/// Follows the automata that the proof used, as far as `ticks` ticks can lead.
pub fn guarantee(unit: &Unit, node: &Node, clause: &Clause, ticks: usize) -> Option<Judge> {
    let formulas = Formulas { unit, between_ticks: false };
    let mut judge = recording(unit, node, clause.formula)?;
    let broken = format!("panic!(\"tick {{}} breaks `{{}}`: {{:?}}\", tick, {:?}, now)", clause.text);
    for (at, &part) in clause.parts.iter().enumerate() {
        let (automaton, watch) = (Automaton::new(unit, part).ok()?, format!("watch{at}"));
        judge.before.push(format!("let mut {watch} = 0;"));
        judge.before.extend((0..automaton.timers.len()).map(|at| format!("let mut {} = 0_u64;", timer(&watch, at))));
        judge.each_tick.extend(automaton_step(formulas, &automaton, &watch, ticks, &broken));
    }
    judge.each_tick.push("remember(&mut past, now);".to_owned());
    Some(judge)
}

/// `None` if it reads a ghost.
pub fn invariant(unit: &Unit, node: &Node, invariant: &Invariant) -> Option<Judge> {
    let Clause { formula, text, .. } = &invariant.clause;
    let mut judge = recording(unit, node, *formula)?;
    let states: Vec<String> = invariant.states.iter().map(|&at| debug_name(&node.states[at].name.text)).collect();
    let holds = Formulas { unit, between_ticks: true }.expr(*formula);
    judge.each_tick.push(block(
        &format!("if {states:?}.contains(&&*format!(\"{{:?}}\", node.state()))"),
        [
            format!("let holds = {holds};"),
            format!("assert!(holds, \"`{{}}` is false after tick {{}}: {{:?}}\", {text:?}, tick, now);"),
        ],
    ));
    judge.each_tick.push("remember(&mut past, now);".to_owned());
    Some(judge)
}

/// How `Debug` prints a field or a variant.
pub fn debug_name(name: &str) -> String {
    identifier(name).trim_start_matches("r#").to_owned()
}

/// Brings `now` up to date with all that `formula` reads.
fn recording(unit: &Unit, node: &Node, formula: ExprId) -> Option<Judge> {
    let formulas = Formulas { unit, between_ticks: false };
    let (vars, functions) = dependencies(unit, node, formula);
    let mut judge =
        Judge { before: functions.into_iter().map(|id| formulas.function(id)).collect(), ..Judge::default() };
    let fields = |value: &dyn Fn(VarId) -> String| {
        vars.iter().map(|&var| format!("{}: {}", formulas.name(var), value(var))).collect::<Vec<_>>().join(", ")
    };
    judge.before.extend([
        format!("#[derive(Clone, Copy, Debug)]\nstruct Values {{ {} }}", fields(&|var| formulas.ty(&unit[var].ty))),
        format!(
            "let mut now = Values {{ {} }};",
            fields(&|var| formulas.value(&unit[var].ty, &unit[var].initial_cells()))
        ),
        "let mut past = vec![now];".to_owned(),
    ]);
    for &var in &vars {
        let (name, ty) = (&unit[var].name.text, &unit[var].ty);
        let value = match unit[var].role {
            Role::Input => widened(&format!("input.{}", identifier(name)), ty),
            Role::Output => widened(&format!("output.{}", identifier(name)), ty),
            Role::Local | Role::InstanceOutput => peeked(unit, name, ty),
            Role::Observer => continue,
            _ => return None,
        };
        judge.each_tick.push(format!("now.{} = {value};", formulas.name(var)));
    }
    for observer in node.observers.iter().filter(|observer| vars.contains(&observer.var)) {
        let first = block("if tick == 0", formulas.statements(&observer.first));
        judge.each_tick.push(block(&format!("{first} else"), formulas.statements(&observer.step)));
    }
    Some(judge)
}

/// The variables that `formula` reads and the functions that it calls, also by way of observers.
fn dependencies(unit: &Unit, node: &Node, formula: ExprId) -> (BTreeSet<VarId>, BTreeSet<FunctionId>) {
    let (mut vars, mut functions, mut pending) = (BTreeSet::new(), BTreeSet::new(), vec![formula]);
    while !pending.is_empty() {
        for id in unit.reachable(std::mem::take(&mut pending)) {
            match unit[id].op {
                Op::Call(function) if functions.insert(function) => pending.push(unit[function].body),
                Op::Read { var, .. } if unit[var].role != Role::Parameter && vars.insert(var) => {
                    let observer = node.observers.iter().filter(|observer| observer.var == var);
                    for statements in observer.flat_map(|observer| [&observer.first, &observer.step]) {
                        Stmt::walk(statements, &mut |stmt| pending.extend(stmt.exprs()));
                    }
                }
                _ => {}
            }
        }
    }
    (vars, functions)
}

/// A value of the generated code as formulas hold it.
pub fn widened(value: &str, ty: &Type) -> String {
    match ty {
        Type::Bool => value.to_owned(),
        Type::Array { element, .. } => format!("{value}.map(|item| {})", widened("item", element)),
        _ => format!("{value} as i128"),
    }
}

fn peeked(unit: &Unit, name: &str, ty: &Type) -> String {
    fn next_value(ty: &Type) -> String {
        match ty {
            Type::Bool => "cells.next() == Some(1)".to_owned(),
            Type::Array { element, length, .. } => format!("[(); {length}].map(|()| {})", next_value(element)),
            _ => "cells.next().unwrap()".to_owned(),
        }
    }
    let path: Vec<String> = name.split('.').map(debug_name).collect();
    let names: Vec<String> = match ty.scalar() {
        Type::Bool => vec!["false".to_owned(), "true".to_owned()],
        Type::Enum(id) => unit[*id].variants.iter().map(|variant| debug_name(&variant.text)).collect(),
        _ => Vec::new(),
    };
    format!("{{ let mut cells = peek(&node, &{path:?}, &{names:?}).into_iter(); {} }}", next_value(ty))
}

fn timer(watch: &str, at: usize) -> String {
    format!("{watch}_timer{at}")
}

fn automaton_step(
    formulas: Formulas<'_>,
    automaton: &Automaton,
    watch: &str,
    ticks: usize,
    broken: &str,
) -> Vec<String> {
    let mut states: BTreeSet<usize> = automaton.initial().state().into_iter().collect();
    let kept = |state: usize| automaton.states[state].edges.iter().filter(|edge| edge.target != Target::Bad);
    let mut latest: Vec<usize> = states.iter().copied().collect();
    for _ in (1..ticks).take(automaton.states.len()) {
        let next = latest.iter().flat_map(|&state| kept(state)).filter_map(|edge| edge.target.state());
        latest = next.filter(|&state| states.insert(state)).collect();
    }
    let mut guards: BTreeSet<usize> = states.iter().flat_map(|&state| kept(state)).map(|edge| edge.guard).collect();
    for at in (0..automaton.guards.len()).rev() {
        if guards.contains(&at) {
            guards.extend(automaton.guards[at].operands());
        }
    }
    let name = |guard: usize| match automaton.guards[guard] {
        Guard::True => "true".to_owned(),
        Guard::Not(operand) if !matches!(automaton.guards[operand], Guard::Not(_) | Guard::True) => {
            format!("!g{operand}")
        }
        _ => format!("g{guard}"),
    };
    let joined = |operands: &[usize], by, none: &str| {
        operands
            .iter()
            .map(|&operand| name(operand))
            .reduce(|left, right| left + by + &right)
            .unwrap_or(none.to_owned())
    };
    let definitions = guards.into_iter().filter(|&at| name(at).starts_with('g')).map(|at| {
        let value = match &automaton.guards[at] {
            Guard::Holds(atom) => formulas.expr(*atom),
            Guard::Expired(at) => format!("{} == {}", timer(watch, *at), automaton.timers[*at].limit),
            Guard::Not(operand) => format!("!{}", name(*operand)),
            Guard::Or(operands) => joined(operands, " || ", "false"),
            all => joined(all.operands(), " && ", "true"),
        };
        format!("let g{at} = {value};")
    });
    let with_timers = |state: String, timers: Vec<String>| {
        if timers.is_empty() { state } else { format!("({state}, {})", timers.join(", ")) }
    };
    let value = |update| match update {
        Update::Stop => "0".to_owned(),
        Update::Start => "1".to_owned(),
        Update::Continue(from) => format!("{} + 1", timer(watch, from)),
    };
    let arm = |state: usize, edge: &Edge| {
        let next = with_timers(edge.target.state()?.to_string(), automaton.updates(edge.effect).map(value).collect());
        Some(format!("{state} if {} => {next},", name(edge.guard)))
    };
    let arms = states.iter().flat_map(|&state| kept(state).filter_map(move |edge| arm(state, edge)));
    let places = with_timers(watch.to_owned(), (0..automaton.timers.len()).map(|at| timer(watch, at)).collect());
    let step = block(&format!("{places} = match {watch}"), arms.chain([format!("_ => {broken},")]));
    definitions.chain([step + ";"]).collect()
}
