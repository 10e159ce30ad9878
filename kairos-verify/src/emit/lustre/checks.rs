//! A node with its checks: properties and assertions in the main node, and Boolean outputs in the others.

use kairos_lang::automata::Automaton;
use kairos_lang::core::{Clause, ExprId, FunctionId, Node, NodeId};

use super::Refusal;
use super::expr::Store;
use super::program::Program;
use super::term::{Infix, Term};
use super::tick::Tick;

impl Program<'_> {
    /// Writes a node. Those of its instances, and all functions, are written already.
    pub fn node(&mut self, id: NodeId, main: bool) -> Result<(), Refusal> {
        let (unit, node) = (self.unit, &self.unit[id]);
        let name = self.names.global(&node.name.text);
        let mut tick = self.tick(node, main)?;
        if main {
            (0..unit.functions.len()).for_each(|at| self.check_function(FunctionId::new(at), &mut tick.sites));
        }
        let assumed = self.contract("requires", &node.requires, &node.assumptions(), &mut tick)?;
        let mut checks = self.contract("ensures", &node.ensures, &node.guarantees(), &mut tick)?;
        checks.extend(self.invariants(node, &tick));
        checks.extend(self.safety(&tick));
        checks.extend(tick.instances.concat());
        if !tick.ranges.is_empty() {
            let (all, why) = (self.terms.all(tick.ranges), "A lemma: stored values stay within their types.");
            checks.push(self.define("ranges", all, Some(why.to_owned())));
        }
        if main {
            (self.draft.assertions, self.draft.properties) = (assumed, checks);
        } else {
            let all = self.terms.all(checks);
            let verdict = self.define("checks", all, None);
            self.draft.outputs.extend(assumed.into_iter().chain([verdict]));
        }
        self.finish_node(&name, main);
        self.nodes.insert(id, name);
        Ok(())
    }

    /// A verdict for each clause, from the observers of its `parts`.
    fn contract(
        &mut self,
        kind: &str,
        clauses: &[Clause],
        parts: &[(usize, ExprId)],
        tick: &mut Tick,
    ) -> Result<Vec<Term>, Refusal> {
        let mut verdicts = Vec::new();
        for (at, clause) in clauses.iter().enumerate() {
            let (name, mut kept) = (format!("{kind}_{}", at + 1), Vec::new());
            for &(_, part) in parts.iter().filter(|part| part.0 == at) {
                let automaton = Automaton::new(self.unit, part).map_err(|_| Refusal::TooLarge)?;
                kept.push(self.watch(&name, &automaton, &tick.store, &mut tick.ranges));
            }
            let all = self.terms.all(kept);
            verdicts.push(self.define(&name, all, Some(quoted(clause))));
        }
        Ok(verdicts)
    }

    fn invariants(&mut self, node: &Node, tick: &Tick) -> Vec<Term> {
        // An invariant is read from the next tick, so that one tick back is this one.
        let mut store: Store =
            tick.store.iter().map(|(&(var, back), cells)| ((var, back + 1), cells.clone())).collect();
        store.extend(node.vars().map(|var| ((var, 0), tick.store[&(var, 0)].clone())));
        let mut verdicts = Vec::new();
        for (at, invariant) in node.invariants.iter().enumerate() {
            let states = invariant.states.iter().map(|&state| self.terms.with(Infix::Eq, tick.state, state as i128));
            let states: Vec<Term> = states.collect();
            let (here, holds) = (self.terms.any(states), self.formula(&store, invariant.clause.formula));
            let kept = self.terms.infix(Infix::Implies, here, holds);
            verdicts.push(self.define(&format!("invariant_{}", at + 1), kept, Some(quoted(&invariant.clause))));
        }
        verdicts
    }

    fn safety(&mut self, tick: &Tick) -> Vec<Term> {
        let mut sites: Vec<_> =
            tick.sites.verdicts(&mut self.terms).into_iter().map(|(site, kept)| (&self.unit[site], kept)).collect();
        sites.sort_by_key(|(site, _)| (site.span, site.kind));
        let mut verdicts = Vec::new();
        for (at, (site, kept)) in sites.into_iter().enumerate() {
            let comment = format!("line {}: false when {}", site.span.line, site.failure);
            verdicts.push(self.define(&format!("safety_{}", at + 1), kept, Some(comment)));
        }
        verdicts
    }
}

fn quoted(clause: &Clause) -> String {
    let name = clause.name.as_ref().map_or_else(String::new, |name| format!(", {name}"));
    format!("line {}{name}: {}", clause.span.line, clause.text)
}
