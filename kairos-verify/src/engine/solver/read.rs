//! The terms and the values in a solver's replies.

use rustc_hash::FxHashMap;

use super::sexp::Sexp;
use crate::engine::logic::{Sort, Table, Term, Valuation};

/// A Boolean, an integer, or the number of a [`Table`]. z3 leaves a comparison of arrays unevaluated in a model, so a
/// value can be any term without variables.
pub fn read_value(sexp: &Sexp) -> Option<i128> {
    match sexp.list() {
        // z3 may give an array as a function. No verdict rests on the value of an array, so zeros stand in for it.
        Some([Sexp::Atom("lambda"), _, _] | [Sexp::Atom("_"), Sexp::Atom("as-array"), _]) => Some(0),
        _ => {
            sexp.value().or_else(|| Some(Valuation::default().evaluate(&[read_term(sexp, &FxHashMap::default())?])[0]))
        }
    }
}

/// `None` unless it is well sorted, and made of the operations of the logic and the names in `scope`.
pub fn read_term<'a>(sexp: &Sexp<'a>, scope: &FxHashMap<&'a str, Term>) -> Option<Term> {
    let (operator, args) = match sexp {
        Sexp::Atom(truth @ ("true" | "false")) => return Some(Term::bool(*truth == "true")),
        Sexp::Atom(name) => return scope.get(name).copied().or_else(|| name.parse().ok().map(Term::int)),
        Sexp::List(items) => match items.split_first()? {
            (Sexp::List(head), [background]) if head.starts_with(&[Sexp::Atom("as"), Sexp::Atom("const")]) => {
                return Some(Term::constant(Table::filled(background.value()?).number(), Sort::Array));
            }
            (operator, args) => (operator.atom()?, args),
        },
    };
    if let ("let", [Sexp::List(bindings), body]) = (operator, args) {
        let mut inner = scope.clone();
        for binding in bindings {
            let [name, value] = binding.list()? else { return None };
            inner.insert(name.atom()?, read_term(value, scope)?);
        }
        return read_term(body, &inner);
    }
    let args: Vec<Term> = args.iter().map(|arg| read_term(arg, scope)).collect::<Option<_>>()?;
    let all = |sort| args.iter().all(|arg| arg.sort() == sort);
    let are = |sorts: &[Sort]| args.iter().map(|arg| arg.sort()).eq(sorts.iter().copied());
    Some(match (operator, &args[..]) {
        ("=", &[a, b]) if a.sort() == b.sort() => a.equals(b),
        ("ite", &[condition, a, b]) if condition.sort() == Sort::Bool && a.sort() == b.sort() => condition.ite(a, b),
        ("not", &[a]) if all(Sort::Bool) => !a,
        ("=>", &[a, b]) if all(Sort::Bool) => a.implies(b),
        ("and", _) if all(Sort::Bool) => Term::all(args),
        ("or", _) if all(Sort::Bool) => Term::any(args),
        ("select", &[array, index]) if are(&[Sort::Array, Sort::Int]) => array.select(index),
        ("store", &[array, index, value]) if are(&[Sort::Array, Sort::Int, Sort::Int]) => array.store(index, value),
        _ if !all(Sort::Int) => return None,
        ("<=", &[a, b]) | (">=", &[b, a]) => a.at_most(b),
        ("<", &[a, b]) | (">", &[b, a]) => a.below(b),
        ("-", &[a]) => -a,
        ("-", _) => args.into_iter().reduce(|a, b| a - b)?,
        ("+", _) => args.into_iter().reduce(|a, b| a + b)?,
        ("*", _) => args.into_iter().reduce(|a, b| a * b)?,
        ("div", &[a, b]) if b.value().is_some_and(|b| b != 0) => a.div_euclid(b),
        ("mod", &[a, b]) if b.value().is_some_and(|b| b != 0) => a.rem_euclid(b),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::{Sexp, Table, read_value};

    #[test]
    fn reads_arrays_and_what_is_left_unevaluated_of_them() {
        let value = |body: &str| {
            let text = format!("(let ((a!1 (store ((as const (Array Int Int)) (- 2)) 7 1))) {body})");
            read_value(&Sexp::parse(&text).unwrap())
        };
        let table = Table::numbered(value("(store (store a!1 (- 1) 5) 7 3)").unwrap());
        assert_eq!((table.background(), table.cells()), (-2, vec![(-1, 5), (7, 3)]));
        assert_eq!(value("(ite (= a!1 (store a!1 9 (- 2))) 4 5)"), Some(4));
        assert_eq!(value("(= a!1 (store a!1 9 0))"), Some(0));
        assert_eq!(value("(store a!2 1 2)"), None);
    }
}
