//! Names the large and the repeated formulas of a module, as predicates and functions at its top.
//!
//! Why3 walks the rest of a verification condition again for each variable that it binds. With the formulas out of
//! the way that rest is short, and each formula is read, typed and printed once.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::logic::{Kind, Term, operands_first, rewrite};

/// A formula is named only if its name and arguments are shorter by more than so many operations and operands.
const LEAST_SAVING: usize = 6;
/// Conjunctions of at most so many terms join the conjunction around them.
const SHORT_CONJUNCTION: usize = 4;
/// z3 4.8 lists every way through the `if`s of a definition with parameters as it reads it, and there may be
/// exponentially many. A formula with more than this stays where it is.
const MOST_CASES: usize = 128;

pub struct Definition {
    /// A made-up variable, which stands for the definition applied to its own parameters.
    pub name: Term,
    /// The mutable variables that it reads.
    pub parameters: Vec<Term>,
    pub body: Term,
}

pub struct Definitions {
    /// Each uses only earlier ones.
    pub list: Vec<Definition>,
    /// Each root, in terms of the definitions.
    pub abbreviations: FxHashMap<Term, Term>,
}

/// What is known of a term once its named parts are replaced.
#[derive(Default)]
struct Shape {
    size: usize,
    /// The ways through its `if`s, those of its named parts included.
    cases: usize,
    /// The positions of the mutable variables that it reads, in order.
    reads: Vec<usize>,
}

impl Definitions {
    pub fn of(roots: &[Term], mutable: &[Term]) -> Definitions {
        let flat = rewrite(roots, |_, term| flattened(term));
        let candidates = worth_naming(&flat);
        let variable = |(at, &var): (usize, &Term)| (var, Shape { size: 1, cases: 1, reads: vec![at] });
        let mut shapes: FxHashMap<Term, Shape> = mutable.iter().enumerate().map(variable).collect();
        let mut list = Vec::new();
        let short = rewrite(&flat, |original, body| {
            let &Shape { size, cases, ref reads } = shape(body, &mut shapes);
            let is_worth_it = candidates.contains(&original) && size > reads.len() + LEAST_SAVING;
            if !is_worth_it || (cases > MOST_CASES && !reads.is_empty()) {
                return body;
            }
            let reads = reads.clone();
            let name = Term::var(&format!("#def{}", list.len()), body.sort());
            list.push(Definition { name, parameters: reads.iter().map(|&at| mutable[at]).collect(), body });
            shapes.insert(name, Shape { size: 1 + reads.len(), cases, reads });
            name
        });
        Definitions { list, abbreviations: roots.iter().copied().zip(short).collect() }
    }
}

/// Claims about the product repeat the same few comparisons, which this merges.
fn flattened(term: Term) -> Term {
    if term.kind() != Kind::And {
        return term;
    }
    let is_short = |arg: &Term| arg.kind() == Kind::And && arg.args().len() <= SHORT_CONJUNCTION;
    Term::all(
        term.args().iter().flat_map(|arg| if is_short(arg) { arg.args() } else { std::slice::from_ref(arg) }).copied(),
    )
}

/// The roots, and the parts that are used more than once.
fn worth_naming(roots: &[Term]) -> FxHashSet<Term> {
    let mut seen = FxHashSet::default();
    let operands = operands_first(roots).into_iter().flat_map(|term| term.args());
    operands.filter(|&&arg| !seen.insert(arg)).chain(roots).copied().collect()
}

fn shape(term: Term, shapes: &mut FxHashMap<Term, Shape>) -> &Shape {
    if !shapes.contains_key(&term) {
        let mut whole = Shape { size: 1, cases: 1, reads: Vec::new() };
        for &arg in term.args() {
            let part = shape(arg, shapes);
            whole.size = whole.size.saturating_add(part.size);
            whole.cases = whole.cases.saturating_mul(part.cases);
            whole.reads.extend(&part.reads);
        }
        if let (Kind::Ite, [condition, then, otherwise]) = (term.kind(), term.args()) {
            whole.cases =
                shapes[then].cases.saturating_add(shapes[otherwise].cases).saturating_mul(shapes[condition].cases);
        }
        whole.reads.sort_unstable();
        whole.reads.dedup();
        shapes.insert(term, whole);
    }
    &shapes[&term]
}
