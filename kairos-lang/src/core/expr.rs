//! Expressions, and the places in them where something must be proved.
//!
//! One expression has two readings. As *code* it evaluates its operands from left to right and stops at
//! the first fault. As a *formula* it ignores its sites, computes with mathematical integers and is
//! total, so its value may lie outside its `ty`. Where code does not fault, the two agree.

use serde::{Deserialize, Serialize};

use super::{ExprId, FunctionId, SiteId, Type, Unit, VarId};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Expr {
    pub op: Op,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub args: Vec<ExprId>,
    pub ty: Type,
    /// What can go wrong in this operation itself, as code; at most one of each kind.
    /// An operation in code that lacks a site of some kind cannot go wrong in that way.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sites: Vec<SiteId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Op {
    /// A scalar of the expression's type.
    Const(i128),
    /// The paper's `v@k`. Code has only `back: 0`.
    Read {
        var: VarId,
        back: u32,
    },
    Not,
    /// Two operands or more; short-circuits.
    And,
    /// Two operands or more; short-circuits.
    Or,
    /// Short-circuits.
    Implies,
    /// Condition, then, else; evaluates one branch.
    If,
    /// On any type, arrays too.
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Neg,
    Arith(Arith),
    /// Truncates. In a formula, `x / 0` is 0.
    Div,
    /// Has the sign of its left operand. In a formula, `x % 0` is `x`.
    Rem,
    /// Clamps the exact result to the expression's type, which is sized.
    Saturating(Arith),
    /// Wraps the exact result into the expression's type, which is sized.
    Wrapping(Arith),
    Abs,
    Min,
    Max,
    /// Value, low, high. In a formula: low if the value is below it, else high if it is above that.
    Clamp,
    /// An integer, Boolean or variant as an integer of the expression's type, with its value unchanged.
    Cast,
    /// Array, index. In a formula, an index out of range gives cells of 0.
    Index,
    /// An array of its operands.
    Array,
    Call(FunctionId),
    Next,
    Always,
    WeakUntil,
    Release,
    /// Now or on one of the next so many ticks.
    Within(u32),
    /// Now and on each of the next so many ticks.
    During(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Arith {
    Add,
    Sub,
    Mul,
}

impl Arith {
    pub fn checked(self, left: i128, right: i128) -> Option<i128> {
        match self {
            Arith::Add => left.checked_add(right),
            Arith::Sub => left.checked_sub(right),
            Arith::Mul => left.checked_mul(right),
        }
    }

    /// As in the names of Rust's methods.
    pub fn name(self) -> &'static str {
        match self {
            Arith::Add => "add",
            Arith::Sub => "sub",
            Arith::Mul => "mul",
        }
    }
}

impl Op {
    pub fn is_temporal(self) -> bool {
        matches!(self, Op::Next | Op::Always | Op::WeakUntil | Op::Release | Op::Within(_) | Op::During(_))
    }
}

/// A place in the source that can go wrong. Every expansion of that place shares it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Site {
    pub kind: SiteKind,
    pub span: Span,
    /// What going wrong here is, as in "`total + amount` overflows u8".
    pub failure: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum SiteKind {
    DivisionByZero,
    /// The result, or for `%` the quotient, does not fit a sized type.
    Overflow,
    /// The same for the `i64` that runs an `int`. It is a fault, but not an obligation.
    IntOverflow,
    LossyCast,
    IndexOutOfBounds,
    CrossedBounds,
    /// The `requires` of a function or an action, at one use.
    Precondition,
    /// An `ensures` of a function or an action.
    Postcondition,
    LoopInvariant,
    /// The variant is not negative before an iteration, and smaller after it.
    LoopVariant,
}

impl SiteKind {
    /// Whether running code checks this, and stops. The other kinds exist only in proofs.
    pub fn is_fault(self) -> bool {
        self < SiteKind::Precondition
    }
}

impl Unit {
    /// The site of this kind on `expr` itself.
    pub fn site_of(&self, expr: &Expr, kind: SiteKind) -> Option<SiteId> {
        expr.sites.iter().copied().find(|&site| self[site].kind == kind)
    }
}
