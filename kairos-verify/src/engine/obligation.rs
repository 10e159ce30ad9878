//! The Hoare triples of the paper's section 4.3, grouped into one obligation for each control state.
//!
//! The automata are ghost cells, so a fact about their values stands for a set of product keys, and one
//! obligation holds the safe and the bad triples (7, 8) of every summary that leaves its state.

use kairos_lang::core::FunctionId;
use rustc_hash::FxHashSet;

use super::command::{self, Block, Command, Owner, Role};
use super::execute::Execution;
use super::job::Job;
use super::logic::{Term, variables};
use super::model::{Claim, Life, Model, Oversized, Plan, Purpose, control, first_enabled, started};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    State(usize),
    Function(FunctionId),
}

pub struct Obligation {
    pub origin: Origin,
    pub block: Block,
}

/// All that one attempt has to prove.
pub struct Obligations {
    pub model: Model,
    pub list: Vec<Obligation>,
}

impl Obligations {
    pub fn new(job: &Job, plan: &Plan) -> Result<Obligations, Oversized> {
        let model = Model::new(job, Purpose::Proof(plan))?;
        let certificate = Certificate::new(job, &model, !plan.dropped.contains(&Owner::Records));
        let functions = model
            .functions
            .iter()
            .map(|(id, block)| Obligation { origin: Origin::Function(*id), block: block.clone() });
        let states = (0..model.steps.len())
            .map(|state| Obligation { origin: Origin::State(state), block: certificate.triple(state) });
        let list = functions.chain(states).collect();
        Ok(Obligations { model, list })
    }

    pub fn execute(&self, obligation: &Obligation) -> Execution {
        match obligation.origin {
            Origin::State(_) => Execution::of(&obligation.block, self.model.start()),
            Origin::Function(_) => Execution::of(&obligation.block, []),
        }
    }
}

impl Origin {
    pub fn name<'a>(self, job: &Job<'a>) -> &'a str {
        match self {
            Origin::State(state) => &job.node.states[state].name.text,
            Origin::Function(function) => &job.unit[function].name.text,
        }
    }
}

/// The inductive invariant of equation (9).
struct Certificate<'a> {
    job: &'a Job<'a>,
    model: &'a Model,
    /// The store has its initial values.
    start_up: Term,
    /// The claims about each control state, and last those about all of them.
    claims: Vec<Vec<Claim>>,
    records: Option<Records>,
}

/// Equation (5), in two factors.
struct Records {
    /// What the assumptions, instances, observers and automata did, whichever step was taken.
    shared: Term,
    /// For each state, the states that lead to it, each with what was known there and what its steps did.
    incoming: Vec<Vec<(usize, Term)>>,
}

impl<'a> Certificate<'a> {
    fn new(job: &'a Job<'a>, model: &'a Model, with_records: bool) -> Certificate<'a> {
        let registers = model.registers().filter(|(_, cell)| cell.term != control(""));
        let start_up = Term::all(registers.map(|(var, cell)| var.equals(Term::constant(cell.initial, var.sort()))));
        let mut claims = vec![Vec::new(); model.steps.len() + 1];
        model.claims.iter().for_each(|claim| claims[claim.state.unwrap_or(model.steps.len())].push(*claim));
        let mut certificate = Certificate { job, model, start_up, claims, records: None };
        certificate.records = with_records.then(|| certificate.records());
        certificate
    }

    /// What the claims that `pick` accepts say at the start of a tick in `state`: those about it, and the rest.
    fn claimed(&self, state: usize, pick: impl Fn(&Claim) -> bool) -> [Term; 2] {
        [state, self.model.steps.len()]
            .map(|at| Term::all(self.claims[at].iter().filter(|claim| pick(claim)).map(|claim| claim.term)))
    }

    fn records(&self) -> Records {
        let model = self.model;
        let stored: FxHashSet<Term> =
            model.cells.iter().filter(|cell| cell.life == Life::Stored).map(|cell| cell.term).collect();
        let stored_by = |block: &[Command]| {
            command::written(block).into_iter().filter(|var| stored.contains(var)).collect::<Vec<_>>()
        };
        let (early, late) = (stored_by(&model.before), stored_by(&model.after));
        let elsewhere: FxHashSet<Term> = early.iter().chain(&late).copied().chain([control("")]).collect();
        let stepped: Vec<Term> = model
            .cells
            .iter()
            .map(|cell| cell.term)
            .filter(|var| stored.contains(var) && !elsewhere.contains(var))
            .collect();
        let before = effect(&Execution::of(&model.before, model.start()), &early);
        let after = effect(&Execution::of(&model.after, late.iter().map(|&var| (var, var.at(1)))), &late);
        let start: Vec<(Term, Term)> = model.start().filter(|pair| !elsewhere.contains(&pair.0)).collect();

        let mut incoming = vec![Vec::new(); model.steps.len()];
        for (state, steps) in model.steps.iter().enumerate() {
            let known = Term::all(self.claimed(state, |claim| claim.recorded)).one_tick_later();
            let known = started().at(1).ite(known, Term::bool(state == self.job.node.initial) & self.start_up);
            let (mut none_before, mut by_target) =
                (Term::bool(true), std::collections::BTreeMap::<usize, Vec<Term>>::new());
            for step in steps {
                let taken = [vec![Command::State(Role::Assume, none_before & step.guard)], step.body.clone()].concat();
                by_target
                    .entry(step.target)
                    .or_default()
                    .push(effect(&Execution::of(&taken, start.iter().copied()), &stepped));
                none_before = none_before & !step.guard;
            }
            by_target
                .into_iter()
                .for_each(|(target, effects)| incoming[target].push((state, known & Term::any(effects))));
        }
        Records { shared: before & after, incoming }
    }

    fn triple(&self, state: usize) -> Block {
        let (model, mut block) = (self.model, Block::new());
        let mut assume = |title: &str, term: Term| {
            if !term.is(true) {
                block.extend([Command::Comment(title.to_owned()), Command::State(Role::Assume, term)]);
            }
        };
        // Only the initial state can be left on tick 0, and only then does the store have its initial values.
        let is_initial = state == self.job.node.initial;
        let after_a_tick = if is_initial { started().at(1) } else { Term::bool(true) };
        let earlier = |term: Term| after_a_tick.implies(term.one_tick_later());
        assume("start-up, or a later tick", started().at(1) | (Term::bool(is_initial) & self.start_up));
        let [here, everywhere] = self.claimed(state, |claim| !matches!(claim.owner, Owner::Lemma(..)));
        assume("the guarantees and the ranges, up to the tick before", earlier(everywhere));
        assume("the invariants and the reachable product states", earlier(here));
        assume("inferred invariants", earlier(self.claimed(state, |claim| matches!(claim.owner, Owner::Lemma(..)))[0]));
        if let Some(records) = &self.records {
            // Equation (6).
            assume("the characteristic: what every tick does", earlier(records.shared));
            assume(
                "the characteristic: how this state was entered",
                earlier(Term::any(records.incoming[state].iter().map(|record| record.1))),
            );
        }

        let targets: std::collections::BTreeSet<usize> = model.steps[state].iter().map(|step| step.target).collect();
        block.extend(
            model.before.iter().cloned().chain(first_enabled(&model.steps[state])).chain(model.after.iter().cloned()),
        );
        block.extend(model.postconditions(|state| targets.contains(&state)));
        if let Some(records) = &self.records {
            command::state(&mut block, Role::Check(Owner::Records), records.shared);
            for target in targets {
                let record = Term::any(
                    records.incoming[target].iter().filter(|record| record.0 == state).map(|record| record.1),
                );
                command::state(
                    &mut block,
                    Role::Check(Owner::Records),
                    control("").equals(Term::index(target)).implies(record),
                );
            }
        }
        block
    }
}

/// What is known after `execution`, and how it left `vars`: the paper's β. What loops compute is left out.
fn effect(execution: &Execution, vars: &[Term]) -> Term {
    let known = execution.events.iter().filter(|event| event.role.blocks()).map(|event| event.term);
    let facts = known.chain(vars.iter().map(|&var| var.equals(execution.value(var))));
    let unknowns: FxHashSet<Term> = execution.unknowns.iter().copied().collect();
    Term::all(facts.filter(|&fact| unknowns.is_empty() || !variables(&[fact]).iter().any(|var| unknowns.contains(var))))
}
