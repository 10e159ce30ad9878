//! Picks, from many guesses, an inductive set that proves the goals.
//!
//! This is Houdini, driven by need. A query assumes all the guesses for one state, and only those in its
//! unsatisfiable core become goals themselves. A step that breaks one of these shows a state that the
//! guesses must allow, and so does away with all that do not.

use std::collections::{BTreeSet, VecDeque};

use rustc_hash::{FxHashMap, FxHashSet};

use super::guesses::Guesses;
use crate::engine::clock::Clock;
use crate::engine::command::{Owner, Role};
use crate::engine::execute::{Event, Execution, cone, met};
use crate::engine::job::Job;
use crate::engine::logic::{Term, Valuation, substitute};
use crate::engine::model::{Model, Plan, control, started};
use crate::engine::obligation::{Obligations, Origin};
use crate::engine::proof::Context;
use crate::engine::proof::discharge::{fails, load, owners};
use crate::engine::proof::failure::Failure;
use crate::engine::solver::{Answer, Session};
use crate::tools::ProverError;

/// The obligations of the control states, executed.
pub struct Problem {
    pub model: Model,
    pub ticks: Vec<Execution>,
    /// The registers that the goals depend on.
    pub registers: Vec<Term>,
    pub dropped: FxHashSet<Owner>,
}

impl Problem {
    /// Only the goals of `unproved` owners are kept. The others hold, and are assumed.
    pub fn new(job: &Job, plan: &Plan, unproved: &FxHashSet<Owner>) -> Option<Problem> {
        let all = Obligations::new(job, plan).ok()?;
        let tick = |state: usize| {
            let mut tick = all.execute(&all.ticks(state..state + 1));
            tick.events.retain(|event| !matches!(event.role, Role::Check(owner) if !unproved.contains(&owner)));
            let proved = tick
                .events
                .iter_mut()
                .filter(|event| event.role.owner().is_some_and(|owner| !unproved.contains(&owner)));
            proved.for_each(|event| event.role = Role::Assume);
            tick
        };
        let ticks: Vec<Execution> = (0..job.node.states.len()).map(tick).collect();
        let registers =
            all.model.registers().map(|(var, _)| var).filter(|var| ![control(""), started()].contains(&var.at(0)));
        let goals = ticks
            .iter()
            .flat_map(|tick| &tick.events)
            .filter(|event| event.role.owner().is_some())
            .map(|event| event.term);
        let guards = ticks.iter().map(|tick| tick.value(control("")));
        let roots: Vec<Term> = goals.chain(guards).chain(crate::engine::command::terms(&all.model.before)).collect();
        let registers =
            cone(&registers.collect::<Vec<_>>(), &roots, |var| ticks.iter().map(|tick| tick.next(var)).collect());
        Some(Problem { model: all.model, ticks, registers, dropped: plan.dropped.clone() })
    }

    pub fn successors(&self, state: usize) -> BTreeSet<usize> {
        self.model.steps[state].iter().map(|step| step.target).collect()
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Goal {
    Of(Owner),
    /// A guess holds whenever a tick ends in this state.
    Guess(usize, Term),
}

pub struct Selection {
    /// For each state, the guesses that some proof has used.
    pub needed: Vec<Vec<Term>>,
    /// For each state, the goals that are settled for the ticks from it.
    done: Vec<FxHashSet<Goal>>,
    failed: Vec<(Owner, Failure)>,
}

/// The ticks from one state, loaded into a solver.
struct Visit<'a> {
    state: usize,
    session: Session<'a>,
    events: Vec<Event>,
    /// Names for the next value of each register, and last for the next control state.
    next: Vec<Term>,
    /// Names for the guesses as assumptions, and for the failure of each goal.
    assumed: FxHashMap<Term, Term>,
    broken: FxHashMap<Goal, Term>,
}

enum Verdict {
    /// By these guesses.
    Proved(Vec<Term>),
    Broken(Vec<Goal>, Valuation),
}

impl Selection {
    pub fn new(problem: &Problem) -> Selection {
        Selection { needed: vec![Vec::new(); problem.ticks.len()], done: Vec::new(), failed: Vec::new() }
    }

    /// Works until every goal is proved or fails for good, and gives those that fail. `None` if the solver gives up,
    /// or with `all_or_nothing` if a check fails.
    pub fn complete(
        &mut self,
        context: &Context,
        problem: &Problem,
        guesses: &mut Guesses,
        all_or_nothing: bool,
        clock: &Clock,
    ) -> Result<Option<Vec<(Owner, Failure)>>, ProverError> {
        self.done = vec![FxHashSet::default(); problem.ticks.len()];
        let mut queue: VecDeque<usize> = (0..problem.ticks.len()).rev().collect();
        while !queue.is_empty() {
            while let Some(state) = queue.pop_front() {
                if !self.visit(context, problem, guesses, state, clock)?
                    || (all_or_nothing && self.failed.iter().any(|failed| matches!(failed.0, Owner::Check(_))))
                {
                    return Ok(None);
                }
            }
            queue.extend((0..problem.ticks.len()).rev().filter(|&state| !self.pending(problem, state).is_empty()));
        }
        Ok(Some(std::mem::take(&mut self.failed)))
    }

    fn pending(&self, problem: &Problem, state: usize) -> Vec<Goal> {
        let owned = owners(&problem.ticks[state].events)
            .into_iter()
            .filter(|owner| self.failed.iter().all(|failed| failed.0 != *owner));
        let guessed = problem
            .successors(state)
            .into_iter()
            .flat_map(|next| self.needed[next].iter().map(move |&guess| Goal::Guess(next, guess)));
        owned.map(Goal::Of).chain(guessed).filter(|goal| !self.done[state].contains(goal)).collect()
    }

    fn visit(
        &mut self,
        context: &Context,
        problem: &Problem,
        guesses: &mut Guesses,
        state: usize,
        clock: &Clock,
    ) -> Result<bool, ProverError> {
        let mut visit = Visit::new(context, problem, state);
        loop {
            let mut goals = self.pending(problem, state);
            if goals.is_empty() {
                return Ok(true);
            }
            // Simple guesses get the first try, and the others only the goals that those leave.
            let mut tier = 0;
            let (broken, values) = loop {
                let assumed = [self.needed[state].clone(), guesses.of(state, tier)].concat();
                match visit.ask(problem, &assumed, &goals, clock)? {
                    None => return Ok(false),
                    Some(Verdict::Proved(mut used)) => {
                        used.retain(|guess| !self.needed[state].contains(guess));
                        if guesses.is_given() {
                            used = visit.fewest(problem, &self.needed[state], used, &goals, clock)?;
                        }
                        self.needed[state].extend(used);
                        self.done[state].extend(goals);
                        break (Vec::new(), Valuation::default());
                    }
                    Some(Verdict::Broken(broken, _)) if tier + 1 < guesses.tiers() => {
                        (goals, tier) = (broken, tier + 1)
                    }
                    Some(Verdict::Broken(broken, values)) => break (broken, values),
                }
            };
            let mut refuted = Vec::new();
            for goal in broken {
                match goal {
                    Goal::Guess(next, guess) => refuted.push((next, guess)),
                    Goal::Of(owner) => {
                        let failure = Failure::at(
                            context.job,
                            &problem.model,
                            &Origin::States(state..state + 1),
                            &problem.ticks[state],
                            owner,
                            &values,
                        );
                        self.failed.push((owner, failure));
                    }
                }
            }
            if !refuted.is_empty() {
                let sample: Vec<i128> =
                    visit.next[..problem.registers.len()].iter().map(|&name| values.get(name)).collect();
                let alive = guesses.allow(problem, &refuted, &sample, &self.needed);
                for (state, alive) in alive
                    .into_iter()
                    .enumerate()
                    .filter(|(state, alive)| alive.len() < self.needed[*state].len())
                    .collect::<Vec<_>>()
                {
                    self.needed[state] = alive;
                    self.done[state].clear();
                }
            }
        }
    }
}

impl<'a> Visit<'a> {
    fn new(context: &'a Context, problem: &Problem, state: usize) -> Visit<'a> {
        let (tick, mut session) = (&problem.ticks[state], context.solvers.session());
        let events: Vec<Event> =
            tick.events.iter().copied().filter(|event| !matches!(event.role, Role::Cover(_))).collect();
        let events = load(session.script(), &events);
        let next: Vec<Term> =
            problem.registers.iter().map(|&register| tick.next(register)).chain([tick.value(control(""))]).collect();
        Visit {
            state,
            next: session.define(&next),
            session,
            events,
            assumed: FxHashMap::default(),
            broken: FxHashMap::default(),
        }
    }

    /// Names what has no name yet.
    fn name(&mut self, problem: &Problem, assumed: &[Term], goals: &[Goal]) {
        let mut definitions = Vec::new();
        for &guess in assumed {
            let literal = Term::var(&format!("#guess{}", self.assumed.len()), guess.sort());
            self.assumed.entry(guess).or_insert_with(|| {
                definitions.push(literal.implies(started().at(1).implies(guess)));
                literal
            });
        }
        self.session.assert(Term::all(definitions));
        let next: FxHashMap<Term, Term> = problem.registers.iter().copied().zip(self.next.iter().copied()).collect();
        let (new, mut broken) = (goals.iter().filter(|goal| !self.broken.contains_key(goal)), Vec::new());
        for &goal in new {
            if let Goal::Guess(state, guess) = goal {
                let holds = substitute(&[guess], |var| next.get(&var).copied().unwrap_or(var))[0];
                broken.push((goal, self.next[problem.registers.len()].equals(Term::index(state)) & !holds));
            }
        }
        let names = self.session.define(&broken.iter().map(|goal| goal.1).collect::<Vec<_>>());
        self.broken.extend(broken.into_iter().map(|goal| goal.0).zip(names));
    }

    fn ask(
        &mut self,
        problem: &Problem,
        assumed: &[Term],
        goals: &[Goal],
        clock: &Clock,
    ) -> Result<Option<Verdict>, ProverError> {
        self.name(problem, assumed, goals);
        let owners: Vec<Owner> =
            goals.iter().filter_map(|goal| if let Goal::Of(owner) = goal { Some(*owner) } else { None }).collect();
        let completes = Term::all(self.events.iter().filter(|event| event.role.blocks()).map(|event| event.term));
        let guess_breaks = completes & Term::any(goals.iter().filter_map(|goal| self.broken.get(goal).copied()));
        let some_fails = self.session.define(&[fails(&self.events, &owners) | guess_breaks])[0];
        if some_fails.is(false) {
            return Ok(Some(Verdict::Proved(Vec::new())));
        }
        let mut seen = FxHashSet::default();
        let assumed: Vec<Term> =
            assumed.iter().copied().filter(|&guess| !guess.is(true) && seen.insert(guess)).collect();
        let literals: Vec<Term> = assumed.iter().map(|guess| self.assumed[guess]).chain([some_fails]).collect();
        Ok(match self.session.check(&literals, clock)? {
            Answer::Unknown => None,
            Answer::Unsat if assumed.is_empty() => Some(Verdict::Proved(Vec::new())),
            Answer::Unsat => self.session.core(clock)?.map(|core| {
                Verdict::Proved(assumed.into_iter().filter(|guess| core.contains(self.assumed[guess].name())).collect())
            }),
            Answer::Sat => self.witness(problem, goals, completes, clock)?,
        })
    }

    fn witness(
        &mut self,
        problem: &Problem,
        goals: &[Goal],
        completes: Term,
        clock: &Clock,
    ) -> Result<Option<Verdict>, ProverError> {
        let of_tick = problem.ticks[self.state].events.iter().map(|event| event.term).collect::<Vec<_>>();
        let names = self
            .events
            .iter()
            .map(|event| event.term)
            .chain(goals.iter().filter_map(|goal| self.broken.get(goal).copied()));
        let asked: Vec<Term> =
            names.chain(self.next.iter().copied()).chain(crate::engine::logic::variables(&of_tick)).collect();
        let Some(values) = self.session.values(&asked, clock)? else { return Ok(None) };
        let (met, completes) =
            (met(&self.events, |at| values.get(self.events[at].term) != 0), values.evaluate(&[completes])[0] != 0);
        let is_broken = |goal: &Goal| match goal {
            Goal::Of(owner) => met.iter().any(|role| role.owner() == Some(*owner)),
            Goal::Guess(..) => completes && values.get(self.broken[goal]) != 0,
        };
        let broken: Vec<Goal> = goals.iter().copied().filter(is_broken).collect();
        Ok((!broken.is_empty()).then_some(Verdict::Broken(broken, values)))
    }

    /// Leaves out each of `used` that `goals` can do without, the last ones first.
    fn fewest(
        &mut self,
        problem: &Problem,
        given: &[Term],
        mut used: Vec<Term>,
        goals: &[Goal],
        clock: &Clock,
    ) -> Result<Vec<Term>, ProverError> {
        for guess in used.clone().into_iter().rev() {
            let others: Vec<Term> = used.iter().copied().filter(|&other| other != guess).collect();
            if (1..used.len()).contains(&others.len())
                && let Some(Verdict::Proved(core)) = self.ask(problem, &[given, &others].concat(), goals, clock)?
            {
                used.retain(|guess| core.contains(guess));
            }
        }
        Ok(used)
    }
}
