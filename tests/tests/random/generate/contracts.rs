//! Random contracts. Nearly every random clause is false at once, so many are tried on the node's runs. Those
//! that are kept are true though some trace would break them, or take the most ticks to go wrong.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::rc::Rc;

use super::{Generator, Reading, Scope, value};
use crate::model::explore::{Graph, Truth, is_fair_assumption};
use crate::model::temporal::{Formula, Watch};
use crate::program::*;

const CANDIDATES: usize = 50;
pub(super) const DEEPEST_HISTORY: usize = 2;

/// What the atoms of one clause are made from, and those made so far.
struct Material<'a> {
    scope: &'a Scope,
    /// The node's guards, and its assignments as equations.
    facts: &'a [Expr],
    atoms: Vec<Expr>,
}

impl Generator {
    pub(super) fn assume(&mut self, node: &mut Node, globals: &Scope) {
        for var in node.vars.iter().filter(|var| var.role == Role::Input && var.scalar.is_integer()) {
            let bound = |relation, value| Expr::test(relation, Expr::of(var), Expr::Literal(value, var.scalar));
            let atom = Expr::test("and", bound(">=", node.ranges[var.at].0), bound("<=", node.ranges[var.at].1));
            node.requires.push(clause(Formula::Always(Formula::Atom(0).into()), vec![atom], Vec::new()));
        }
        let scope = globals.with(&node.with_role(Role::Input).cloned().collect::<Vec<_>>());
        let attempts = if self.chance(45) { 10 } else { 0 };
        let temporal =
            (0..attempts).map(|_| self.temporal(&scope, &[])).find(|clause| is_fair_assumption(node, clause));
        node.requires.extend(temporal);
    }

    /// The node's `ensures` and its invariants.
    pub(super) fn promises(&mut self, node: &Node, scope: &Scope, graph: &Graph) -> (Vec<Clause>, Vec<Clause>) {
        self.samples = graph.ticks.iter().flatten().map(|step| step.store.clone()).collect();
        let mut facts = Vec::new();
        for transition in node.states.iter().flatten() {
            facts.extend(transition.guard.clone());
            for (_, stmt) in &transition.body {
                let Stmt::Assign(pairs) = stmt else { continue };
                let real = pairs.iter().filter(|pair| pair.0.0.role != Role::Ghost);
                facts.extend(real.map(|(target, value)| Expr::test("==", Expr::Read(target.clone()), value.clone())));
            }
        }
        let candidates = (0..CANDIDATES).map(|_| self.temporal(scope, &facts)).collect();
        let wrong = self.rng.usize(..3);
        let mut ensures = self.select(node, graph, candidates, 3, wrong);
        ensures.extend(self.denial(node, graph));
        // A parent that leaned on these too early would never have to meet the `requires`.
        let repeated = |assumed: &Clause| clause(assumed.formula.clone(), assumed.atoms.clone(), Vec::new());
        ensures.extend(node.requires.iter().map(repeated));

        let mut scope = scope.with(&scope.ghosts);
        scope.functions.retain(|function| function.result.is_some());
        let candidates = (0..CANDIDATES / 2).filter_map(|_| self.invariant(node, &scope)).collect();
        let (right, wrong) = (self.rng.usize(..4), usize::from(self.chance(25)));
        let invariants = self.select(node, graph, candidates, right, wrong);
        self.samples.clear();
        (ensures, invariants)
    }

    fn select(
        &mut self,
        node: &Node,
        graph: &Graph,
        candidates: Vec<Clause>,
        right: usize,
        wrong: usize,
    ) -> Vec<Clause> {
        let (mut kept, mut broken) = (Vec::new(), Vec::new());
        for clause in candidates {
            if kept.len() == right && (broken.len() > 10 || wrong == 0) {
                break;
            } else if !self.can_break(node, &clause) {
                continue;
            }
            match graph.truth(&clause) {
                Truth::Breaks { ticks } => broken.push((Reverse(ticks), clause)),
                _ if kept.len() < right => kept.push(clause),
                _ => {}
            }
        }
        broken.sort_by_key(|candidate| candidate.0);
        kept.extend(broken.into_iter().take(wrong).map(|candidate| candidate.1));
        self.rng.shuffle(&mut kept);
        kept
    }

    /// Whether `clause` says anything of the code: allowed inputs with arbitrary results break it.
    fn can_break(&mut self, node: &Node, clause: &Clause) -> bool {
        (0..4).any(|_| {
            let mut watch = Watch::new(clause);
            (0..8).any(|tick| {
                let mut store: Vec<i128> = node.cell_types().map(|scalar| value(&mut self.rng, scalar)).collect();
                store.iter_mut().zip(&node.ranges).for_each(|(cell, range)| *cell = self.rng.i128(range.0..=range.1));
                watch = watch.after(clause, &store, clause.states.first().copied().unwrap_or(0));
                watch.is_broken() && (clause.states.is_empty() || tick >= DEEPEST_HISTORY)
            })
        })
    }

    fn invariant(&mut self, node: &Node, scope: &Scope) -> Option<Clause> {
        let states: Vec<usize> =
            (0..node.states.len()).filter(|&state| state != node.initial && self.chance(60)).collect();
        let is_next = |state: &usize| node.states[node.initial].iter().any(|transition| transition.target == *state);
        let scope = scope.read_as(Reading::Invariant(if states.iter().any(is_next) { 1 } else { DEEPEST_HISTORY }));
        let atom = if self.chance(60) { self.comparison(&scope, 1) } else { self.expr(&scope, Scalar::Bool, 2) };
        (!states.is_empty()).then(|| clause(Formula::Atom(0), vec![atom], states))
    }

    fn temporal(&mut self, scope: &Scope, facts: &[Expr]) -> Clause {
        let material = &mut Material { scope, facts, atoms: Vec::new() };
        let skipped = self.pick(&[0, 0, 0, 1, 1, 2]);
        let body = match self.rng.u8(..10) {
            0 | 1 => Formula::Always(self.formula(material, 0, skipped, true)),
            2 | 3 => Rc::unwrap_or_clone(self.formula(material, 3, skipped, true)),
            _ => {
                let (trigger, answer) = (self.pick(&[0, 0, 0, 1]), self.pick(&[0, 1, 1, 1, 2]));
                let trigger = self.formula(material, trigger, skipped, false);
                Formula::Always(Formula::Implies(trigger, self.formula(material, answer, skipped, true)).into())
            }
        };
        let formula = (0..skipped).fold(body, |formula, _| Formula::Next(formula.into()));
        clause(formula, std::mem::take(&mut material.atoms), Vec::new())
    }

    /// A formula that is read `age` ticks or more after start-up. Unless `positive`, it has no `G`, `W` or `R`.
    fn formula(&mut self, material: &mut Material, depth: u32, age: usize, positive: bool) -> Rc<Formula> {
        if depth == 0 {
            let scope = material.scope.read_as(Reading::Formula(age.min(DEEPEST_HISTORY)));
            let atom = match self.rng.choice(material.facts).cloned().filter(|_| self.chance(30)) {
                Some(fact) if age > 0 && self.chance(25) => Expr::Pre(fact.into(), 1),
                Some(fact) => fact,
                None if self.chance(50) => self.comparison(&scope, 1),
                None => self.expr(&scope, Scalar::Bool, 2),
            };
            material.atoms.push(atom);
            return Formula::Atom(material.atoms.len() - 1).into();
        }
        let (choice, ticks) = (self.rng.u8(..if positive { 15 } else { 11 }), self.pick(&[0, 1, 1, 2, 2, 3, 5]));
        let mut part = |later: usize, sign: bool| {
            let depth = self.rng.u32(..depth);
            self.formula(material, depth, age + later, positive && sign)
        };
        let mut pair = || BTreeSet::from([part(0, true), part(0, true)].map(Rc::unwrap_or_clone));
        Rc::new(match choice {
            0 => Formula::And(pair()),
            1 => Formula::Or(pair()),
            2 => Formula::Not(part(0, false)),
            3 => Formula::Implies(part(0, false), part(0, true)),
            4..=6 => Formula::Next(part(1, true)),
            7..=9 => Formula::Within(ticks, part(0, true)),
            10 => Formula::During(ticks, part(0, true)),
            11 => Formula::Always(part(0, true)),
            12 | 13 => Formula::WeakUntil(part(0, true), part(0, true)),
            _ => Formula::Release(part(0, true), part(0, true)),
        })
    }
}

pub(super) fn clause(formula: Formula, atoms: Vec<Expr>, states: Vec<usize>) -> Clause {
    Clause { line: Line::default(), formula, atoms, states }
}
