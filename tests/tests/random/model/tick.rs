//! One tick of a node: its instances, then the first enabled transition, then its observers.

use super::evaluate::{Evaluator, Fault, Subject};
use super::temporal::{Memory, Watch};
use crate::program::*;

/// A node between two ticks. The cells of its inputs are 0.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Snapshot {
    pub state: usize,
    store: Vec<i128>,
    /// What the observers read of the past. There is none at start-up.
    memory: Option<Memory>,
    instances: Vec<Snapshot>,
    requires: Vec<Watch>,
}

pub struct Tick<'a> {
    /// The node after the tick, and its store with the inputs still in it.
    pub result: Result<(Snapshot, Vec<i128>), Fault>,
    /// The indices of the `requires` that this tick is the first to break.
    pub unmet: Vec<usize>,
    /// The node's own checks of kinds `safety` and `call` that break.
    pub broken: Vec<Subject<'a>>,
    /// The `safety` checks that break inside its instances, at any depth. With each, whether the instances have
    /// had what they require, so that the node has to report it as its own.
    pub inside: Vec<(Subject<'a>, bool)>,
}

impl Snapshot {
    pub fn new(node: &Node) -> Snapshot {
        Snapshot {
            state: node.initial,
            store: node.vars.iter().flat_map(|var| var.cells().map(|_| var.initial)).collect(),
            memory: None,
            instances: node.instances.iter().map(|instance| Snapshot::new(&instance.node)).collect(),
            requires: node.requires.iter().map(Watch::new).collect(),
        }
    }

    pub fn tick<'a>(&self, node: &'a Node, inputs: &[i128]) -> Tick<'a> {
        let mut next = self.clone();
        next.store[..inputs.len()].copy_from_slice(inputs);
        next.requires = self
            .requires
            .iter()
            .zip(&node.requires)
            .map(|(watch, clause)| watch.after(clause, &next.store, 0))
            .collect();
        let is_unmet = |&at: &usize| next.requires[at].is_broken() && !self.requires[at].is_broken();
        let unmet = (0..node.requires.len()).filter(is_unmet).collect();
        let past = self.memory.as_ref().map(|memory| memory.past.clone()).unwrap_or_default();
        let mut evaluator = Evaluator::new(std::mem::take(&mut next.store), past);
        let mut inside = Vec::new();
        let result = next.run(node, &mut evaluator, &mut inside).map(|()| {
            next.store = [&vec![0; inputs.len()], &evaluator.store[inputs.len()..]].concat();
            (next, evaluator.store)
        });
        Tick { result, unmet, broken: evaluator.broken, inside }
    }

    fn run<'a>(
        &mut self,
        node: &'a Node,
        evaluator: &mut Evaluator<'a>,
        inside: &mut Vec<(Subject<'a>, bool)>,
    ) -> Result<(), Fault> {
        for (instance, snapshot) in node.instances.iter().zip(&mut self.instances) {
            evaluator.line = Some(&instance.line);
            let tick = snapshot.tick(&instance.node, &evaluator.values(&instance.arguments)?);
            evaluator.broken.extend(tick.unmet.first().map(|_| ("call", &instance.line)));
            let is_served = tick.unmet.is_empty() && !snapshot.requires.iter().any(Watch::is_broken);
            let own = tick.broken.into_iter().filter(|broken| broken.0 == "safety").map(|broken| (broken, true));
            inside.extend(own.chain(tick.inside).map(|(broken, is_owed)| (broken, is_owed && is_served)));
            *snapshot = tick.result?.0;
            let outputs = instance.node.outputs(&snapshot.store);
            evaluator.store[instance.outputs_at..][..outputs.len()].copy_from_slice(&outputs);
        }
        for Transition { line, target, guard, body } in &node.states[self.state] {
            if guard.as_ref().map_or(Ok(1), |guard| evaluator.on_line(Some(line), guard))? != 0 {
                block(evaluator, body)?;
                self.state = *target;
                break;
            }
        }
        for Observer { var, first, when, step } in &node.observers {
            if self.memory.is_none() {
                evaluator.store[var.at] = evaluator.formula(first);
            } else if when.as_ref().is_none_or(|when| evaluator.formula(when) != 0) {
                evaluator.store[var.at] = evaluator.formula(step);
            }
        }
        let reads = node.observers.iter().flat_map(|observer| observer.when.iter().chain([&observer.step]));
        self.memory = Some(self.memory.take().unwrap_or_else(|| Memory::of(reads)).after(&evaluator.store, 0));
        Ok(())
    }
}

fn block<'a>(evaluator: &mut Evaluator<'a>, block: &'a Block) -> Result<(), Fault> {
    block.iter().try_for_each(|(line, statement)| stmt(evaluator, line, statement))
}

fn stmt<'a>(evaluator: &mut Evaluator<'a>, line: &'a Line, stmt: &'a Stmt) -> Result<(), Fault> {
    evaluator.line = Some(line);
    match stmt {
        Stmt::Assign(pairs) => {
            let value = |(target, value): &'a (Place, Expr)| {
                evaluator.on_line((target.0.role != Role::Ghost).then_some(line), value)
            };
            let values: Vec<i128> = pairs.iter().map(value).collect::<Result<_, _>>()?;
            let cells: Vec<_> = pairs.iter().map(|pair| evaluator.cell(&pair.0)).collect::<Result<_, _>>()?;
            cells.into_iter().flatten().zip(values).for_each(|(cell, value)| evaluator.store[cell] = value);
        }
        Stmt::Fill(var, items) => {
            let values = evaluator.values(items)?;
            evaluator.store[var.cells()].copy_from_slice(&values);
        }
        Stmt::If(condition, then, otherwise) => {
            let chosen = if evaluator.value(condition)? != 0 { then } else { otherwise };
            block(evaluator, chosen)?;
        }
        Stmt::Match(subject, arms) => {
            let arm = (evaluator.value(subject)? as usize).min(arms.len() - 1);
            block(evaluator, &arms[arm])?;
        }
        Stmt::For(var, body) => {
            let Role::Bound(domain) = var.role else { unreachable!() };
            for value in 0..domain.size() as i128 {
                evaluator.with_bindings([(var.at, value)], |inner| block(inner, body))?;
            }
        }
        Stmt::While { condition, invariants, variant: Claim(variant_line, variant), body } => loop {
            for Claim(line, invariant) in invariants {
                evaluator.owe(line, invariant);
            }
            if evaluator.on_line(Some(line), condition)? == 0 {
                break;
            }
            let before = evaluator.formula(variant);
            evaluator.broken.extend((before < 0).then_some(("safety", variant_line)));
            block(evaluator, body)?;
            if evaluator.formula(variant) >= before {
                evaluator.broken.push(("safety", variant_line));
            }
        },
        Stmt::Call(action, arguments) => {
            let mut bindings = Vec::new();
            for (parameter, argument) in action.parameters.iter().zip(arguments) {
                bindings.push(match (parameter.role, argument) {
                    (Role::Reference, Expr::Read(place)) => (parameter.at, evaluator.cell(place)?.unwrap() as i128),
                    _ => (parameter.at, evaluator.value(argument)?),
                });
            }
            evaluator.with_bindings(bindings, |inner| {
                action.contract.requires.as_ref().map(|requires| inner.owe(line, requires));
                block(inner, &action.body)?;
                action.contract.ensures.as_ref().map(|Claim(line, ensures)| inner.owe(line, ensures));
                Ok(())
            })?;
        }
    }
    Ok(())
}
