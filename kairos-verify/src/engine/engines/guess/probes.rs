//! The cells of large arrays that guesses may speak of, as if they were registers.

use rustc_hash::FxHashSet;

use crate::engine::logic::{Kind, Term, variables};

const MOST_PROBES: usize = 32;

/// The reads among `parts` whose array and index are made of `registers`, as they are or one tick later.
pub fn probes(parts: &[Term], registers: &[Term]) -> Vec<Term> {
    let registers: FxHashSet<Term> = registers.iter().copied().collect();
    let reads = parts.iter().filter(|part| part.kind() == Kind::Select && part.args()[0].is_var());
    let mut seen = FxHashSet::default();
    reads
        .flat_map(|&read| [read, read.one_tick_later()])
        .filter(|&read| variables(&[read]).iter().all(|var| registers.contains(var)) && seen.insert(read))
        .take(MOST_PROBES)
        .collect()
}
