//! Sorted, quantifier-free terms: the one language of obligations, search and inference.
//!
//! A variable is the paper's `v@k`: the value of `v` so many ticks back.

mod array;
mod build;
mod evaluate;
mod table;
mod term;
mod walk;

pub use self::evaluate::{Circuit, Valuation};
pub use self::table::Table;
pub use self::term::{Kind, Sort, Term};
pub use self::walk::{Sharing, operands_first, rewrite, substitute, variables};
