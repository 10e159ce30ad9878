//! The Hoare triples of the paper's section 4.3, grouped by control state.
//!
//! The automata are ghost cells, so a fact about their values stands for a set of product keys, and one
//! obligation holds the safe and the bad triples (7, 8) of every summary that leaves its states.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use kairos_lang::core::FunctionId;

use super::record::{Detail, Records};
use crate::engine::logic::Term;
use crate::engine::model::command::{self, Block, Command};
use crate::engine::model::{
    Certificate, Claim, Execution, Model, Oversized, Owner, Purpose, Role, Step, Task, control, dispatch, started,
};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The ticks that start in one of these control states.
    States(Range<usize>),
    Function(FunctionId),
}

impl Origin {
    pub fn state(&self) -> Option<usize> {
        if let Origin::States(states) = self { Some(states.start) } else { None }
    }

    pub fn name<'a>(&self, task: &Task<'a>) -> &'a str {
        match self {
            Origin::States(states) => &task.node.states[states.start].name.text,
            Origin::Function(function) => &task.unit[*function].name.text,
        }
    }
}

pub struct Obligation {
    pub origin: Origin,
    pub block: Block,
}

/// All that it takes for a certificate to be inductive, in the sense of equation (9).
pub struct Obligations {
    pub model: Arc<Model>,
    initial: usize,
    /// The store has its initial values.
    start_up: Term,
    /// The claims about each control state, and last those about all of them.
    claims: Vec<Vec<Claim>>,
    records: Option<Records>,
    /// The k of k-induction.
    depth: u32,
}

impl Obligations {
    pub fn new(task: &Task, certificate: &Certificate) -> Result<Obligations, Oversized> {
        let model = Arc::new(Model::new(task, Purpose::Proof(certificate))?);
        let registers = model.registers().filter(|(_, cell)| cell.term != control(""));
        let start_up = Term::all(registers.map(|(var, cell)| var.equals(Term::constant(cell.initial, var.sort()))));
        let states = model.steps.len();
        let mut claims = vec![Vec::new(); states + 1];
        model.claims.iter().for_each(|claim| claims[claim.state.unwrap_or(states)].push(*claim));
        let depth = certificate.depth;
        let mut all = Obligations { model, initial: task.node.initial, start_up, claims, records: None, depth };

        let is_characterised = |state| depth > 1 || certificate.characterised.contains(&state);
        let characterised: Vec<bool> = (0..states).map(is_characterised).collect();
        if characterised.contains(&true) && !certificate.dropped.contains(&Owner::Records) {
            let recorded = |at: usize| all.claimed(at, |claim| claim.recorded).one_tick_later();
            let known = |state| started().at(1).ite(recorded(state), Term::bool(state == all.initial) & start_up);
            let everywhere = started().at(1).implies(recorded(states));
            let known = (0..states).map(known).collect();
            let detail = if depth > 1 { Detail::WithSafety } else { Detail::Effect };
            all.records = Some(Records::new(&all.model, everywhere, known, characterised, detail));
        }
        Ok(all)
    }

    /// One obligation for each function, and one for each control state.
    pub fn list(&self) -> Vec<Obligation> {
        let ticks = (0..self.model.steps.len()).map(|state| self.ticks(state..state + 1));
        self.functions().chain(ticks).collect()
    }

    pub fn functions(&self) -> impl Iterator<Item = Obligation> {
        let functions = self.model.functions.iter();
        functions.map(|(id, block)| Obligation { origin: Origin::Function(*id), block: block.clone() })
    }

    pub fn execute(&self, obligation: &Obligation) -> Execution {
        match obligation.origin {
            Origin::States(_) => Execution::of(&obligation.block, self.model.start()),
            Origin::Function(_) => Execution::of(&obligation.block, []),
        }
    }

    pub fn ticks(&self, states: Range<usize>) -> Obligation {
        let (model, mut block) = (&self.model, self.precondition(states.clone()));
        let steps: Vec<Vec<Step>> = match &self.records {
            Some(records) => states.clone().map(|state| records.checked_steps(model, state)).collect(),
            None => model.steps[states.clone()].to_vec(),
        };
        let targets: BTreeSet<usize> = steps.iter().flatten().map(|step| step.target).collect();
        block.extend([model.before.clone(), dispatch(control(""), &steps, states.start), model.after.clone()].concat());
        block.extend(model.postconditions(|state| targets.contains(&state)));
        if let Some(records) =
            self.records.as_ref().filter(|records| targets.iter().any(|&state| records.is_kept_for(state)))
        {
            command::state(&mut block, Role::Check(Owner::Records), records.shared);
        }
        Obligation { origin: Origin::States(states), block }
    }

    /// Those of `claims[at]` that `pick` accepts.
    fn claimed(&self, at: usize, pick: impl Fn(&Claim) -> bool) -> Term {
        Term::all(self.claims[at].iter().filter(|claim| pick(claim)).map(|claim| claim.term))
    }

    /// What holds at the end of a tick that ends in one of the states `ends`: its record, and unless it is tick 0,
    /// the claims of the tick before it.
    fn whole_tick(&self, records: &Records, ends: &BTreeSet<usize>) -> Term {
        let held = |at: usize| started().at(1).implies(self.claimed(at, |claim| !claim.recorded).one_tick_later());
        let left = |source: usize| control("").at(1).equals(Term::index(source)) & held(source);
        let arrival = |&state: &usize| control("").equals(Term::index(state)) & records.incoming_with(state, left);
        Term::all([records.shared, held(self.model.steps.len()), Term::any(ends.iter().map(arrival))])
    }

    fn precondition(&self, states: Range<usize>) -> Block {
        let mut block = Block::new();
        let mut assume = |title: &str, term: Term| {
            if !term.is(true) {
                block.extend([Command::Comment(title.to_owned()), Command::State(Role::Assume, term)]);
            }
        };
        let is_in = |state| {
            if states.len() == 1 {
                Term::bool(state == states.start)
            } else {
                control("").at(1).equals(Term::index(state))
            }
        };
        assume("the control state", Term::any(states.clone().map(is_in)));
        // Only the initial state can be left on tick 0, and only then does the store have its initial values.
        let may_start = states.contains(&self.initial);
        assume(
            "start-up, or a later tick",
            started().at(1) | Term::all([Term::bool(may_start), is_in(self.initial), self.start_up]),
        );
        let after_a_tick = if may_start { started().at(1) } else { Term::bool(true) };
        let earlier = |term: Term| after_a_tick.implies(term.one_tick_later());
        let by_state = |fact: &dyn Fn(usize) -> Term| {
            after_a_tick
                .implies(Term::all(states.clone().map(|state| is_in(state).implies(fact(state).one_tick_later()))))
        };
        let is_inferred = |claim: &Claim| matches!(claim.owner, Owner::Lemma(_));
        assume(
            "the guarantees and the ranges, up to the tick before",
            earlier(self.claimed(self.model.steps.len(), |_| true)),
        );
        assume(
            "the invariants and the reachable product states",
            by_state(&|state| self.claimed(state, |claim| !is_inferred(claim))),
        );
        assume("inferred invariants", by_state(&|state| self.claimed(state, is_inferred)));
        if let Some(records) = self.records.as_ref().filter(|_| self.depth > 1) {
            let mut ends: BTreeSet<usize> = states.collect();
            for back in 1..self.depth {
                // That tick may not have happened. The runs that are so short are the base case.
                let happened = started().at(back);
                let title = format!("k-induction: what the tick {back} back knew and did");
                assume(&title, happened.implies(self.whole_tick(records, &ends).ticks_later(back)));
                ends = self.model.sources(&ends);
            }
        } else if let Some(records) = &self.records {
            let kept = states.clone().filter(|&state| records.is_kept_for(state));
            let is_kept =
                if kept.clone().count() == states.len() { Term::bool(true) } else { Term::any(kept.map(is_in)) };
            assume(
                "the characteristic: what every tick does",
                after_a_tick.implies(is_kept.implies(records.shared.one_tick_later())),
            );
            assume("the characteristic: how the state was entered", by_state(&|state| records.incoming(state)));
        }
        block
    }
}
