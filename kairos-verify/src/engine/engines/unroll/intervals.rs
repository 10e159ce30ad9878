//! Bounds on the registers of an unrolling. A solver takes long to see by itself that a counter which goes up by at
//! most 1 on each of 60 ticks is at most 60, and so within its buffer.

use rustc_hash::FxHashMap;

use crate::engine::logic::{Kind, Sort, Term, operands_first};

/// Both ends are included.
type Interval = (i128, i128);

/// Of the names that have been given to terms so far. Any other variable may have any value.
#[derive(Default)]
pub struct Intervals(FxHashMap<Term, Interval>);

impl Intervals {
    /// The bounds that follow for `names` from their being equal to `terms`.
    pub fn learn(&mut self, names: &[Term], terms: &[Term]) -> Term {
        let mut known: FxHashMap<Term, Interval> = FxHashMap::default();
        for part in operands_first(terms).into_iter().filter(|part| part.sort() == Sort::Int) {
            let interval = self.0.get(&part).copied().or_else(|| interval(part, &known));
            known.extend(interval.map(|interval| (part, interval)));
        }
        let bounded: Vec<(Term, Interval)> =
            names.iter().zip(terms).filter_map(|(&name, term)| Some((name, *known.get(term)?))).collect();
        self.0.extend(bounded.iter().copied());
        Term::all(bounded.into_iter().map(|(name, interval)| name.between(interval)))
    }
}

fn interval(term: Term, known: &FxHashMap<Term, Interval>) -> Option<Interval> {
    let of = |at: usize| known.get(&term.args()[at]).copied();
    Some(match term.kind() {
        Kind::Const(value) => (value, value),
        Kind::Ite => (of(1)?.0.min(of(2)?.0), of(1)?.1.max(of(2)?.1)),
        Kind::Neg => (of(0)?.1.checked_neg()?, of(0)?.0.checked_neg()?),
        Kind::Add => (of(0)?.0.checked_add(of(1)?.0)?, of(0)?.1.checked_add(of(1)?.1)?),
        Kind::Sub => (of(0)?.0.checked_sub(of(1)?.1)?, of(0)?.1.checked_sub(of(1)?.0)?),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::{Intervals, Sort, Term};

    #[test]
    fn bounds_grow_tick_by_tick_and_say_nothing_of_an_input() {
        let [first, second, other, input] = ["a", "b", "c", "x"].map(|name| Term::var(name, Sort::Int));
        let step = |count: Term| Term::var("up", Sort::Bool).ite(count + Term::int(2), Term::int(1) - count);
        let mut intervals = Intervals::default();
        assert_eq!(intervals.learn(&[first], &[step(Term::int(3))]), first.between((-2, 5)));
        assert_eq!(intervals.learn(&[second, other], &[step(first), first + input]), second.between((-4, 7)));
    }
}
