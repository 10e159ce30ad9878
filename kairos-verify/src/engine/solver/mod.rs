//! SMT solvers as child processes, and the text that they read and write.

mod link;
mod read;
mod script;
mod session;
pub mod sexp;

pub use self::link::Link;
pub use self::read::read_term;
pub use self::script::{Script, smt, sort_name};
#[cfg(fuzzing)]
pub use self::session::read_values;
pub use self::session::{Answer, Session, Solution, Solvers, Tactic, Unanswered};
