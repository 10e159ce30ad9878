//! Decides how a transition keeps a fault from changing the node, at the least cost.
//!
//! A variable that is written only after the last operation that can fault needs nothing. Any other is
//! worked on as a copy, unless it is an array of which little is written: then those writes are journaled.

use std::collections::{BTreeMap, BTreeSet};

use kairos_lang::core::{ExprId, Node, Op, Role, Stmt, VarId};

use super::Generator;

#[derive(Default)]
pub struct Rollback {
    /// Copied before the body, and stored after it.
    pub copied: BTreeSet<VarId>,
    /// Written in place; a fault puts the old elements back.
    pub journaled: BTreeSet<VarId>,
    /// The arguments of actions, which the node does not hold.
    pub temporaries: BTreeSet<VarId>,
}

impl Generator<'_> {
    pub(super) fn rollback(&self, body: &[Stmt]) -> Rollback {
        let mut exposed = BTreeSet::new();
        self.expose(body, &mut BTreeSet::new(), &mut exposed);

        let mut cells_written: BTreeMap<VarId, usize> = BTreeMap::new();
        let mut in_loops = BTreeSet::new();
        Stmt::walk(body, &mut |stmt| {
            for (var, target, _) in self.assignments(stmt) {
                *cells_written.entry(var).or_default() += self.unit[target].ty.cells();
            }
            if let Stmt::While { body, .. } = stmt {
                in_loops.extend(self.written(body));
            }
        });

        let mut rollback = Rollback::default();
        for (var, cells) in cells_written {
            let sparse = !in_loops.contains(&var) && 4 * cells < self.unit[var].ty.cells();
            match self.unit[var].role {
                Role::Temporary => rollback.temporaries.insert(var),
                _ if !exposed.contains(&var) => continue,
                _ if sparse => rollback.journaled.insert(var),
                _ => rollback.copied.insert(var),
            };
        }
        rollback
    }

    /// Adds to `exposed` each variable that may have been `written` when something in `block` faults.
    fn expose(&self, block: &[Stmt], written: &mut BTreeSet<VarId>, exposed: &mut BTreeSet<VarId>) {
        for stmt in block {
            if let Stmt::While { body, .. } = stmt {
                written.extend(self.written(body));
            }
            if self.code_in(stmt).into_iter().any(|expr| self.can_fault(expr)) {
                exposed.extend(written.iter());
            }
            match stmt {
                Stmt::If { arms, otherwise, .. } => {
                    let before = written.clone();
                    for arm in arms.iter().map(|arm| &arm.1).chain([otherwise]) {
                        let mut after = before.clone();
                        self.expose(arm, &mut after, exposed);
                        written.extend(after);
                    }
                }
                Stmt::While { body, .. } => self.expose(body, written, exposed),
                _ => written.extend(self.assignments(stmt).map(|assignment| assignment.0)),
            }
        }
    }

    fn written(&self, block: &[Stmt]) -> BTreeSet<VarId> {
        let mut written = BTreeSet::new();
        Stmt::walk(block, &mut |stmt| written.extend(self.assignments(stmt).map(|assignment| assignment.0)));
        written
    }

    /// The variable, target and value of each pair of an assignment that exists outside proofs.
    pub(super) fn assignments<'s>(&'s self, stmt: &'s Stmt) -> impl Iterator<Item = (VarId, ExprId, ExprId)> + 's {
        let pairs = if let Stmt::Assign(pairs) = stmt { pairs.as_slice() } else { &[] };
        pairs.iter().filter_map(|&(target, value)| {
            let var = self.unit.root_of(target).filter(|&var| !self.unit[var].role.is_proof_only())?;
            Some((var, target, value))
        })
    }

    /// The elements that lead from a variable to `target`, outermost first.
    pub(super) fn path_to(&self, target: ExprId) -> Vec<ExprId> {
        let indexed = |&id: &ExprId| self.unit[id].op == Op::Index;
        let inner = |&id: &ExprId| Some(self.unit[id].args[0]).filter(indexed);
        let mut path: Vec<ExprId> = std::iter::successors(Some(target).filter(indexed), inner).collect();
        path.reverse();
        path
    }

    /// The expressions that `stmt` itself runs.
    pub(super) fn code_in(&self, stmt: &Stmt) -> Vec<ExprId> {
        match stmt {
            Stmt::Assign(_) => self.assignments(stmt).flat_map(|(_, target, value)| [target, value]).collect(),
            Stmt::If { proof_only: false, .. } => stmt.exprs(),
            Stmt::While { condition, .. } => vec![*condition],
            Stmt::If { .. } | Stmt::Assert(..) => Vec::new(),
        }
    }

    /// The expressions that the guards and bodies of `node` run.
    pub(super) fn code_of_transitions(&self, node: &Node) -> Vec<ExprId> {
        let mut code = Vec::new();
        for transition in node.states.iter().flat_map(|state| &state.transitions) {
            code.extend(transition.guard.as_ref().map(|guard| guard.0));
            Stmt::walk(&transition.body, &mut |stmt| code.extend(self.code_in(stmt)));
        }
        code
    }

    /// The expressions that `node` itself runs.
    pub(super) fn code_of(&self, node: &Node) -> Vec<ExprId> {
        let mut code = self.code_of_transitions(node);
        code.extend(node.instances.iter().flat_map(|instance| &instance.arguments));
        code
    }
}
