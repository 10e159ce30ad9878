//! Holds each rule against Rust's own arithmetic, for all operands of 8 bits.

use super::{Abstraction, Division, Pivot, Product};
use crate::engine::logic::{Circuit, Sort, Term, Valuation, operands_first, variables};
use crate::engine::model::Role;
use crate::engine::model::event::Event;

/// The values of `i8` and of `u8` together.
const BYTES: std::ops::RangeInclusive<i128> = -128..=255;

fn vars<const N: usize>(names: [&str; N]) -> [Term; N] {
    names.map(|name| Term::var(name, Sort::Int))
}

fn pairs(values: impl Iterator<Item = i128> + Clone) -> impl Iterator<Item = (i128, i128)> + Clone {
    values.clone().flat_map(move |a| values.clone().map(move |b| (a, b)))
}

fn holds(circuit: &mut Circuit, values: &[i128]) -> bool {
    circuit.run(values) && circuit.result(0) == 1
}

#[test]
fn a_product_lies_on_the_right_side_of_each_pivot() {
    let [left, right, value] = vars(["a", "b", "p"]);
    for (x, y) in [(0, 0), (1, 0), (0, -1), (-128, 127), (127, 127), (-128, -128), (255, 0), (100, -7)] {
        let fact = Product { left, right, value }.around(Pivot { left: x, right: y });
        let mut circuit = Circuit::new(&[left, right, value], &[fact]);
        assert!(pairs(BYTES).all(|(a, b)| holds(&mut circuit, &[a, b, a * b])), "around ({x}, {y})");
        // It is exact where a factor meets the pivot.
        assert!(
            BYTES.clone().all(|b| !holds(&mut circuit, &[x, b, x * b + 1]) && !holds(&mut circuit, &[x, b, x * b - 1]))
        );
    }
}

/// Four operands of 8 bits are too many, so each pair of bytes meets the products next to it and its mirror images,
/// and all four range over 4 bits.
#[test]
fn two_products_compare_as_their_factors_do() {
    let all @ [a, b, p, c, d, q] = vars(["a", "b", "p", "c", "d", "q"]);
    let fact = Product { left: a, right: b, value: p }.beside(Product { left: c, right: d, value: q });
    let mut circuit = Circuit::new(&all, &[fact]);
    let nibbles = pairs(-8..=7).flat_map(|one| pairs(-8..=7).map(move |other| (one, other)));
    let bytes = pairs(-128..=127).flat_map(|(a, b)| [(b, a), (a + 1, -b), (b - 1, a)].map(|other| ((a, b), other)));
    for ((a, b), (c, d)) in nibbles.chain(bytes) {
        assert!(holds(&mut circuit, &[a, b, a * b, c, d, c * d]), "{a} * {b} beside {c} * {d}");
    }
    assert!(!holds(&mut circuit, &[3, 5, 15, 5, 3, 16]), "it is commutative");
    assert!(!holds(&mut circuit, &[3, 5, 15, -4, 5, -19]), "a step of one factor adds the other");
}

#[test]
fn a_division_is_euclids() {
    let all @ [dividend, divisor, quotient, remainder, multiple] = vars(["a", "b", "q", "r", "m"]);
    let mut circuit = Circuit::new(&all, &[Division { dividend, divisor, quotient, remainder, multiple }.definition()]);
    for (a, b) in pairs(BYTES).filter(|&(_, b)| b != 0) {
        let mut allows = |q: i128| holds(&mut circuit, &[a, b, q, a - b * q, b * q]);
        let q = a.div_euclid(b);
        assert!(allows(q) && !allows(q - 1) && !allows(q + 1), "{a} / {b}");
    }
    assert!(holds(&mut circuit, &[5, 0, 77, -3, 0]), "nothing is said of a zero divisor");
}

/// With the true results for its unknowns, the whole abstraction keeps every fact and gives what Rust does.
#[test]
fn the_abstraction_allows_what_rust_computes() {
    let [a, b] = vars(["a", "b"]);
    let types = Event { role: Role::Assume, term: a.between((-128, 127)) & b.between((-128, 127)) };
    let mut abstraction = Abstraction::new(&[types]);
    let results = abstraction.terms(&[a * b, b * a, a.quotient(b), a.remainder(b)]);
    let facts = abstraction.take_bounds() & abstraction.comparisons();
    let outputs = [&[facts], &results[..]].concat();
    assert!(!operands_first(&outputs).into_iter().any(Term::is_nonlinear));

    let unknowns =
        vars(["#product0", "#quotient1", "#remainder1", "#product1", "#quotient2", "#remainder2", "#product2"]);
    let parameters = [&[a, b], &unknowns[..]].concat();
    assert_eq!(variables(&outputs).len(), parameters.len());
    let mut circuit = Circuit::new(&parameters, &outputs);
    for (x, y) in pairs(-128..=127).filter(|&(_, y)| y != 0) {
        let divided = |x: i128| [x.div_euclid(y), x.rem_euclid(y), y * x.div_euclid(y)];
        circuit.run(&[&[x, y, x * y][..], &divided(x), &divided(-x)].concat());
        assert!(circuit.results().eq([1, x * y, y * x, x / y, x % y]), "{x} and {y}");
    }
}

#[test]
fn only_the_true_product_is_pinned() {
    let [a, b] = vars(["a", "b"]);
    let mut abstraction = Abstraction::new(&[]);
    let product = abstraction.terms(&[a * b])[0];
    let pinned = abstraction.pinned(&Valuation([(a, 6), (b, 1), (product, 0)].into_iter().collect()));
    let mut circuit = Circuit::new(&[a, b, product], &[pinned]);
    assert!(holds(&mut circuit, &[6, 7, 42]) && !holds(&mut circuit, &[6, 7, 41]) && !holds(&mut circuit, &[5, 7, 42]));
}
