//! A problem as constrained Horn clauses.

use std::fmt::Write;

use crate::engine::engines::guess::Problem;
use crate::engine::logic::{Term, variables};
use crate::engine::model::event::{completes, fails, owners};
use crate::engine::model::{Owner, control, started};
use crate::engine::solver::{smt, sort_name};
use crate::outcome::Subject;

/// One predicate over the registers for each control state.
pub fn clauses(problem: &Problem, checks: &[Subject]) -> String {
    let mut text = String::new();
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
        let completes = completes(&tick.events);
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
