//! The facets of the cone that some vectors span, by Motzkin's method of double description.

use super::affine::gcd;

/// The work grows with the square of these, and the facets of a cone that has more are mostly accidents.
const MOST_FACETS: usize = 120;
/// Vectors that have changed the cone. Each takes one bit of a `u128`.
const MOST_GENERATORS: u32 = u128::BITS;

pub type Vector = Vec<i128>;

/// Weights whose product with each generator is at most 0.
#[derive(Clone)]
struct Facet {
    weights: Vector,
    /// The generators that lie in it.
    touches: u128,
}

struct Cone {
    /// Weights whose product with each generator is 0.
    equalities: Vec<Vector>,
    facets: Vec<Facet>,
    generators: u32,
}

/// Weights `w` with `w · v <= 0` for each `v` of `vectors`. If the cone is simple, they describe it exactly, but for
/// equalities. If not, they are those facets of the cone of the shortest vectors that the others respect.
pub fn facets(vectors: impl Iterator<Item = Vector>) -> Vec<Vector> {
    let mut vectors: Vec<Vector> = vectors.filter_map(lowest_terms).collect();
    vectors.sort_by_cached_key(|vector| (length(vector), vector.clone()));
    vectors.dedup();
    let dimensions = vectors.first().map_or(0, Vec::len);
    let unit = |at: usize| (0..dimensions).map(|other| i128::from(other == at)).collect();
    let mut cone = Cone { equalities: (0..dimensions).map(unit).collect(), facets: Vec::new(), generators: 0 };
    for vector in &vectors {
        if cone.add(vector).is_none() {
            break;
        }
    }
    let is_respected = |weights: &Vector| vectors.iter().all(|vector| dot(weights, vector).is_some_and(|sum| sum <= 0));
    cone.facets.into_iter().map(|facet| facet.weights).filter(is_respected).collect()
}

impl Cone {
    /// `None` if the cone grows too intricate, or its numbers too large.
    fn add(&mut self, vector: &[i128]) -> Option<()> {
        if self.facets.len() > MOST_FACETS || self.generators == MOST_GENERATORS {
            return None;
        }
        match self.equalities.iter().position(|equality| dot(equality, vector) != Some(0)) {
            Some(at) => self.add_dimension(vector, at),
            None => self.cut(vector),
        }
    }

    /// `vector` breaks `equalities[at]`. That becomes a facet, and cancels what `vector` does to all the others.
    fn add_dimension(&mut self, vector: &[i128], at: usize) -> Option<()> {
        let broken = self.equalities.remove(at);
        let sign = -dot(&broken, vector)?.signum();
        let pivot: Vector = broken.into_iter().map(|weight| sign * weight).collect();
        let new = 1 << self.generators;
        for equality in &mut self.equalities {
            *equality = through(vector, equality, &pivot)?;
        }
        for facet in &mut self.facets {
            *facet = Facet { weights: through(vector, &facet.weights, &pivot)?, touches: facet.touches | new };
        }
        self.facets.push(Facet { weights: pivot, touches: new - 1 });
        self.generators += 1;
        Some(())
    }

    /// Replaces each facet that `vector` breaks by its blends with its neighbours.
    fn cut(&mut self, vector: &[i128]) -> Option<()> {
        let sums: Vec<i128> = self.facets.iter().map(|facet| dot(&facet.weights, vector)).collect::<Option<_>>()?;
        if sums.iter().all(|&sum| sum <= 0) {
            return Some(());
        }
        let side =
            |sign: i128| self.facets.iter().zip(&sums).filter(move |(_, sum)| sum.signum() == sign).map(|it| it.0);
        let new = 1 << self.generators;
        let mut facets: Vec<Facet> = side(-1).cloned().collect();
        facets.extend(side(0).map(|facet| Facet { touches: facet.touches | new, ..facet.clone() }));
        for (broken, kept) in side(1).flat_map(|broken| side(-1).map(move |kept| (broken, kept))) {
            let shared = broken.touches & kept.touches;
            let are_neighbours = self.facets.iter().filter(|facet| facet.touches & shared == shared).nth(2).is_none();
            if are_neighbours {
                facets.push(Facet { weights: through(vector, &broken.weights, &kept.weights)?, touches: shared | new });
            }
        }
        self.facets = facets;
        self.generators += 1;
        Some(())
    }
}

/// `weights` with so much of `pivot` that the product with `vector` is 0. That of `pivot` is negative.
fn through(vector: &[i128], weights: &[i128], pivot: &[i128]) -> Option<Vector> {
    let (own, other) = (dot(pivot, vector)?.checked_neg()?, dot(weights, vector)?);
    let blend = |(weight, pivot): (&i128, &i128)| weight.checked_mul(own)?.checked_add(pivot.checked_mul(other)?);
    lowest_terms(weights.iter().zip(pivot).map(blend).collect::<Option<_>>()?)
}

pub fn dot(a: &[i128], b: &[i128]) -> Option<i128> {
    a.iter().zip(b).try_fold(0_i128, |sum, (a, b)| sum.checked_add(a.checked_mul(*b)?))
}

pub fn length(vector: &[i128]) -> u128 {
    vector.iter().fold(0, |sum, part| sum.saturating_add(part.unsigned_abs()))
}

/// `None` for the zero vector, and for one that cannot be negated.
pub fn lowest_terms(vector: Vector) -> Option<Vector> {
    let divisor = vector.iter().fold(0, |divisor, part| gcd(divisor, part.unsigned_abs()));
    (divisor > 0 && !vector.contains(&i128::MIN)).then(|| vector.iter().map(|part| part / divisor as i128).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sorted_facets<const N: usize>(vectors: &[[i128; N]]) -> Vec<Vector> {
        let mut found = facets(vectors.iter().map(|vector| vector.to_vec()));
        found.sort();
        found
    }

    #[test]
    fn a_pyramid_has_four_sides() {
        let found = sorted_facets(&[[0, 0, 1], [1, 1, 2], [1, -1, 2], [-1, 1, 2], [-1, -1, 2], [1, 0, 7]]);
        assert_eq!(found, [[-2, 0, -1], [0, -2, -1], [0, 2, -1], [2, 0, -1]]);
    }

    #[test]
    fn what_moves_both_ways_gets_no_weight() {
        assert_eq!(sorted_facets(&[[1, 0, 0], [-1, 0, 0], [0, 3, 1], [0, -1, 0]]), [[0, 0, -1], [0, 1, -3]]);
    }

    #[test]
    fn huge_numbers_give_no_wrong_facet() {
        let vectors = [[i128::MAX, 1], [-3, i128::MAX], [i128::MAX - 1, -7]];
        for weights in sorted_facets(&vectors) {
            assert!(vectors.iter().all(|vector| dot(&weights, vector).is_some_and(|sum| sum <= 0)));
        }
    }
}
