//! Removes the run-time checks that can never fire, whatever the inputs.
//!
//! A node's fields are private, so each holds its initial value or one that the node assigned. The optimizer
//! cannot know that. After `at := (at + 1) % 4` as the only assignment, `at + 1` needs no check, nor does an
//! index `at` into four elements. Neither contracts nor invariants are used: nothing says that they were proved.

use kairos_lang::core::{Expr, Op, Role, SiteKind, Stmt, Type, Unit};

use super::range::Range;

/// Each round carries what is known through one more assignment.
const ROUNDS: usize = 3;

/// `unit` without the sites of those checks. As code it behaves the same.
pub fn prune(unit: &Unit) -> Unit {
    // Every round is sound by itself, since it starts from ranges that hold.
    let mut vars: Vec<Range> = unit.vars.iter().map(|var| unit.cell_range(&var.ty).into()).collect();
    for _ in 0..ROUNDS {
        vars = assigned(unit, &values(unit, &vars));
    }
    let values = values(unit, &vars);
    let mut pruned = unit.clone();
    for expr in pruned.exprs.iter_mut().filter(|expr| !expr.sites.is_empty()) {
        let operands: Vec<Range> = expr.args.iter().map(|arg| values[arg.index()]).collect();
        let fits = exact(expr.op, &operands).is_some_and(|range| range.within(unit.cell_range(&expr.ty).into()));
        let cannot_fire = |kind| match (kind, expr.op) {
            (SiteKind::Overflow | SiteKind::IntOverflow | SiteKind::LossyCast, Op::Arith(_) | Op::Cast) => fits,
            (SiteKind::IndexOutOfBounds, _) => match unit[expr.args[0]].ty {
                Type::Array { length, .. } => operands[1].within((0, length as i128 - 1).into()),
                _ => false,
            },
            _ => false,
        };
        expr.sites = expr.sites.iter().copied().filter(|&site| !cannot_fire(unit[site].kind)).collect();
    }
    pruned
}

/// The range of the cells of each variable, if expressions have these `values`.
fn assigned(unit: &Unit, values: &[Range]) -> Vec<Range> {
    let mut vars: Vec<Range> = (unit.vars.iter())
        .map(|var| match var.role {
            Role::Output | Role::Local | Role::Temporary => {
                var.initial.iter().copied().map(Range::only).reduce(Range::join).unwrap_or(Range::only(0))
            }
            _ => unit.cell_range(&var.ty).into(),
        })
        .collect();
    for transition in unit.nodes.iter().flat_map(|node| &node.states).flat_map(|state| &state.transitions) {
        Stmt::walk(&transition.body, &mut |stmt| {
            let Stmt::Assign(pairs) = stmt else { return };
            for (var, value) in pairs.iter().filter_map(|&(target, value)| Some((unit.root_of(target)?, value))) {
                vars[var.index()] = vars[var.index()].join(values[value.index()]);
            }
        });
    }
    vars
}

/// The range of the cells of each expression, as code that does not fault.
fn values(unit: &Unit, vars: &[Range]) -> Vec<Range> {
    let mut values: Vec<Range> = Vec::with_capacity(unit.exprs.len());
    for Expr { op, args, ty, .. } in &unit.exprs {
        let operands: Vec<Range> = args.iter().map(|arg| values[arg.index()]).collect();
        let found = if let Op::Read { var, .. } = op { Some(vars[var.index()]) } else { exact(*op, &operands) };
        let declared = Range::from(unit.cell_range(ty));
        values.push(found.and_then(|range| range.meet(declared)).unwrap_or(declared));
    }
    values
}

/// A range that holds every result of `op` before it is fitted to a type, if one is known.
fn exact(op: Op, operands: &[Range]) -> Option<Range> {
    match (op, operands) {
        (Op::Const(value), _) => Some(Range::only(value)),
        (Op::Arith(op), &[left, right]) => left.apply(op, right),
        (Op::Cast | Op::Index, &[value, ..]) => Some(value),
        (Op::If, &[_, then, otherwise]) => Some(then.join(otherwise)),
        (Op::Array, _) => operands.iter().copied().reduce(Range::join),
        (Op::Min, &[a, b]) => Some((a.least.min(b.least), a.greatest.min(b.greatest)).into()),
        (Op::Max, &[a, b]) => Some((a.least.max(b.least), a.greatest.max(b.greatest)).into()),
        (Op::Clamp, &[_, low, high]) => Some(low.join(high)),
        (Op::Rem, &[left, right]) if left.least >= 0 && right.least > 0 => Some((0, right.greatest - 1).into()),
        _ => None,
    }
}
