//! Counterexamples from Spacer. It often gets much deeper than unrolling does.

use std::collections::BTreeMap;
use std::path::Path;

use super::spacer::{self, Answer, Wanted};
use crate::engine::engines::engine::{Engine, Reply, Request, Run};
use crate::engine::logic::{Sort, Term, operands_first, variables};
use crate::engine::model::event::fails;
use crate::engine::model::{Inputs, Owner, Role, Stimulus, System, Task, cone};
use crate::engine::solver::sexp::Sexp;
use crate::engine::solver::{smt, sort_name};
use crate::outcome::Subject;
use crate::tools::ProverError;

const LOOP_ITERATIONS: usize = 16;

pub struct HornRuns<'a> {
    task: &'a Task<'a>,
    z3: &'a Path,
    /// The checks for which it has proposed a run.
    tried: Vec<Subject>,
}

impl<'a> HornRuns<'a> {
    pub fn new(task: &'a Task<'a>, z3: &'a Path) -> HornRuns<'a> {
        HornRuns { task, z3, tried: Vec::new() }
    }
}

impl Engine for HornRuns<'_> {
    fn name(&self) -> &'static str {
        "the search of z3's Horn engine"
    }

    fn propose(&mut self, request: &Request) -> Result<Reply, ProverError> {
        let subjects: Vec<Subject> =
            request.open.iter().copied().filter(|subject| !self.tried.contains(subject)).collect();
        let system = (!subjects.is_empty()).then(|| System::of_node(self.task, LOOP_ITERATIONS)).flatten();
        let Some(clauses) = system.as_ref().and_then(|system| clauses(system, &subjects)) else {
            return Ok(Reply::Exhausted);
        };
        // It cannot pause, and so starts anew in each turn. That is worth less time than the other searches get.
        let proof = match spacer::ask(self.z3, &clauses, Wanted::Proof, &request.question.share(2))? {
            Answer::Evidence(proof) => proof,
            Answer::Otherwise => return Ok(Reply::Exhausted),
            Answer::GaveUp => return Ok(Reply::GaveUp),
            Answer::OutOfTime => return Ok(Reply::Paused),
        };
        let cells = self.task.node.inputs.iter().map(|&input| self.task.unit[input].ty.cells()).sum();
        let Some((&subject, ticks)) =
            read_run(&proof, cells).and_then(|(check, ticks)| Some((subjects.get(check)?, ticks)))
        else {
            return Ok(Reply::GaveUp);
        };
        self.tried.push(subject);
        Ok(Reply::Run(Run { subject, stimulus: Stimulus::tick_by_tick(ticks), is_shortest: false }))
    }
}

/// `(reach ticks inputs registers)` holds after so many ticks, the last of which had these inputs.
/// `(broken ticks inputs check)` holds if that last one breaks a check. `None` if Spacer is not fit for the system.
fn clauses(system: &System, subjects: &[Subject]) -> Option<String> {
    let goals: Vec<Term> = subjects.iter().map(|&subject| fails(&system.events, &[Owner::Check(subject)])).collect();
    let completes = system.all(|role| role.blocks() || role == Role::Fits);
    let all: Vec<Term> = system.registers.iter().map(|register| register.var).collect();
    let next =
        |var| system.registers.iter().filter(|register| register.var == var).map(|register| register.next).collect();
    let needed = cone(&all, &[&goals[..], &[completes]].concat(), next);
    let registers = || system.registers.iter().filter(|register| needed.contains(&register.var));
    let updates: Vec<Term> = registers().map(|register| register.next).collect();
    if operands_first(&[&goals[..], &updates, &[completes]].concat()).into_iter().any(Term::is_nonlinear) {
        return None;
    }

    let ticks = Term::var("#ticks", Sort::Int);
    let inputs: Vec<Term> = system.inputs.iter().map(|input| input.0).collect();
    let earlier_inputs: Vec<Term> =
        inputs.iter().map(|input| Term::var(&format!("{}#earlier", input.name()), input.sort())).collect();
    let before = [&[ticks], &earlier_inputs[..], &needed].concat();
    let this_tick = [&[ticks + Term::int(1)], &inputs[..]].concat();
    let at_rest = inputs.iter().map(|input| Term::constant(0, input.sort()));
    let initial = registers().map(|register| Term::constant(register.initial, register.var.sort()));
    let start: Vec<Term> = [Term::int(0)].into_iter().chain(at_rest).chain(initial).collect();
    let broken = [&this_tick[..], &[Term::var("#check", Sort::Int)]].concat();

    let mut text = declaration("reach", &before) + &declaration("broken", &broken);
    text += &format!("(assert {})\n", application("reach", &start));
    text += &rule(&before, completes, "reach", &[&this_tick[..], &updates].concat());
    let inputs_fit = Term::all(
        system.inputs.iter().filter(|input| input.0.sort() == Sort::Int).map(|input| input.0.between(input.1)),
    );
    for (check, &goal) in goals.iter().enumerate() {
        text += &rule(&before, goal & inputs_fit, "broken", &[&this_tick[..], &[Term::index(check)]].concat());
    }
    let any = [&[ticks], &broken[1..]].concat();
    Some(text + &format!("(assert (forall ({}) (=> {} false)))\n", binders(&any), application("broken", &any)))
}

/// From `reach` of `before` and from `condition`, the `predicate` follows of `arguments`.
fn rule(before: &[Term], condition: Term, predicate: &str, arguments: &[Term]) -> String {
    let name = |(at, argument): (usize, &Term)| Term::var(&format!("#next{at}"), argument.sort());
    let names: Vec<Term> = arguments.iter().enumerate().map(name).collect();
    let body = condition & Term::all(names.iter().zip(arguments).map(|(name, &argument)| name.equals(argument)));
    let bound = binders(&variables(&[before, &names, &[body]].concat()));
    let premise = application("reach", before);
    format!("(assert (forall ({bound}) (=> (and {premise} {}) {})))\n", smt(body), application(predicate, &names))
}

fn declaration(predicate: &str, arguments: &[Term]) -> String {
    let sorts: Vec<String> = arguments.iter().map(|argument| sort_name(argument.sort()).to_string()).collect();
    format!("(declare-fun {predicate} ({}) Bool)\n", sorts.join(" "))
}

fn application(predicate: &str, arguments: &[Term]) -> String {
    format!("({predicate} {})", arguments.iter().map(|&argument| smt(argument)).collect::<Vec<_>>().join(" "))
}

fn binders(vars: &[Term]) -> String {
    vars.iter().map(|&var| format!("({} {})", smt(var), sort_name(var.sort()))).collect()
}

/// The number of the check that a derivation breaks, and the inputs of its ticks, each of so many `cells`.
/// They stand in the facts of the derivation, wherever those are.
pub fn read_run(proof: &str, cells: usize) -> Option<(usize, Vec<Inputs>)> {
    let proof = Sexp::parse(proof)?;
    let mut ticks = BTreeMap::new();
    let mut check = None;
    let mut pending = vec![&proof];
    while let Some(sexp) = pending.pop() {
        let items = sexp.list().unwrap_or_default();
        pending.extend(items);
        let [Sexp::Atom(predicate @ ("reach" | "broken")), tick, rest @ ..] = items else { continue };
        let inputs: Option<Inputs> = rest.get(..cells).and_then(|inputs| inputs.iter().map(Sexp::value).collect());
        if let (Some(tick @ 1..), Some(inputs)) = (tick.value(), inputs) {
            ticks.insert(tick, inputs);
            check = if *predicate == "broken" { rest.last()?.value() } else { check };
        }
    }
    Some((usize::try_from(check?).ok()?, ticks.into_values().collect()))
}

#[cfg(test)]
mod tests {
    use super::read_run;

    #[test]
    fn the_facts_of_a_derivation_give_the_inputs_in_order() {
        let proof = "((proof (let (($x1 (broken 3 true 6 1))) (let (($x2 (reach A B C D)))
            (mp ((_ hyper-res 0) (reach 2 false (- 4) 9) (reach 1 true 5 8) (reach 0 false 0 7) $x1) false)))))";
        assert_eq!(read_run(proof, 2), Some((1, vec![vec![1, 5], vec![0, -4], vec![1, 6]])));
        assert_eq!(read_run("((proof (reach 1 true 5 8)))", 2), None);
    }
}
