//! Walks over graphs of terms. None recurses, and each visits a shared term once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::term::Term;

/// `roots` and their operands at any depth, each once, in an order that depends only on their structure.
pub fn operands_first(roots: &[Term]) -> Vec<Term> {
    let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending: Vec<(Term, bool)> = roots.iter().rev().map(|&root| (root, false)).collect();
    while let Some((term, entered)) = pending.pop() {
        if entered {
            order.push(term);
        } else if seen.insert(term) {
            pending.push((term, true));
            pending.extend(term.args().iter().rev().map(|&arg| (arg, false)));
        }
    }
    order
}

pub fn variables(roots: &[Term]) -> Vec<Term> {
    let mut terms = operands_first(roots);
    terms.retain(|term| term.is_var());
    terms
}

/// `roots`, with all variables replaced at once.
pub fn substitute(roots: &[Term], mut replace: impl FnMut(Term) -> Term) -> Vec<Term> {
    rewrite(roots, |term, rebuilt| if term.is_var() { replace(term) } else { rebuilt })
}

/// `roots`, rebuilt from the leaves up. `replace` gets each part as it was and as it is with its new operands.
pub fn rewrite(roots: &[Term], mut replace: impl FnMut(Term, Term) -> Term) -> Vec<Term> {
    let order = operands_first(roots);
    let mut done = FxHashMap::with_capacity_and_hasher(order.len(), Default::default());
    let mut args = Vec::new();
    for term in order {
        args.clear();
        args.extend(term.args().iter().map(|arg| done[arg]));
        let rebuilt = if args == term.args() { term } else { term.with_args(&args) };
        done.insert(term, replace(term, rebuilt));
    }
    roots.iter().map(|root| done[root]).collect()
}

impl Term {
    /// What was true at the end of a tick, as the next tick reads it. This is the paper's F of equation (2),
    /// with entry coherence built in: a stored `v` starts each tick as `v@1`.
    pub fn one_tick_later(self) -> Term {
        self.ticks_later(1)
    }

    pub fn ticks_later(self, ticks: u32) -> Term {
        substitute(&[self], |var| var.at(var.back() + ticks))[0]
    }

    /// What the next tick will read, as the end of this one does: the paper's B of equation (2).
    pub fn one_tick_earlier(self) -> Term {
        substitute(&[self], |var| var.at(var.back().saturating_sub(1)))[0]
    }
}

/// The parts of a term that a printer names, so that its text is neither exponential nor deep.
pub struct Sharing {
    /// Each layer refers only to earlier ones.
    pub layers: Vec<Vec<Term>>,
    numbers: FxHashMap<Term, usize>,
}

impl Sharing {
    const DEEPEST: usize = 48;

    /// A part that is used twice is named if it has more than `small` operations and operands.
    pub fn of(root: Term, small: usize) -> Sharing {
        #[derive(Clone, Copy, Default)]
        struct Shape {
            uses: usize,
            size: usize,
            depth: usize,
            layer: usize,
        }
        let order = operands_first(&[root]);
        let mut shapes: FxHashMap<Term, Shape> = order.iter().map(|&term| (term, Shape::default())).collect();
        for arg in order.iter().flat_map(|term| term.args()) {
            shapes.entry(*arg).or_default().uses += 1;
        }
        let mut sharing = Sharing { layers: Vec::new(), numbers: FxHashMap::default() };
        for term in order {
            let mut shape = Shape { size: 1, depth: 1, ..shapes[&term] };
            for arg in term.args().iter().map(|arg| shapes[arg]) {
                shape.size += arg.size;
                shape.depth = shape.depth.max(arg.depth + 1);
                shape.layer = shape.layer.max(arg.layer);
            }
            if (shape.uses > 1 && shape.size > small) || shape.depth > Sharing::DEEPEST {
                if sharing.layers.len() == shape.layer {
                    sharing.layers.push(Vec::new());
                }
                sharing.layers[shape.layer].push(term);
                sharing.numbers.insert(term, sharing.numbers.len() + 1);
                shape = Shape { size: 1, depth: 1, layer: shape.layer + 1, ..shape };
            }
            shapes.insert(term, shape);
        }
        sharing
    }

    pub fn number(&self, term: Term) -> Option<usize> {
        self.numbers.get(&term).copied()
    }
}
