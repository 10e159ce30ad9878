//! Turns inputs that keep the assumptions in one state into a rule that picks such inputs in many states.
//!
//! This is model-based projection: each input is replaced by a term over the registers. Any term is sound, since
//! the formula that results still tests it. A good one only makes the search end sooner.

use rustc_hash::FxHashMap;

use crate::engine::clock::Clock;
use crate::engine::logic::{Kind, Sort, Term, Valuation, operands_first, substitute};

/// The bounds on one input that are tried, the nearest first.
const CANDIDATES: usize = 12;

/// A formula over the registers alone, which holds under `values`, and wherever it holds some `inputs` make `kept`
/// true. `kept` must hold under `values`. `None` if the time runs out.
pub fn escape(mut kept: Term, inputs: &[Term], mut values: Valuation, clock: &Clock) -> Option<Term> {
    for &input in inputs {
        if clock.is_over() {
            return None;
        }
        let present = Term::constant(values.get(input), input.sort());
        let held = values.0.contains_key(&input.at(1)).then(|| input.at(1));
        let candidates: Vec<Term> = held.into_iter().chain(bounds(kept, input, &values)).chain([present]).collect();
        let mut still_keeps = |&candidate: &Term| {
            values.0.insert(input, values.evaluate(&[candidate])[0]);
            values.evaluate(&[kept])[0] != 0
        };
        let choice = candidates.into_iter().find(&mut still_keeps)?;
        kept = substitute(&[kept], |var| if var == input { choice } else { var })[0];
    }
    Some(kept)
}

/// `slope * input + rest`, where `rest` does not read the input.
#[derive(Clone, Copy)]
struct Line {
    slope: i128,
    rest: Term,
}

impl Line {
    fn plus(self, other: Line) -> Option<Line> {
        Some(Line { slope: self.slope.checked_add(other.slope)?, rest: self.rest + other.rest })
    }

    fn times(self, factor: i128) -> Option<Line> {
        Some(Line { slope: self.slope.checked_mul(factor)?, rest: self.rest * Term::int(factor) })
    }

    /// The input at which it crosses 0, rounded down.
    fn root(self) -> Option<Term> {
        let rising = self.times(self.slope.signum())?;
        (rising.slope > 0).then(|| (-rising.rest).div_euclid(Term::int(rising.slope)))
    }
}

/// The values of `input` at which a comparison in `kept` changes its truth, the nearest to its present value first.
fn bounds(kept: Term, input: Term, values: &Valuation) -> Vec<Term> {
    if input.sort() != Sort::Int {
        return Vec::new();
    }
    let parts = operands_first(&[kept]);
    let lines = lines(&parts, input, values);
    let root = |part: &Term| match (part.kind(), part.args()) {
        (Kind::Le | Kind::Eq, [left, right]) => lines[left]?.plus(lines[right]?.times(-1)?)?.root(),
        _ => None,
    };
    let around = |root: Term| [0, 1, -1].map(|offset| root + Term::int(offset));
    let candidates: Vec<Term> = parts.iter().filter_map(root).flat_map(around).collect();
    let mut placed: Vec<(i128, Term)> = values.evaluate(&candidates).into_iter().zip(candidates).collect();
    placed.sort_by_key(|&(value, _)| value.abs_diff(values.get(input)));
    placed.into_iter().take(CANDIDATES).map(|(_, candidate)| candidate).collect()
}

/// Each of `parts` as a line in `input`, if it is one along the branches that `values` take.
fn lines(parts: &[Term], input: Term, values: &Valuation) -> FxHashMap<Term, Option<Line>> {
    let value: FxHashMap<Term, i128> = parts.iter().copied().zip(values.evaluate(parts)).collect();
    let mut lines: FxHashMap<Term, Option<Line>> = FxHashMap::default();
    for &part in parts {
        let ignores_input = |arg: &Term| lines[arg].is_some_and(|line| line.slope == 0 && line.rest == *arg);
        let line = || match (part.kind(), part.args()) {
            _ if part == input => Some(Line { slope: 1, rest: Term::int(0) }),
            (_, args) if args.iter().all(ignores_input) => Some(Line { slope: 0, rest: part }),
            _ if part.sort() != Sort::Int => None,
            (Kind::Ite, [condition, then, otherwise]) => lines[if value[condition] != 0 { then } else { otherwise }],
            (Kind::Neg, [operand]) => lines[operand]?.times(-1),
            (Kind::Add, [left, right]) => lines[left]?.plus(lines[right]?),
            (Kind::Sub, [left, right]) => lines[left]?.plus(lines[right]?.times(-1)?),
            (Kind::Mul, [left, right]) => match left.value() {
                Some(factor) => lines[right]?.times(factor),
                None => lines[left]?.times(right.value()?),
            },
            _ => None,
        };
        let line = line();
        lines.insert(part, line);
    }
    lines
}
