//! The operations on integers, and the ways in which they fault.

use super::Stop;
use super::program::Term;
use crate::core::{Arith, Op, SiteId};

/// Faults at `site`, if there is one, where code has gone `wrong`.
#[inline]
pub(super) fn heed<const AS_CODE: bool>(site: Option<SiteId>, wrong: bool) -> Result<(), Stop> {
    match site {
        Some(site) if AS_CODE && wrong => Err(Stop::Fault(site)),
        _ => Ok(()),
    }
}

/// An operation on up to three integers.
#[inline(always)]
pub(super) fn apply<const AS_CODE: bool>(op: Op, term: &Term, [a, b, c]: [i128; 3]) -> Result<i128, Stop> {
    let (least, greatest) = term.range;
    let misfit = |exact: Option<i128>| exact.is_none_or(|value| value < least || value > greatest);
    let exact = match op {
        Op::Neg => a.checked_neg(),
        Op::Abs => a.checked_abs(),
        Op::Min => Some(a.min(b)),
        Op::Max => Some(a.max(b)),
        Op::Cast => Some(a),
        Op::Arith(op) => op.checked(a, b),
        Op::Div | Op::Rem if b == 0 => {
            heed::<AS_CODE>(term.misuse, true)?;
            Some(if op == Op::Div { 0 } else { a })
        }
        Op::Div => a.checked_div(b),
        Op::Rem => {
            heed::<AS_CODE>(term.overflow, b == -1 && misfit(a.checked_neg()))?;
            Some(a.wrapping_rem(b))
        }
        Op::Clamp => {
            heed::<AS_CODE>(term.misuse, b > c)?;
            Some(if a < b { b } else { a.min(c) })
        }
        Op::Saturating(Arith::Add) => Some(a.saturating_add(b).clamp(least, greatest)),
        Op::Saturating(Arith::Sub) => Some(a.saturating_sub(b).clamp(least, greatest)),
        Op::Saturating(Arith::Mul) => Some(a.saturating_mul(b).clamp(least, greatest)),
        Op::Wrapping(op) => {
            // Every width divides 128, so wrapping there first loses nothing.
            let wide = match op {
                Arith::Add => a.wrapping_add(b),
                Arith::Sub => a.wrapping_sub(b),
                Arith::Mul => a.wrapping_mul(b),
            };
            Some((wide.wrapping_sub(least) & (greatest - least)) + least)
        }
        _ => unreachable!("{op:?} is temporal, or is no operation on integers"),
    };
    heed::<AS_CODE>(term.overflow, misfit(exact))?;
    exact.ok_or(Stop::TooLarge)
}
