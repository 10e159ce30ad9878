//! Explains verdicts, and finds what deserves a warning. Nothing here can prove or refute a check.

mod blame;
pub mod checks;
pub mod covers;
mod doubt;
mod elements;
mod remarks;
mod source;
mod step;
mod summary;
mod vacuity;

pub use self::doubt::Doubts;
pub use self::remarks::remarks;
pub use self::source::as_source;
pub use self::summary::Summary;
pub use self::vacuity::{Assumptions, assumptions};
