//! Instances: the parent proves their `requires`, and then knows their proved guarantees, or their bodies too.

use kairos_lang::core::{ExprId, Instance, Node, NodeId, Observer, Op, Role as VarRole, Stmt, VarId};

use super::lowering::{Lowering, Purpose, Scope, Sites};
use crate::engine::logic::Term;
use crate::engine::model::array::whole;
use crate::engine::model::cell::{Life, Meaning, control, watcher};
use crate::engine::model::command::{self, Block, Command};
use crate::engine::model::goal::{Owner, Role};
use crate::engine::model::tick::dispatch;
use crate::outcome::Subject;

/// How far an instance's own proof applies where it is used.
#[derive(Clone, Copy)]
struct Reliance {
    /// Its `requires` are known to have held on every tick so far, this one included.
    contract: bool,
    sites: Sites,
}

impl Lowering<'_> {
    /// The instances of the node that is being verified.
    pub(super) fn instances(&mut self, scope: &mut Scope, node: &Node) -> Block {
        let mut block = Block::new();
        for (at, instance) in node.instances.iter().enumerate() {
            let mut inner = self.pass_arguments(scope, instance, &mut block);
            let parts = self.task.unit[instance.node].assumptions();
            let mut contract = true;
            for (part, &(clause, formula)) in parts.iter().enumerate() {
                let owner = Owner::Check(Subject::Call { instance: at, clause });
                if !self.alive(owner) {
                    contract = false;
                    continue;
                }
                let cell = watcher(&inner.prefix, "requires", &parts, part);
                let safe = self.watch(&mut inner, cell, formula, &mut block);
                let role = if let Purpose::Proof(_) = self.purpose { Role::Assert(owner) } else { Role::Check(owner) };
                command::state(&mut block, role, safe);
            }
            let sites = match (self.task.contracts.is_safe(instance.node), contract) {
                (false, _) => Sites::Owed,
                (true, true) => Sites::Known,
                (true, false) if self.task.shares_sites_with(instance.node) => Sites::Owed,
                (true, false) => Sites::Ignored,
            };
            self.instance(inner, instance.node, Reliance { contract, sites }, &mut block);
        }
        block
    }

    /// Sets the inputs of `instance`, and gives its scope.
    fn pass_arguments(&mut self, scope: &mut Scope, instance: &Instance, block: &mut Block) -> Scope {
        let unit = self.task.unit;
        let prefix = format!("{}{}.", scope.prefix, instance.name.text);
        block.push(Command::Comment(format!(
            "{}{} = {}(...)",
            scope.prefix, instance.name.text, unit[instance.node].name.text
        )));
        let mut writes = Vec::new();
        for (&input, &argument) in unit[instance.node].inputs.iter().zip(&instance.arguments) {
            self.declare(&prefix, input, Life::Stored);
            self.evaluate(scope, argument, Term::bool(true), block);
            let variables = self.variables(&prefix, input);
            let value = self.value(scope, argument);
            match whole(&variables) {
                Some(array) => writes.push((array, self.replaced(array, &value, &unit[input].ty, block))),
                None => writes.extend(variables.into_iter().zip(value.iter().copied())),
            }
        }
        block.push(Command::Assign(writes));
        Scope { prefix, ..Scope::default() }
    }

    /// One tick of an instance whose inputs are set.
    fn instance(&mut self, mut scope: Scope, id: NodeId, reliance: Reliance, block: &mut Block) {
        let (task, node) = (self.task, &self.task.unit[id]);
        if !self.spend(1) {
            return;
        }
        scope.sites = reliance.sites;
        let proved = |subject| reliance.contract && task.contracts.is_proved(id, subject);
        let parts = node.guarantees();
        let usable: Vec<usize> = (0..parts.len()).filter(|&at| proved(Subject::Ensures(parts[at].0))).collect();
        let (is_proof, is_open) = match self.purpose {
            Purpose::Proof(certificate) => {
                (true, reliance.sites == Sites::Owed || certificate.opened.contains(scope.prefix.trim_end_matches('.')))
            }
            Purpose::Search { .. } => (false, true),
        };
        let mut known = Vec::new();
        self.model.is_abstract |= !is_open;
        if is_open {
            self.model.opened.push(scope.prefix.trim_end_matches('.').to_owned());
            self.body(&mut scope, id, reliance, block);
            for (_, invariant) in node.invariants.iter().enumerate().filter(|(at, _)| proved(Subject::Invariant(*at))) {
                let there =
                    Term::any(invariant.states.iter().map(|&state| control(&scope.prefix).equals(Term::index(state))));
                known.push(there.implies(self.scalar(&mut scope, invariant.clause.formula).one_tick_earlier()));
            }
        } else {
            let (hidden, observers) = self.read_by(node, usable.iter().map(|&at| parts[at].1).collect());
            node.outputs.iter().chain(&hidden).for_each(|&var| self.declare(&scope.prefix, var, Life::Sampled));
            block.extend(self.observers(&mut scope, observers.into_iter()));
        }
        for at in usable {
            let cell = watcher(&scope.prefix, "ensures", &parts, at);
            known.push(self.watch(&mut scope, cell, parts[at].1, block));
        }
        if is_proof {
            known.into_iter().for_each(|fact| command::state(block, Role::Assume, fact));
        }
    }

    fn body(&mut self, scope: &mut Scope, id: NodeId, reliance: Reliance, block: &mut Block) {
        let (node, control) = (&self.task.unit[id], control(&scope.prefix));
        self.declare_own(control, Life::Stored, Meaning::Control(id), node.initial, Some(node.states.len()));
        self.declare_store(&scope.prefix, node);
        for (at, instance) in node.instances.iter().enumerate() {
            let inner = self.pass_arguments(scope, instance, block);
            let mut clauses = 0..self.task.unit[instance.node].requires.len();
            let met = clauses.all(|clause| self.task.contracts.is_proved(id, Subject::Call { instance: at, clause }));
            self.instance(inner, instance.node, Reliance { contract: reliance.contract && met, ..reliance }, block);
        }
        let steps = self.steps(scope, node);
        block.extend(dispatch(control, &steps, 0));
        block.extend(self.observers(scope, node.observers.iter()));
    }

    /// What `formulas` of `node` read, through its observers too: the variables that its body sets, and
    /// those observers.
    fn read_by<'n>(&self, node: &'n Node, mut formulas: Vec<ExprId>) -> (Vec<VarId>, Vec<&'n Observer>) {
        let (unit, mut read) = (self.task.unit, Vec::new());
        while !formulas.is_empty() {
            for id in unit.reachable(formulas.drain(..)) {
                let Op::Read { var, .. } = unit[id].op else { continue };
                if !read.contains(&var) {
                    read.push(var);
                    let observer = node.observers.iter().filter(|observer| observer.var == var);
                    for block in observer.flat_map(|observer| [&observer.first, &observer.step]) {
                        Stmt::walk(block, &mut |stmt| formulas.extend(stmt.exprs()));
                    }
                }
            }
        }
        let observers = node.observers.iter().filter(|observer| read.contains(&observer.var)).collect();
        read.retain(|&var| !matches!(unit[var].role, VarRole::Input | VarRole::Observer));
        read.sort_by_key(|&var| &unit[var].name.text);
        (read, observers)
    }
}
