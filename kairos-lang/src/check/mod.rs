//! Resolves names, checks types and expands definitions: syntax in, core out.
//!
//! A mistake poisons whatever depends on it and nothing else, so one run shows many errors and no echoes.

mod actions;
mod allows;
mod calls;
mod constants;
mod contracts;
mod definitions;
mod errors;
mod expressions;
mod faults;
mod fold;
mod graph;
mod instances;
mod items;
mod matching;
mod node;
mod operators;
mod places;
mod scope;
mod sightings;
mod statements;
mod terms;
mod types;
mod variables;
mod watch;

use self::errors::Errors;
use self::graph::Graph;
use self::items::Globals;
use self::places::Mark;
use self::scope::{Callee, Frame, NodeScope};
use self::sightings::Sightings;
use crate::automata::Allowance;
use crate::core::Unit;
use crate::diagnostic::{Diagnostic, Reported};
use crate::limits;
use crate::source::Span;
use crate::syntax::Program;

/// The core of `program`. If there are errors, parts of it are missing.
pub fn check(program: &Program) -> (Unit, Vec<Diagnostic>) {
    let mut checker = Checker {
        program,
        unit: Unit { files: program.files.clone(), ..Unit::default() },
        graph: Graph::default(),
        errors: Errors::default(),
        globals: Globals::default(),
        node: NodeScope::default(),
        frame: Frame::default(),
        active: Vec::new(),
        trail: Vec::new(),
        sightings: Sightings::default(),
        bindings_read: 0,
        expression_depth: 0,
        block_depth: 0,
        allowance: Allowance(limits::AUTOMATA_WORK),
    };
    checker.items();
    let Checker { mut unit, graph, errors, .. } = checker;
    unit.labels = graph.labels.into_iter().collect();
    unit.allows = allows::allows(program, &unit);
    (unit, errors.finish())
}

type Checked<T> = Result<T, Reported>;

struct Checker<'p> {
    program: &'p Program,
    unit: Unit,
    graph: Graph,
    errors: Errors,
    globals: Globals<'p>,
    node: NodeScope<'p>,
    frame: Frame<'p>,
    /// The definitions being expanded, outermost first, each with where it is used.
    active: Vec<(Callee, Span)>,
    /// Where the parts of the current expression were written.
    trail: Vec<Mark>,
    sightings: Sightings<'p>,
    /// How often a parameter or a bound variable has been looked up.
    bindings_read: usize,
    expression_depth: u32,
    block_depth: usize,
    allowance: Allowance,
}

/// Like `collect`, but goes on after an error, so that the later ones are reported too.
fn all<T>(results: impl IntoIterator<Item = Checked<T>>) -> Checked<Vec<T>> {
    let results: Vec<Checked<T>> = results.into_iter().collect();
    results.into_iter().collect()
}
