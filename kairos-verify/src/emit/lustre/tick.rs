//! The equations of one tick of a node: its instances, its transitions and its observers.

use kairos_lang::core::{ExprId, Instance, Node, Op, Role, Stmt, Unit, VarId};
use rustc_hash::FxHashMap;

use super::Refusal;
use super::expr::{Cells, Store};
use super::program::{Equation, Program, range_of, sort_of};
use super::sites::Sites;
use super::term::{Infix, Sort, Term};

/// What the checks of a node read.
pub struct Tick {
    /// The values after the tick, and their history.
    pub store: Store,
    /// The control state after the tick.
    pub state: Term,
    pub sites: Sites,
    /// For each instance, a verdict for each of its `requires`, and then one for all its own checks.
    pub instances: Vec<Vec<Term>>,
    /// That the stored values lie within their types.
    pub ranges: Vec<Term>,
}

impl Program<'_> {
    pub fn tick(&mut self, node: &Node, main: bool) -> Result<Tick, Refusal> {
        let (after, ranges) = self.variables(node, main);
        self.draft.outputs = node.outputs.iter().flat_map(|&var| after[&(var, 0)].to_vec()).collect();
        let mut store = after.clone();
        let stored = || node.outputs.iter().chain(&node.locals).chain(&node.ghosts).copied();
        for var in stored().chain(node.observers.iter().map(|observer| observer.var)) {
            store.insert((var, 0), after[&(var, 1)].clone());
        }
        let mut sites = Sites::default();
        let instances = node.instances.iter().map(|instance| self.instance(instance, &store, &mut sites)).collect();

        let (state, outcomes) = self.transitions(node, &store, &mut sites)?;
        for key in stored().map(|var| (var, 0)) {
            for (at, &stream) in after[&key].iter().enumerate() {
                let cases = outcomes.iter().map(|(taken, outcome)| (*taken, outcome[&key][at]));
                let value = self.terms.select(cases, store[&key][at]);
                self.equate(stream, value);
            }
            store.insert(key, after[&key].clone());
        }

        for observer in &node.observers {
            let (key, always) = ((observer.var, 0), self.terms.truth(true));
            let (mut first, mut later) = (store.clone(), store.clone());
            self.run(&observer.first, &mut first, always, &mut sites)?;
            self.run(&observer.step, &mut later, always, &mut sites)?;
            for (at, &stream) in after[&key].iter().enumerate() {
                let value = self.terms.infix(Infix::Then, first[&key][at], later[&key][at]);
                self.equate(stream, value);
            }
            store.insert(key, after[&key].clone());
        }
        Ok(Tick { store: after, state, sites, instances, ranges })
    }

    /// Streams for each variable and for its history, and the ranges that the sized ones keep to.
    fn variables(&mut self, node: &Node, main: bool) -> (Store, Vec<Term>) {
        let unit = self.unit;
        let (mut store, mut ranges) = (Store::default(), Vec::new());
        for var in node.vars() {
            let (name, ty) = (&unit[var].name.text, &unit[var].ty);
            let cells = match unit[var].role {
                Role::Input => self.inputs(name, ty, main),
                Role::Temporary | Role::GhostTemporary => vec![self.terms.constant(sort_of(ty), 0); ty.cells()],
                _ => self.streams(name, ty),
            };
            store.insert((var, 0), cells.into());
        }
        let depths = depths(unit, node);
        for var in node.vars().filter(|var| !node.temporaries.contains(var)) {
            for back in 1..=depths.get(&var).copied().unwrap_or(0).max(1) {
                let older = self.older(var, back, &store[&(var, back - 1)]);
                store.insert((var, back), older);
                // What `pre` reads is the state of the program. Inputs and instances answer for their own ranges.
                let stored = back > 1 || matches!(unit[var].role, Role::Output | Role::Local);
                if let Some(range) = range_of(&unit[var].ty).filter(|_| stored) {
                    ranges.extend(store[&(var, back - 1)].iter().map(|&cell| self.terms.between(cell, range)));
                }
            }
        }
        (store, ranges)
    }

    fn older(&mut self, var: VarId, back: u32, newer: &[Term]) -> Cells {
        let var = &self.unit[var];
        let name = if back == 1 { format!("pre_{}", var.name.text) } else { format!("pre{back}_{}", var.name.text) };
        let cells = self.unit.cell_names(&name, &var.ty).into_iter().zip(var.initial_cells()).zip(newer);
        cells.map(|((name, initial), &stream)| self.previous(&name, initial, stream)).collect()
    }

    fn instance(&mut self, instance: &Instance, store: &Store, sites: &mut Sites) -> Vec<Term> {
        let always = self.terms.truth(true);
        let arguments = self.code(store, &instance.arguments, always, sites);
        let name = &instance.name.text;
        let clauses = (1..=self.unit[instance.node].requires.len()).map(|index| format!("{name}_requires_{index}"));
        let verdicts: Vec<Term> =
            clauses.chain([format!("{name}_checks")]).map(|name| self.stream(&name, Sort::Bool)).collect();
        let outputs = instance.outputs.iter().flat_map(|&var| store[&(var, 0)].to_vec());
        self.add(Equation {
            comment: None,
            streams: outputs.chain(verdicts.iter().copied()).collect(),
            callee: Some(self.nodes[&instance.node].clone()),
            values: instance.arguments.iter().flat_map(|argument| arguments[argument].to_vec()).collect(),
        });
        verdicts
    }

    /// The next control state, and for each transition whether it is taken and the store that it leaves.
    fn transitions(
        &mut self,
        node: &Node,
        store: &Store,
        sites: &mut Sites,
    ) -> Result<(Term, Vec<(Term, Store)>), Refusal> {
        let names = node.states.iter().map(|state| state.name.text.clone());
        let single = node.states.len() == 1;
        let sort = if single { Sort::Int } else { self.enumeration(&format!("{}_states", node.name.text), names) };
        let state = self.stream("state", sort);
        let before = if single { self.terms.int(0) } else { self.previous("pre_state", node.initial as i128, state) };
        let (mut targets, mut outcomes) = (Vec::new(), Vec::new());
        for (at, source) in node.states.iter().enumerate() {
            let mut open = self.terms.with(Infix::Eq, before, at as i128);
            for transition in &source.transitions {
                let enabled = match transition.guard {
                    Some((guard, _)) => self.code(store, &[guard], open, sites)[&guard][0],
                    None => self.terms.truth(true),
                };
                let mut taken = self.terms.and(open, enabled);
                if self.terms.value(taken).is_none() {
                    let name = format!("{}_to_{}", source.name.text, node.states[transition.target].name.text);
                    taken = self.define(&name, taken, None);
                }
                let mut outcome = store.clone();
                self.run(&transition.body, &mut outcome, taken, sites)?;
                outcomes.push((taken, outcome));
                if transition.target != at {
                    targets.push((taken, self.terms.constant(sort, transition.target as i128)));
                }
                open = self.and_not(open, enabled);
            }
        }
        let next = self.terms.select(targets, before);
        self.equate(state, next);
        Ok((state, outcomes))
    }
}

/// How many ticks back the node reads each variable, at most.
fn depths(unit: &Unit, node: &Node) -> FxHashMap<VarId, u32> {
    let mut roots: Vec<ExprId> = node.clauses().map(|clause| clause.formula).collect();
    let bodies = node.states.iter().flat_map(|state| &state.transitions).map(|transition| &transition.body);
    for block in bodies.chain(node.observers.iter().flat_map(|observer| [&observer.first, &observer.step])) {
        Stmt::walk(block, &mut |stmt| roots.extend(stmt.exprs()));
    }
    let mut depths = FxHashMap::default();
    for id in unit.reachable(roots) {
        if let Op::Read { var, back } = unit[id].op {
            let depth = depths.entry(var).or_insert(0);
            *depth = back.max(*depth);
        }
    }
    depths
}
