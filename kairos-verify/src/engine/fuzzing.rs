//! The readers of prover output, for the fuzz target.

pub use super::engines::horn::runs::read_run;
pub use super::kernel::why3::answers::{Answer, read as read_answers};
use super::logic::{Sort, Term};
pub use super::solver::read_values;

/// Whether each lemma in a reply of the Horn engine is a formula, for two states with three registers.
pub fn lemmas_are_formulas(reply: &str) -> bool {
    let registers = [Term::var("m", Sort::Int), Term::var("n", Sort::Int), Term::var("p", Sort::Bool)];
    let lemmas = super::engines::horn::model::read_model(reply, &registers, 2).unwrap_or_default();
    lemmas.iter().flatten().all(|lemma| lemma.sort() == Sort::Bool)
}
