//! The paper's records (5), whose disjunction is the characteristic (6) of the state that they lead to.
//!
//! A record says what the tick that has just ended knew and did. It is kept in three factors: one for all
//! ticks, one for its source state, and one for its step. Each is proved of the real body before it is used.

use rustc_hash::FxHashSet;

use crate::engine::logic::{Term, variables};
use crate::engine::model::command::{self, Block, Command};
use crate::engine::model::{Execution, Life, Model, Owner, Role, Step, control};

pub struct Records {
    /// What is known in every state, and what the assumptions, instances, observers and automata did.
    pub shared: Term,
    /// For each state, what a tick from it starts with.
    known: Vec<Term>,
    /// For each state and step, what it did, if its target is characterised.
    effects: Vec<Vec<Option<Term>>>,
    /// For each characterised state, the steps that lead to it: their source and their effect.
    arrivals: Vec<Option<Vec<(usize, Term)>>>,
}

/// How much a record says of its step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Effect,
    /// Also that no operation faulted, which k-induction may need of the earlier ticks.
    WithSafety,
}

impl Detail {
    fn keeps(self, role: Role) -> bool {
        if self == Detail::WithSafety { role.blocks() } else { role == Role::Assume }
    }
}

impl Records {
    /// A tick starts with `everywhere` and with `known` of its state. Both read only earlier ticks.
    pub fn new(model: &Model, everywhere: Term, known: Vec<Term>, characterised: Vec<bool>, detail: Detail) -> Records {
        let stored = || model.cells.iter().filter(|cell| cell.life == Life::Stored).map(|cell| cell.term);
        let [early, late] = [&model.before, &model.after].map(|block| {
            let written: FxHashSet<Term> = command::written(block).into_iter().collect();
            stored().filter(|var| written.contains(var)).collect::<Vec<_>>()
        });
        let before = effect(&Execution::of(&model.before, model.start()), Role::blocks, &early);
        let after = effect(&Execution::of(&model.after, late.iter().map(|&var| (var, var.at(1)))), Role::blocks, &late);

        // A body cannot read the `late` cells, which are observers and automata.
        let elsewhere: FxHashSet<Term> = early.into_iter().chain(late).chain([control("")]).collect();
        let stepped: Vec<Term> = stored().filter(|var| !elsewhere.contains(var)).collect();
        let start: Vec<(Term, Term)> = model.start().filter(|pair| !elsewhere.contains(&pair.0)).collect();
        let mut arrivals: Vec<_> =
            characterised.into_iter().map(|characterised| characterised.then(Vec::new)).collect();
        let mut effects = Vec::new();
        for (state, steps) in model.steps.iter().enumerate() {
            let mut none_before = Term::bool(true);
            let mut evaluated = Block::new();
            let record = |step: &Step| {
                evaluated.extend(step.evaluation.iter().filter(|_| detail == Detail::WithSafety).cloned());
                let taken = Command::State(Role::Assume, none_before & step.guard);
                none_before = none_before & !step.guard;
                let arrivals = arrivals[step.target].as_mut()?;
                let execution = Execution::of(&[&evaluated[..], &[taken], &step.body].concat(), start.iter().copied());
                let effect = effect(&execution, |role| detail.keeps(role), &stepped);
                arrivals.push((state, effect));
                Some(effect)
            };
            effects.push(steps.iter().map(record).collect());
        }
        Records { shared: Term::all([everywhere, before, after]), known, effects, arrivals }
    }

    pub fn is_kept_for(&self, state: usize) -> bool {
        self.arrivals[state].is_some()
    }

    /// With [`Records::shared`], the characteristic of `state` at the end of a tick.
    pub fn incoming(&self, state: usize) -> Term {
        self.incoming_with(state, |_| Term::bool(true))
    }

    /// The same, where `also` gives one more fact about a tick from each source state.
    pub fn incoming_with(&self, state: usize, also: impl Fn(usize) -> Term) -> Term {
        let Some(arrivals) = &self.arrivals[state] else { return Term::bool(true) };
        let from = |same: &[(usize, Term)]| {
            let source = same[0].0;
            Term::all([also(source), self.known[source], Term::any(same.iter().map(|arrival| arrival.1))])
        };
        Term::any(arrivals.chunk_by(|a, b| a.0 == b.0).map(from))
    }

    /// The steps of `state`, with a goal for each factor of their records. Nothing that a step's factor reads
    /// changes in the rest of the tick.
    pub fn checked_steps(&self, model: &Model, state: usize) -> Vec<Step> {
        let (mut steps, role) = (model.steps[state].clone(), Role::Check(Owner::Records));
        for (step, effect) in steps.iter_mut().zip(&self.effects[state]) {
            effect.inspect(|&effect| command::state(&mut step.body, role, effect));
        }
        if self.effects[state].iter().any(Option::is_some) {
            command::state(&mut steps[0].evaluation, role, self.known[state]);
        }
        steps
    }
}

/// The events that `pick` accepts, and how `execution` left `vars`: the paper's β. What loops compute is left out.
fn effect(execution: &Execution, pick: impl Fn(Role) -> bool, vars: &[Term]) -> Term {
    let known = execution.events.iter().filter(|event| pick(event.role)).map(|event| event.term);
    let facts = known.chain(vars.iter().map(|&var| var.equals(execution.value(var))));
    let unknowns: FxHashSet<Term> = execution.unknowns.iter().copied().collect();
    Term::all(facts.filter(|&fact| unknowns.is_empty() || !variables(&[fact]).iter().any(|var| unknowns.contains(var))))
}
