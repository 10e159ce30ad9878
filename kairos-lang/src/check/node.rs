//! A node: first its interface, which other nodes need, and then the rest.

use super::places::Place;
use super::scope::{Callee, Meaning, NodeScope};
use super::{Checked, Checker};
use crate::core::{ExprId, Name, Node, NodeId, Role, State, Stmt, Transition, Type, VarId};
use crate::syntax::{self, Declaration};

impl<'p> Checker<'p> {
    /// Adds the outline of `source` to the unit, and gives the scope for its body.
    pub(super) fn interface(&mut self, source: &'p syntax::Node) -> NodeScope<'p> {
        self.node.id = Some(NodeId::new(self.unit.nodes.len()));
        let first_sighting = self.sightings.len();
        let mut node = Node { name: source.name.clone(), options: source.options.clone(), ..Node::default() };
        let inputs = self.node_variables(&source.inputs, Role::Input);
        let outputs = self.node_variables(&source.outputs, Role::Output);
        node.inputs = inputs.iter().flatten().copied().collect();
        node.outputs = outputs.iter().flatten().copied().collect();
        self.globals.inputs.push(inputs.into_iter().map(|var| Ok(self.unit[var?].ty.clone())).collect());
        let meanings = outputs.into_iter().map(|var| var.map_or(Meaning::Poison, Meaning::Var));
        self.globals.outputs.push(source.outputs.iter().map(|output| &output.name).zip(meanings).collect());
        self.states(source, &mut node);
        self.check_ranges_from(first_sighting);
        self.unit.nodes.push(node);
        std::mem::take(&mut self.node)
    }

    fn node_variables(
        &mut self,
        declarations: impl IntoIterator<Item = &'p Declaration>,
        role: Role,
    ) -> Vec<Checked<VarId>> {
        declarations.into_iter().map(|declaration| self.node_variable(declaration, role)).collect()
    }

    fn states(&mut self, source: &'p syntax::Node, node: &mut Node) {
        let mut initial: Option<&Name> = None;
        for (name, marked) in &source.states {
            if self.declare(name, node.states.len(), |checker| &mut checker.node.states).is_err() {
                continue;
            }
            match (marked, initial) {
                (true, None) => (initial, node.initial) = (Some(name), node.states.len()),
                (true, Some(first)) => {
                    let message = format!("`{}` is the initial state already", first.text);
                    self.error(name.span, message, "remove `(init)` from one of them");
                }
                (false, _) => {}
            }
            node.states.push(State { name: name.clone(), transitions: Vec::new() });
        }
        match source.states.first() {
            None => {
                let message = format!("the node `{}` has no states", source.name.text);
                self.error(source.name.span, message, "add a section such as `states Idle(init), Running;`");
            }
            Some((first, _)) if source.states.iter().all(|state| !state.1) => {
                self.error(
                    first.span,
                    "no state is marked as the initial one",
                    format!("mark one, as in `{}(init)`", first.text),
                );
            }
            Some(_) => {}
        }
    }

    pub(super) fn state(&mut self, name: &Name) -> Checked<usize> {
        if self.node.states.is_empty() {
            return Err(super::Reported);
        }
        self.resolve(name, "state", "add it under `states`", |checker| &checker.node.states)
    }

    pub(super) fn state_name(&self, state: usize) -> &'p str {
        self.node.states.iter().find(|(_, entry)| entry.0 == state).map_or("", |(name, _)| name)
    }

    pub(super) fn node_body(&mut self, id: NodeId, source: &'p syntax::Node) {
        let first_sighting = self.sightings.len();
        let mut node = self.unit[id].clone();
        node.locals = self.node_variables(&source.locals, Role::Local).into_iter().flatten().collect();
        node.ghosts = self.node_variables(&source.ghosts, Role::Ghost).into_iter().flatten().collect();
        let observers =
            self.node_variables(source.observers.iter().map(|observer| &observer.declaration), Role::Observer);
        self.declare_definitions(source);
        let instances = self.instances(&source.instances);
        node.instances = self.salvage(source.name.span, instances).unwrap_or_default();
        for (observer, var) in source.observers.iter().zip(observers) {
            let checked = var.and_then(|var| self.observer(observer, var));
            node.observers.extend(self.salvage(observer.declaration.name.span, checked));
        }
        for (from, transitions) in &source.transitions {
            let from = self.state(from);
            for transition in transitions {
                let checked = self.transition(transition).and_then(|transition| Ok((from?, transition)));
                if let Some((from, transition)) = self.salvage(transition.span, checked) {
                    node.states[from].transitions.push(transition);
                }
            }
        }
        self.contracts(source, &mut node);
        self.check_ranges_from(first_sighting);
        node.temporaries = self.node.temporaries.values().copied().collect();
        node.temporaries.sort_unstable();
        self.unit.nodes[id.index()] = node;
        self.rehearse(|checker| {
            (0..source.predicates.len()).for_each(|at| checker.rehearse_definition(Callee::Predicate(at)));
            (0..source.actions.len()).for_each(|at| checker.rehearse_action(at));
        });
    }

    fn declare_definitions(&mut self, source: &'p syntax::Node) {
        (self.node.predicates, self.node.actions) = (&source.predicates, &source.actions);
        self.node.has_ghosts = !source.ghosts.is_empty();
        let predicates =
            source.predicates.iter().enumerate().map(|(at, predicate)| (&predicate.name, Callee::Predicate(at)));
        let actions = source.actions.iter().enumerate().map(|(at, action)| (&action.name, Callee::Action(at)));
        for (name, callee) in predicates.chain(actions) {
            if let Callee::Predicate(_) = callee {
                self.check_callable_name(name, callee);
            }
            let _ = self.declare(name, callee, |checker| &mut checker.node.names.callables);
        }
    }

    fn transition(&mut self, source: &'p syntax::Transition) -> Checked<Transition> {
        let target = self.state(&source.target);
        let guard = source
            .guard
            .as_ref()
            .map(|guard| Ok((self.expression(guard, Place::Code, Some(&Type::Bool))?, self.text(guard))));
        let body = self.block(&source.body)?;
        let (target, guard) = (target?, guard.transpose()?);
        let mut exprs: Vec<ExprId> = guard.iter().map(|guard| guard.0).collect();
        Stmt::walk(&body, &mut |stmt| exprs.extend(stmt.exprs()));
        exprs.into_iter().try_for_each(|expr| self.write_out(source.span, expr))?;
        Ok(Transition { span: source.span, target, guard, body })
    }
}
