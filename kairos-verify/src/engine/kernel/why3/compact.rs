//! Obligations as WhyML for proving: the same program as a reader gets, laid out to cost Why3 little.
//!
//! What a tick only reads is a constant of its module, large formulas are definitions, and neighbouring goals are
//! one. Why3 still computes the verification condition from the assignments, branches and loops.

use rustc_hash::{FxHashMap, FxHashSet};

use super::axioms::Axioms;
use super::definitions::{Definition, Definitions};
use super::setup::theory_of;
use super::statement::{Printer, lined, sort_name, theories};
use super::term::{Doc, Terms};
use crate::engine::kernel::goals::tactic_of;
use crate::engine::kernel::obligation::{Obligation, Origin};
use crate::engine::logic::{Kind, Sort, Term, operands_first};
use crate::engine::model::command::{self, Block, Command, Loop};
use crate::engine::model::{Life, Model, Owner, Role, Task};
use crate::engine::solver::Tactic;

/// In operations.
const LARGE_GOAL: usize = 2000;

/// The goals that some owners have in an obligation, and how to put them.
pub struct Question<'a> {
    pub obligation: &'a Obligation,
    pub owners: &'a [Owner],
    /// None for real arithmetic.
    pub axioms: Option<&'a Axioms>,
    /// None for the one that the solver takes for many goals at once.
    pub tactic: Option<Tactic>,
}

/// Modules with one goal each.
#[derive(Default)]
pub struct Modules {
    pub text: String,
    /// The names of the goals.
    pub goals: Vec<String>,
}

impl Modules {
    pub fn add(&mut self, task: &Task, model: &Model, question: &Question) {
        let block = goals_of(&question.owners.iter().copied().collect(), &question.obligation.block);
        let roots = command::terms(&block);
        let parts = operands_first(&roots);
        let mutable = command::written(&block);
        let Definitions { list, abbreviations } = Definitions::of(&roots, &mutable);
        let mut terms = Terms::for_proving();
        terms.abbreviations = abbreviations;
        terms.is_abstract = question.axioms.is_some();

        let tactic = question.tactic.unwrap_or_else(|| usual_tactic(&parts, question.axioms.is_some()));
        let number = self.goals.len() + 1;
        let mut lines = vec![Doc::text(format!("module Kairos{number} use {}", theory_of(tactic)))];
        lines.extend(theories(&parts));
        lines.extend(question.axioms.iter().flat_map(|axioms| axioms.declarations()));

        let is_tick = matches!(question.obligation.origin, Origin::States(_));
        let stored = model.cells.iter().filter(|cell| is_tick && cell.life == Life::Stored);
        let store = Store::of(&parts, &mutable, &stored.map(|cell| cell.term).collect(), &mut terms);
        lines.extend(store.constants);
        lines.extend(list.iter().map(|definition| define(definition, &mut terms)));
        lines.push(Doc::text(format!("let ghost goal{number} () = [@vc:sp] begin")));
        lines.extend(store.references);
        lines.extend([Printer { task, terms }.block(&block), Doc::text("end end\n")]);
        self.text += &lined(lines).pretty(usize::MAX / 2).to_string();
        self.goals.push(format!("goal{number}'vc"));
    }
}

/// Why3's conditions hold more cases than our own formulas do. In a large goal those cost more than a division by a
/// constant, so it gets the tactic that is best at cases.
fn usual_tactic(parts: &[Term], is_abstract: bool) -> Tactic {
    let real = parts.iter().copied().filter(|part| !is_abstract || !part.is_nonlinear());
    let is_large_and_linear = parts.len() > LARGE_GOAL && !real.clone().any(Term::is_nonlinear);
    if is_large_and_linear { Tactic::AfreshLinear } else { tactic_of(real) }
}

/// The declarations of the variables of a block.
struct Store {
    constants: Vec<Doc>,
    references: Vec<Doc>,
}

impl Store {
    /// A `stored` variable starts as its own history, which is the paper's entry coherence. Others start as any value.
    fn of(parts: &[Term], mutable: &[Term], stored: &FxHashSet<Term>, terms: &mut Terms) -> Store {
        let mutable: FxHashSet<Term> = mutable.iter().copied().collect();
        let mut store = Store { constants: Vec::new(), references: Vec::new() };
        let mut declared = FxHashSet::default();
        for &var in parts.iter().filter(|part| part.is_var()) {
            let start =
                if stored.contains(&var) { Some(var.at(1)) } else { Some(var).filter(|_| !mutable.contains(&var)) };
            if let Some(constant) = start.filter(|&constant| declared.insert(constant)) {
                store.constants.push(Doc::text(format!("constant {}: {}", terms.variable(constant), sort_name(var))));
            }
            let start = start.map(|constant| terms.variable(constant));
            if mutable.contains(&var) {
                let value =
                    start.map_or_else(|| format!("any {}", sort_name(var)), |name| format!("pure {{ {name} }}"));
                store.references.push(Doc::text(format!("let ref {} = {value} in", terms.variable(var))));
            } else if let Some(name) = start {
                terms.spell(var, name);
            }
        }
        store
    }
}

fn define(Definition { name, parameters, body }: &Definition, terms: &mut Terms) -> Doc {
    let mut head = terms.variable(*name);
    let mut call = head.clone();
    for &parameter in parameters {
        head += &format!(" ({}: {})", terms.variable(parameter), sort_name(parameter));
        call += &format!(" {}", terms.variable(parameter));
    }
    terms.spell(*name, format!("({call})"));
    let head = match body.sort() {
        Sort::Bool => format!("predicate {head} = "),
        _ => format!("function {head}: {} = ", sort_name(*body)),
    };
    Doc::text(head).append(terms.in_full(*body))
}

/// `block`, with the goals of other owners taken as proved. Loops keep their annotations.
fn goals_of(owners: &FxHashSet<Owner>, block: &[Command]) -> Block {
    let keep = |command: &Command| match command {
        Command::Comment(_) | Command::State(Role::Cover(_) | Role::Fits, _) => None,
        Command::State(Role::Check(other), _) if !owners.contains(other) => None,
        Command::State(Role::Assert(other), term) if !owners.contains(other) => {
            Some(Command::State(Role::Assume, *term))
        }
        Command::If(condition, then, otherwise) => {
            Some(Command::If(*condition, goals_of(owners, then), goals_of(owners, otherwise)))
        }
        Command::While(repeat) => Some(Command::While(Loop { body: goals_of(owners, &repeat.body), ..repeat.clone() })),
        _ => Some(command.clone()),
    };
    let kept: Block = block.iter().filter_map(keep).collect();
    let is_check = |command: &Command| matches!(command, Command::State(Role::Check(_), _));
    let merged = |run: &[Command]| match &run[0] {
        Command::State(role, _) if run.len() > 1 => Command::State(*role, conjunction(&command::terms(run))),
        only => only.clone(),
    };
    kept.chunk_by(|a, b| is_check(a) && is_check(b)).map(merged).collect()
}

/// All of `goals`, with those that have the same premise under one implication.
fn conjunction(goals: &[Term]) -> Term {
    let mut premises = Vec::new();
    let mut conclusions: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
    for &goal in goals {
        let (premise, conclusion) = match (goal.kind(), goal.args()) {
            (Kind::Implies, &[premise, conclusion]) => (premise, conclusion),
            _ => (Term::bool(true), goal),
        };
        premises.extend(Some(premise).filter(|premise| !conclusions.contains_key(premise)));
        conclusions.entry(premise).or_default().push(conclusion);
    }
    Term::all(premises.into_iter().map(|premise| premise.implies(Term::all(conclusions[&premise].iter().copied()))))
}
