//! The functions, the sites and the reads that some nodes hold, through calls at any depth.

use kairos_lang::core::{ExprId, FunctionId, NodeId, Op, SiteId, Stmt, Unit};
use rustc_hash::FxHashSet;

pub struct Contents {
    pub functions: Vec<FunctionId>,
    pub sites: Vec<SiteId>,
    /// The operands of operations, and the values of assignments.
    pub reads: Vec<ExprId>,
}

/// Of `nodes` and `functions`, without the instances of those nodes.
pub fn contents(unit: &Unit, nodes: &[NodeId], functions: &[FunctionId]) -> Contents {
    let (mut roots, mut sites) = (Vec::new(), Vec::new());
    let mut reads = Vec::new();
    for node in nodes.iter().map(|&id| &unit[id]) {
        let transitions = node.states.iter().flat_map(|state| &state.transitions);
        roots.extend(node.clauses().map(|clause| clause.formula));
        roots.extend(node.instances.iter().flat_map(|instance| &instance.arguments));
        roots.extend(transitions.clone().filter_map(|transition| Some(transition.guard.as_ref()?.0)));
        let observed = node.observers.iter().flat_map(|observer| [&observer.first, &observer.step]);
        for block in transitions.map(|transition| &transition.body).chain(observed) {
            Stmt::walk(block, &mut |stmt| {
                roots.extend(stmt.exprs());
                match stmt {
                    Stmt::Assert(site, _) => sites.push(*site),
                    Stmt::While { invariants, variant, .. } => {
                        sites.extend(invariants.iter().chain([variant]).map(|pair| pair.0));
                    }
                    Stmt::Assign(pairs) => reads.extend(pairs.iter().map(|pair| pair.1)),
                    Stmt::If { .. } => {}
                }
            });
        }
    }
    let (mut found, mut pending) = (FxHashSet::default(), functions.to_vec());
    while !(roots.is_empty() && pending.is_empty()) {
        for expr in unit.reachable(roots.drain(..)) {
            sites.extend(&unit[expr].sites);
            reads.extend(&unit[expr].args);
            if let Op::Call(function) = unit[expr].op {
                pending.push(function);
            }
        }
        for function in pending.drain(..).filter(|&function| found.insert(function)).map(|id| &unit[id]) {
            sites.extend(function.ensures.iter().map(|pair| pair.0));
            roots.extend(function.ensures.iter().map(|pair| pair.1));
            roots.extend(function.requires.iter().chain([&function.body]));
        }
    }
    let mut functions: Vec<FunctionId> = found.into_iter().collect();
    functions.sort_unstable();
    Contents { functions, sites, reads }
}
