//! Denials: for a premise, the guarantee that it never holds. A proof of that shows that its `=>` says nothing.

use std::collections::BTreeMap;

use kairos_lang::automata::Automaton;
use kairos_lang::core::{Clause, Expr, ExprId, NodeId, Op, Type, Unit};

use crate::engine::model::{PremiseId, extents};
use crate::outcome::Subject;

/// Adds the denial of `premise` to the guarantees of `node`, and gives its check. There is none if no automaton can
/// watch it.
pub fn deny(unit: &mut Unit, node: NodeId, premise: PremiseId) -> Option<Subject> {
    let clause = unit[node].ensures[premise.clause].clone();
    let cases = &clause.premises[premise.index].cases;
    let extents = extents(unit, cases);
    if cases.iter().any(|case| extents[case].is_slow_to_hold) {
        return None;
    }
    // Cases about one tick share an automaton, if they read equally far back.
    let mut groups: BTreeMap<(u32, Option<ExprId>), Vec<ExprId>> = BTreeMap::new();
    for &case in cases {
        let extent = extents[&case];
        groups.entry((extent.past, extent.is_temporal.then_some(case))).or_default().push(case);
    }
    let mut parts = Vec::new();
    for ((past, _), cases) in groups {
        let holds = junction(unit, Op::Or, cases);
        let operators = [Op::Not, Op::Always].into_iter().chain((0..past).map(|_| Op::Next));
        let part = operators.fold(holds, |operand, op| formula(unit, op, vec![operand]));
        Automaton::new(unit, part).ok()?;
        parts.push(part);
    }
    let formula = junction(unit, Op::And, parts.clone());
    let ensures = &mut unit.nodes[node.index()].ensures;
    ensures.push(Clause { formula, parts, premises: Vec::new(), ..clause });
    Some(Subject::Ensures(ensures.len() - 1))
}

fn junction(unit: &mut Unit, op: Op, operands: Vec<ExprId>) -> ExprId {
    if let [only] = operands[..] { only } else { formula(unit, op, operands) }
}

fn formula(unit: &mut Unit, op: Op, args: Vec<ExprId>) -> ExprId {
    unit.exprs.push(Expr { op, args, ty: Type::Bool, sites: Vec::new() });
    ExprId::new(unit.exprs.len() - 1)
}
