//! Operations on integers that are known at compile time.

use crate::core::Op;

/// The exact result, with 0 and 1 for Booleans. `None` leaves the operation to run time.
pub fn fold(op: Op, operands: &[i128]) -> Option<i128> {
    Some(match (op, operands) {
        (Op::Not, &[value]) => 1 - value,
        (Op::And | Op::Min, _) => *operands.iter().min()?,
        (Op::Or | Op::Max, _) => *operands.iter().max()?,
        (Op::Implies | Op::Le, [left, right]) => i128::from(left <= right),
        (Op::Lt, [left, right]) => i128::from(left < right),
        (Op::Ge, [left, right]) => i128::from(left >= right),
        (Op::Gt, [left, right]) => i128::from(left > right),
        (Op::Eq, [left, right]) => i128::from(left == right),
        (Op::Ne, [left, right]) => i128::from(left != right),
        (Op::If, &[0, _, value] | &[_, value, _]) | (Op::Cast, &[value]) => value,
        (Op::Neg, &[value]) => value.checked_neg()?,
        (Op::Abs, &[value]) => value.checked_abs()?,
        (Op::Arith(arith), &[left, right]) => arith.checked(left, right)?,
        (Op::Div, &[left, right]) => left.checked_div(right)?,
        // `MIN % -1` is a fault although its result would fit.
        (Op::Rem, &[left, right]) if right != -1 => left.checked_rem(right)?,
        (Op::Clamp, &[value, low, high]) if low <= high => value.clamp(low, high),
        _ => return None,
    })
}
