//! Resolves names, checks types and expands definitions: syntax in, core out.
//!
//! A mistake poisons whatever depends on it and nothing else, so one run shows many errors and no echoes.

mod actions;
mod aliases;
mod calls;
mod constants;
mod contracts;
mod definitions;
mod errors;
mod expressions;
mod faults;
mod fold;
mod foreign;
mod graph;
mod instances;
mod items;
mod matching;
mod node;
mod operators;
mod places;
mod rank;
mod scope;
mod statements;
mod terms;
mod types;
mod variables;
mod warnings;
mod watch;

use rustc_hash::FxHashSet;

use self::aliases::Aliases;
use self::errors::Errors;
use self::graph::Graph;
use self::items::Globals;
use self::places::Mark;
use self::scope::{Callee, Frame, NodeScope};
use self::warnings::Warnings;
use self::warnings::sightings::Sightings;
use crate::automata::Allowance;
use crate::core::Unit;
use crate::diagnostic::{Diagnostic, Reported};
use crate::limits;
use crate::source::Span;
use crate::syntax::Program;

/// An error can hide the use that shows a `type` to be an enum, so that may take more than two rounds to settle.
const ROUNDS: usize = 8;

/// The core of `program`. If there are errors, parts of it are missing.
pub fn check(program: &Program) -> (Unit, Vec<Diagnostic>) {
    let mut enums = FxHashSet::default();
    let mut checker = Checker::run(program, Aliases::new(program, &enums));
    for _ in 1..ROUNDS {
        if checker.aliases.mistaken.is_empty() {
            break;
        }
        enums.extend(&checker.aliases.mistaken);
        checker = Checker::run(program, Aliases::new(program, &enums));
    }
    let Checker { mut unit, graph, errors, warnings, .. } = checker;
    unit.labels = graph.labels.into_iter().collect();
    unit.warnings = warnings.finish();
    unit.allows = warnings::allows(program, &unit);
    (unit, errors.finish())
}

type Checked<T> = Result<T, Reported>;

struct Checker<'p> {
    program: &'p Program,
    unit: Unit,
    graph: Graph,
    errors: Errors,
    warnings: Warnings,
    aliases: Aliases<'p>,
    /// Whether a stranger's item has been met that has the name of a pattern or an operator.
    has_contests: bool,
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

impl<'p> Checker<'p> {
    fn run(program: &'p Program, aliases: Aliases<'p>) -> Checker<'p> {
        let mut checker = Checker {
            program,
            unit: Unit { files: program.files.clone(), ..Unit::default() },
            graph: Graph::default(),
            errors: Errors::default(),
            warnings: Warnings::default(),
            aliases,
            has_contests: false,
            globals: Globals::default(),
            node: NodeScope::default(),
            frame: Frame::default(),
            active: Vec::new(),
            trail: Vec::new(),
            sightings: Sightings::default(),
            bindings_read: 0,
            expression_depth: 0,
            block_depth: 0,
            allowance: Allowance::new(limits::AUTOMATA_WORK),
        };
        checker.items();
        checker
    }
}

/// Like `collect`, but goes on after an error, so that the later ones are reported too.
fn all<T>(results: impl IntoIterator<Item = Checked<T>>) -> Checked<Vec<T>> {
    let results: Vec<Checked<T>> = results.into_iter().collect();
    results.into_iter().collect()
}
