//! Tells the part of a node that runs from the part that exists only in proofs.

use kairos_lang::core::{ExprId, Node, Op, Stmt, VarId};

use super::Generator;

impl Generator<'_> {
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
