//! The parts of a node: assumptions, transitions, observers, guarantees and invariants.

use kairos_lang::core::{Node, Observer, Type};

use super::lowering::{Lowering, Purpose, Scope};
use crate::engine::logic::Term;
use crate::engine::model::cell::{Life, Meaning, control, started, watcher};
use crate::engine::model::command::{self, Block, Command};
use crate::engine::model::goal::{Cover, Owner, Role};
use crate::engine::model::tick::Step;
use crate::outcome::Subject;

impl Lowering<'_> {
    pub(super) fn root(&mut self) {
        let (task, node, scope) = (self.task, self.task.node, &mut Scope::default());
        let assumptions = self.assumptions(scope, |_| true);
        self.declare_own(started(), Life::Stored, Meaning::Bookkeeping, 0, None);
        self.declare_own(control(""), Life::Stored, Meaning::Control(task.id), node.initial, None);
        self.declare_store("", node);
        let instances = self.instances(scope, node);
        self.model.before = [self.sampling(), assumptions, instances].concat();
        self.model.steps = self.steps(scope, node);

        let mut after = self.observers(scope, node.observers.iter());
        let parts = node.guarantees();
        for (at, &(clause, formula)) in parts.iter().enumerate() {
            let owner = Owner::Check(Subject::Ensures(clause));
            if self.alive(owner) {
                let safe = self.watch(scope, watcher("", "ensures", &parts, at), formula, &mut after);
                self.claim(owner, None, safe, false);
            }
        }
        self.premises(scope, &mut after);
        after.push(Command::Assign(vec![(started(), Term::bool(true))]));
        self.model.after = after;

        for (at, invariant) in node.invariants.iter().enumerate() {
            let term = self.scalar(scope, invariant.clause.formula).one_tick_earlier();
            for &state in &invariant.states {
                self.claim(Owner::Check(Subject::Invariant(at)), Some(state), term, true);
            }
        }
        if let Purpose::Proof(_) = self.purpose {
            for (owner, formulas) in &task.keys.reachable {
                formulas.iter().enumerate().for_each(|(state, &term)| self.claim(*owner, Some(state), term, true));
            }
            self.model.functions = task.functions.iter().map(|&function| (function, self.function(function))).collect();
        }
    }

    /// Declares the inputs, and assumes the `requires` that are `kept`.
    pub(super) fn assumptions(&mut self, scope: &mut Scope, kept: impl Fn(usize) -> bool) -> Block {
        let node = self.task.node;
        node.inputs.iter().for_each(|&input| self.declare("", input, Life::Sampled));
        let (parts, mut block, mut updates) = (node.assumptions(), Block::new(), Block::new());
        let all_kept = (0..node.requires.len()).all(&kept);
        for (at, &(clause, formula)) in parts.iter().enumerate() {
            if kept(clause) && (all_kept || node.requires[clause].parts.contains(&formula)) {
                let safe = self.watch(scope, watcher("", "requires", &parts, at), formula, &mut updates);
                block.push(Command::Comment(format!("requires: {}", node.requires[clause].text)));
                command::state(&mut block, Role::Assume, safe);
            }
        }
        self.gather_inputs(&mut updates);
        [block, updates].concat()
    }

    /// What the types of the sampled cells say.
    pub(super) fn sampling(&self) -> Block {
        let (unit, mut block) = (self.task.unit, Block::new());
        let sampled = self.model.cells.iter().filter(|cell| cell.life == Life::Sampled);
        command::state(&mut block, Role::Assume, Term::all(sampled.clone().map(|cell| cell.in_range(0))));
        if let Purpose::Search { .. } = self.purpose {
            let is_int = |meaning| matches!(meaning, Meaning::Var { var, .. } if *unit[var].ty.scalar() == Type::Int);
            let fit =
                sampled.filter(|cell| is_int(cell.meaning)).map(|cell| cell.term.between(unit.cell_range(&Type::Int)));
            command::state(&mut block, Role::Fits, Term::all(fit));
        }
        block
    }

    /// Declares what the body of `node` writes.
    pub(super) fn declare_store(&mut self, prefix: &str, node: &Node) {
        for &var in [&node.outputs, &node.locals, &node.ghosts].into_iter().flatten() {
            self.declare(prefix, var, Life::Stored);
        }
        node.temporaries.iter().for_each(|&var| self.declare(prefix, var, Life::Scratch));
    }

    pub(super) fn steps(&mut self, scope: &mut Scope, node: &Node) -> Vec<Vec<Step>> {
        let mut states = Vec::new();
        for (state, declared) in node.states.iter().enumerate() {
            let mut steps = Vec::new();
            for (index, target) in node.successors(state).into_iter().enumerate() {
                let transition = declared.transitions.get(index);
                let mut step = Step { evaluation: Block::new(), guard: Term::bool(true), body: Block::new(), target };
                let mut title = format!("to {}", node.states[target].name.text);
                if let Some((guard, text)) = transition.and_then(|transition| transition.guard.as_ref()) {
                    self.evaluate(scope, *guard, Term::bool(true), &mut step.evaluation);
                    step.guard = self.scalar(scope, *guard);
                    title += &format!(" when {text}");
                }
                step.body.push(Command::Comment(if transition.is_some() {
                    title
                } else {
                    "no transition is enabled".to_owned()
                }));
                if scope.prefix.is_empty() {
                    command::state(&mut step.body, Role::Cover(Cover::Transition { state, index }), Term::bool(true));
                }
                step.body
                    .extend(transition.map(|transition| self.statements(scope, &transition.body)).unwrap_or_default());
                step.body.push(Command::Assign(vec![(control(&scope.prefix), Term::index(target))]));
                steps.push(step);
            }
            states.push(steps);
        }
        states
    }

    pub(super) fn observers<'n>(&mut self, scope: &mut Scope, observers: impl Iterator<Item = &'n Observer>) -> Block {
        let observe = |observer: &Observer| {
            self.declare(&scope.prefix, observer.var, Life::Stored);
            Command::If(
                started().at(1),
                self.statements(scope, &observer.step),
                self.statements(scope, &observer.first),
            )
        };
        observers.map(observe).collect()
    }
}
