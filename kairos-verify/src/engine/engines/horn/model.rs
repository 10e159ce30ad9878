//! Reads the invariants in a model of the Horn clauses.

use crate::engine::logic::{Kind, Sort, Term};
use crate::engine::solver::read_term;
use crate::engine::solver::sexp::Sexp;

/// The conjuncts of each predicate's definition. One that cannot be read gives none: z3 describes a state
/// that leads to no goal with quantifiers.
pub fn read_model(reply: &str, registers: &[Term], states: usize) -> Option<Vec<Vec<Term>>> {
    let mut lemmas = vec![Vec::new(); states];
    for definition in Sexp::parse(reply)?.list()?.iter().filter_map(Sexp::list) {
        let [Sexp::Atom("define-fun"), Sexp::Atom(name), Sexp::List(parameters), _, body] = definition else {
            continue;
        };
        let Some(lemmas) = name.strip_prefix("state").and_then(|state| lemmas.get_mut(state.parse::<usize>().ok()?))
        else {
            continue;
        };
        let names = parameters.iter().map(|parameter| parameter.list()?.first()?.atom()).collect::<Option<Vec<_>>>()?;
        let scope = names.into_iter().zip(registers.iter().copied()).collect();
        let Some(body) = read_term(body, &scope).filter(|body| body.sort() == Sort::Bool) else { continue };
        lemmas.extend(if body.kind() == Kind::And { body.args().to_vec() } else { vec![body] });
    }
    Some(lemmas)
}

#[cfg(test)]
mod tests {
    use super::{Sort, Term, read_model};

    #[test]
    fn a_quantified_definition_leaves_the_others() {
        let reply = "((define-fun state0 ((x!0 Int)) Bool (exists ((x!1 Int)) (! (= x!0 (* 2 x!1)) :weight 0)))
            (define-fun state1 ((x!0 Int)) Bool (let ((a!1 (>= x!0 (- 3)))) (and a!1 (<= x!0 5)))))";
        let count = Term::var("count", Sort::Int);
        let bounds = vec![Term::int(-3).at_most(count), count.at_most(Term::int(5))];
        assert_eq!(read_model(reply, &[count], 2), Some(vec![Vec::new(), bounds]));
    }
}
