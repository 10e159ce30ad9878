//! Asks z3's Horn-clause engine for invariants. Whatever goes wrong here only means that there are none.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::Request;
use super::problem::Problem;
use crate::engine::clock::Clock;
use crate::engine::command::Owner;
use crate::engine::logic::{Kind, Sort, Term, variables};
use crate::engine::model::{Plan, control, started};
use crate::engine::proof::Context;
use crate::engine::proof::discharge::{fails, owners};
use crate::engine::solver::sexp::Sexp;
use crate::engine::solver::{Link, smt, sort_name};
use crate::outcome::Subject;
use crate::tools::Prover;

/// Left to itself, z3 removes predicates and arguments, and then describes them with quantifiers.
const PRELUDE: &str = "(set-logic HORN)\n(set-option :fp.engine spacer)\n(set-option :fp.xform.slice false)\n\
    (set-option :fp.xform.inline_linear false)\n(set-option :fp.xform.inline_eager false)\n";

/// For each state, guesses for all the wanted checks together, or else for as many of them as there is time for.
pub fn lemmas(context: &Context, request: &Request, plan: &Plan) -> Vec<Vec<Term>> {
    let (wanted, clock) = (request.wanted, &request.clock);
    let (clock, mut lemmas) = (clock.share(2), vec![Vec::new(); context.job.node.states.len()]);
    let mut ask = |checks: &[Subject], clock: Clock| {
        let mut plan = plan.clone();
        plan.dropped
            .extend(wanted.iter().filter(|subject| !checks.contains(subject)).map(|&subject| Owner::Check(subject)));
        let found = Problem::new(context.job, &plan, request.unproved)
            .and_then(|problem| solve(context, &problem, checks, &clock))?;
        lemmas.iter_mut().zip(found).for_each(|(lemmas, found)| lemmas.extend(found));
        Some(())
    };
    if ask(wanted, clock.share(if wanted.len() > 1 { 2 } else { 1 })).is_none() && wanted.len() > 1 {
        for (at, subject) in wanted.iter().enumerate().take_while(|_| !clock.is_over()) {
            ask(&[*subject], clock.share((wanted.len() - at) as u32));
        }
    }
    lemmas
}

fn solve(context: &Context, problem: &Problem, checks: &[Subject], clock: &Clock) -> Option<Vec<Vec<Term>>> {
    let z3 = context
        .settings
        .tools
        .horn
        .as_ref()
        .filter(|_| !problem.ticks.iter().any(|tick| tick.has(Term::is_nonlinear)))?;
    let mut link = Link::start(Prover::Z3, z3).ok()?;
    link.send(&clauses(problem, checks));
    link.ask("(check-sat)", clock, |line| line == "sat").ok()??;
    let reply = link.ask("(get-model)", clock, |line| line.starts_with('(')).ok()??;
    read_model(&reply, &problem.registers, problem.ticks.len())
}

/// One predicate over the registers for each control state.
fn clauses(problem: &Problem, checks: &[Subject]) -> String {
    let mut text = PRELUDE.to_owned();
    let sorts: Vec<&str> = problem.registers.iter().map(|register| sort_name(register.sort())).collect();
    text.extend(
        (0..problem.ticks.len()).map(|state| format!("(declare-fun state{state} ({}) Bool)\n", sorts.join(" "))),
    );
    let apply = |state: usize, vars: &[Term]| match vars {
        [] => format!("state{state}"),
        _ => format!("(state{state} {})", vars.iter().map(|&var| smt(var)).collect::<Vec<_>>().join(" ")),
    };
    let primed: Vec<Term> =
        problem.registers.iter().enumerate().map(|(at, var)| Term::var(&format!("#next{at}"), var.sort())).collect();
    for (state, tick) in problem.ticks.iter().enumerate() {
        let mut goals = owners(&tick.events);
        goals.retain(|owner| !matches!(owner, Owner::Check(subject) if !checks.contains(subject)));
        let completes = Term::all(tick.events.iter().filter(|event| event.role.blocks()).map(|event| event.term));
        let becomes =
            Term::all(primed.iter().zip(&problem.registers).map(|(name, &register)| name.equals(tick.next(register))));
        let arrives = |next: usize| {
            (completes & becomes & tick.value(control("")).equals(Term::index(next)), apply(next, &primed))
        };
        for (body, head) in problem
            .successors(state)
            .into_iter()
            .map(arrives)
            .chain([(fails(&tick.events, &goals), "false".to_owned())])
        {
            for (later, premise) in [(true, apply(state, &problem.registers)), (false, "true".to_owned())] {
                let body = body & started().at(1).holds(later);
                let bound = variables(&[&[body, started().at(1)], &problem.registers[..], &primed].concat());
                let bound: String =
                    bound.iter().map(|&var| format!("({} {})", smt(var), sort_name(var.sort()))).collect();
                let _ = writeln!(text, "(assert (forall ({bound}) (=> (and {premise} {}) {head})))", smt(body));
            }
        }
    }
    text
}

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
        let Some(body) = term(body, &scope).filter(|body| body.sort() == Sort::Bool) else { continue };
        lemmas.extend(if body.kind() == Kind::And { body.args().to_vec() } else { vec![body] });
    }
    Some(lemmas)
}

fn term<'a>(sexp: &Sexp<'a>, scope: &FxHashMap<&'a str, Term>) -> Option<Term> {
    let (operator, args) = match sexp {
        Sexp::Atom(truth @ ("true" | "false")) => return Some(Term::bool(*truth == "true")),
        Sexp::Atom(name) => return scope.get(name).copied().or_else(|| name.parse().ok().map(Term::int)),
        Sexp::List(items) => (items.first()?.atom()?, &items[1..]),
    };
    if let ("let", [Sexp::List(bindings), body]) = (operator, args) {
        let mut inner = scope.clone();
        for binding in bindings {
            let [name, value] = binding.list()? else { return None };
            inner.insert(name.atom()?, term(value, scope)?);
        }
        return term(body, &inner);
    }
    let args: Vec<Term> = args.iter().map(|arg| term(arg, scope)).collect::<Option<_>>()?;
    let all = |sort| args.iter().all(|arg| arg.sort() == sort);
    Some(match (operator, &args[..]) {
        ("=", &[a, b]) if a.sort() == b.sort() => a.equals(b),
        ("ite", &[condition, a, b]) if condition.sort() == Sort::Bool && a.sort() == b.sort() => condition.ite(a, b),
        ("not", &[a]) if all(Sort::Bool) => !a,
        ("=>", &[a, b]) if all(Sort::Bool) => a.implies(b),
        ("and", _) if all(Sort::Bool) => Term::all(args),
        ("or", _) if all(Sort::Bool) => Term::any(args),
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
