//! What the node's conditions say of the earlier stages of a pipeline.
//!
//! If the last stage has a property because each stage hands its values on, then each stage has that property.
//! k-induction does without these lemmas, but not if the pipeline can stall.

use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::Problem;
use crate::engine::logic::{Kind, Term, substitute, variables};

const MOST_STAGES: usize = 32;
const MOST_ATOMS: usize = 128;

/// Further atoms: those of `atoms` that relate registers, with each register replaced by the one that it is copied
/// from, again and again. The last of `atoms` go first.
pub fn upstream(problem: &Problem, atoms: &[Term]) -> Vec<Term> {
    let sources: FxHashMap<Term, Term> =
        problem.registers.iter().filter_map(|&register| Some((register, source(problem, register)?))).collect();
    let earlier = |atom: &Term| Some(substitute(&[*atom], |var| sources.get(&var).copied().unwrap_or(var))[0]);
    let mut seen: FxHashSet<Term> = atoms.iter().copied().collect();
    let relations = atoms.iter().rev().filter(|&&atom| variables(&[atom]).len() > 1);
    let stages = relations.flat_map(|&atom| std::iter::successors(Some(atom), earlier).take(MOST_STAGES));
    stages.filter(|&atom| atom.value().is_none() && seen.insert(atom)).take(MOST_ATOMS).collect()
}

/// Another register whose value `register` may take.
fn source(problem: &Problem, register: Term) -> Option<Term> {
    let mut seen = FxHashSet::default();
    let mut values = problem.updates(register);
    while let Some(value) = values.pop() {
        if value != register && problem.registers.contains(&value) {
            return Some(value);
        }
        if value.kind() == Kind::Ite && seen.insert(value) {
            values.extend(&value.args()[1..]);
        }
    }
    None
}
