//! The linear equalities and the congruences that hold of a set of points, kept up as points come.

use crate::engine::logic::Term;

/// Beyond this many dimensions, only equalities with a constant are looked for.
const MOST_DIMENSIONS: usize = 300;
/// An equality with a larger factor is an accident of having few points.
const LARGEST_FACTOR: i128 = 1 << 16;

#[derive(Clone)]
pub struct Hull {
    first: Vec<i128>,
    /// Each says that a sum of factors times distances from `first` is 0: its dimensions, sorted, and factors.
    equalities: Vec<Vec<(usize, i128)>>,
    /// For each dimension, the greatest common divisor of the distances from `first`.
    strides: Vec<u128>,
    /// The further points that have changed it. With `first`, they stand for all.
    spanning: Vec<Vec<i128>>,
}

impl Hull {
    pub fn new(point: &[i128]) -> Hull {
        Hull {
            first: point.to_vec(),
            equalities: (0..point.len()).map(|at| vec![(at, 1)]).collect(),
            strides: vec![0; point.len()],
            spanning: Vec::new(),
        }
    }

    pub fn join(&mut self, other: &Hull) {
        [&other.first].into_iter().chain(&other.spanning).for_each(|point| self.add(point));
    }

    pub fn add(&mut self, point: &[i128]) {
        let mut is_finer = false;
        for ((stride, &value), &first) in
            self.strides.iter_mut().zip(point).zip(&self.first).filter(|((stride, _), _)| **stride != 1)
        {
            let finer = gcd(*stride, value.abs_diff(first));
            is_finer |= std::mem::replace(stride, finer) != finer;
        }
        let residue = |equality: &[(usize, i128)]| {
            equality.iter().try_fold(0_i128, |sum, &(at, factor)| {
                sum.checked_add(point[at].checked_sub(self.first[at])?.checked_mul(factor)?)
            })
        };
        let broken: Vec<_> = self.equalities.extract_if(.., |equality| residue(equality) != Some(0)).collect();
        self.spanning.extend((is_finer || !broken.is_empty()).then(|| point.to_vec()));
        let mut broken: Vec<_> =
            broken.into_iter().filter_map(|equality| Some((residue(&equality)?, equality))).collect();
        // One broken equality is lost, and is used to cancel the residue of each other one.
        let Some(pivot) =
            (0..broken.len()).min_by_key(|&at| broken[at].1.len()).filter(|_| point.len() <= MOST_DIMENSIONS)
        else {
            return;
        };
        let (pivot_residue, pivot) = broken.remove(pivot);
        self.equalities.extend(
            broken
                .into_iter()
                .filter_map(|(residue, equality)| combine(&equality, pivot_residue, &pivot, residue.checked_neg()?)),
        );
    }

    pub fn guesses(&self, dimensions: &[Term]) -> Vec<Term> {
        let plausible =
            self.equalities.iter().filter(|equality| equality.iter().all(|term| term.1.abs() <= LARGEST_FACTOR));
        let equalities = plausible.filter_map(|equality| {
            let constant = equality
                .iter()
                .try_fold(0_i128, |sum, &(at, factor)| sum.checked_add(self.first[at].checked_mul(factor)?))?;
            let side = |sign: i128| {
                let terms = equality.iter().filter(|term| term.1.signum() == sign);
                terms.fold(Term::int(0), |sum, &(at, factor)| sum + Term::int(factor * sign) * dimensions[at])
            };
            Some(side(1).equals(if constant < 0 {
                side(-1) - -Term::int(constant)
            } else {
                side(-1) + Term::int(constant)
            }))
        });
        let strided = self
            .strides
            .iter()
            .zip(dimensions)
            .zip(&self.first)
            .filter(|((stride, _), _)| (2..=LARGEST_FACTOR as u128).contains(stride));
        let congruences = strided.map(|((&stride, dimension), first)| {
            dimension.rem_euclid(Term::int(stride as i128)).equals(Term::int(first.rem_euclid(stride as i128)))
        });
        equalities.chain(congruences).collect()
    }
}

/// `p * a + q * b` in its lowest terms, with a positive first factor. `None` if that overflows.
fn combine(a: &[(usize, i128)], p: i128, b: &[(usize, i128)], q: i128) -> Option<Vec<(usize, i128)>> {
    let mut sum = std::collections::BTreeMap::<usize, i128>::new();
    for (terms, scale) in [(a, p), (b, q)] {
        for &(at, factor) in terms {
            let entry = sum.entry(at).or_default();
            *entry = entry.checked_add(factor.checked_mul(scale)?).filter(|&total| total != i128::MIN)?;
        }
    }
    sum.retain(|_, factor| *factor != 0);
    let divisor = sum.values().fold(0, |divisor, factor| gcd(divisor, factor.unsigned_abs())) as i128
        * sum.values().next()?.signum();
    Some(sum.into_iter().map(|(at, factor)| (at, factor / divisor)).collect())
}

pub fn gcd(a: u128, b: u128) -> u128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
