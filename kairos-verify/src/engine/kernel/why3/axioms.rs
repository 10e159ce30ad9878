//! The abstraction of products for Why3: unknown functions, and the rules of `nonlinear` as axioms about them.

use std::collections::BTreeSet;

use super::term::{Doc, Terms, concatenate, unknown_function};
use crate::engine::logic::{Kind, Sort, Term, variables};
use crate::engine::nonlinear::{Division, Pivot, Product};

/// Which facts to state.
#[derive(Clone)]
pub struct Axioms {
    pub pivots: BTreeSet<Pivot>,
    pub compares_products: bool,
}

impl Axioms {
    /// Each axiom is triggered by the operations that it is about, so the solver makes the same instances
    /// that [`crate::engine::nonlinear::Abstraction`] does.
    pub fn declarations(&self) -> Vec<Doc> {
        let [a, b, c, d] = ["a", "b", "c", "d"].map(|name| Term::var(name, Sort::Int));
        let one = Product { left: a, right: b, value: a * b };
        let other = Product { left: c, right: d, value: c * d };
        let quotient = a.div_euclid(b);
        let division =
            Division { dividend: a, divisor: b, quotient, remainder: a.rem_euclid(b), multiple: b * quotient };

        let function = |kind| Doc::text(format!("function {} int int : int", unknown_function(kind)));
        let mut declarations = Vec::from([Kind::Mul, Kind::Div, Kind::Mod].map(function));
        let bounds = Term::all(self.pivots.iter().map(|&pivot| one.around(pivot)));
        declarations.extend([
            axiom("bounds", &[one.value], bounds & (b * a).equals(one.value)),
            axiom("of_quotient", &[division.quotient], division.definition()),
            axiom("of_remainder", &[division.remainder], division.definition()),
        ]);
        if self.compares_products {
            declarations.push(axiom("comparison", &[one.value, other.value], one.beside(other)));
        }
        declarations
    }
}

fn axiom(name: &str, trigger: &[Term], fact: Term) -> Doc {
    let mut terms = Terms::for_proving();
    terms.is_abstract = true;
    let bound: Vec<String> = variables(trigger).into_iter().map(|var| terms.variable(var)).collect();
    let trigger = concatenate(trigger.iter().map(|&term| terms.formula(term)).collect(), &Doc::text(", "));
    Doc::text(format!("axiom {name}: forall {}: int [", bound.join(" ")))
        .append(trigger)
        .append("]. ")
        .append(terms.formula(fact))
}
