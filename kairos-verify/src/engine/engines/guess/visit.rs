//! Asks a solver which guesses prove some goals, for the ticks from one control state.

use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::Problem;
use crate::engine::clock::Clock;
use crate::engine::kernel::load;
use crate::engine::logic::{Term, Valuation, substitute, variables};
use crate::engine::model::event::{Event, completes, fails, met};
use crate::engine::model::{Owner, Role, control, started};
use crate::engine::solver::{Answer, Session, Solvers, Unanswered};
use crate::tools::ProverError;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Goal {
    Of(Owner),
    /// A guess holds whenever a tick ends in this state.
    Guess(usize, Term),
}

/// The ticks from one state, loaded into a solver.
pub struct Visit<'a> {
    state: usize,
    session: Session<'a>,
    events: Vec<Event>,
    /// Names for the next value of each register, and last for the next control state.
    pub next: Vec<Term>,
    /// Names for the guesses as assumptions, and for the failure of each goal.
    assumed: FxHashMap<Term, Term>,
    broken: FxHashMap<Goal, Term>,
}

pub enum Verdict {
    /// By these guesses.
    Proved(Vec<Term>),
    Broken(Vec<Goal>, Valuation),
    Unanswered(Unanswered),
}

impl<'a> Visit<'a> {
    pub fn new(solvers: &'a Solvers, problem: &Problem, state: usize) -> Visit<'a> {
        let tick = &problem.ticks[state];
        let mut session = solvers.session();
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

    pub fn ask(
        &mut self,
        problem: &Problem,
        assumed: &[Term],
        goals: &[Goal],
        clock: &Clock,
    ) -> Result<Verdict, ProverError> {
        self.name(problem, assumed, goals);
        let owners: Vec<Owner> =
            goals.iter().filter_map(|goal| if let Goal::Of(owner) = goal { Some(*owner) } else { None }).collect();
        let completes = completes(&self.events);
        let guess_breaks = completes & Term::any(goals.iter().filter_map(|goal| self.broken.get(goal).copied()));
        let some_fails = self.session.define(&[fails(&self.events, &owners) | guess_breaks])[0];
        if some_fails.is(false) {
            return Ok(Verdict::Proved(Vec::new()));
        }
        let mut seen = FxHashSet::default();
        let assumed: Vec<Term> =
            assumed.iter().copied().filter(|&guess| !guess.is(true) && seen.insert(guess)).collect();
        let literals: Vec<Term> = assumed.iter().map(|guess| self.assumed[guess]).chain([some_fails]).collect();
        Ok(match self.session.check(&literals, clock)? {
            Answer::Unknown(why) => Verdict::Unanswered(why),
            Answer::Unsat if assumed.is_empty() => Verdict::Proved(Vec::new()),
            Answer::Unsat => self.session.core(clock)?.map_or(Verdict::Unanswered(Unanswered::OutOfTime), |core| {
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
    ) -> Result<Verdict, ProverError> {
        let of_tick = problem.ticks[self.state].events.iter().map(|event| event.term).collect::<Vec<_>>();
        let names = self
            .events
            .iter()
            .map(|event| event.term)
            .chain(goals.iter().filter_map(|goal| self.broken.get(goal).copied()));
        let asked: Vec<Term> = names.chain(self.next.iter().copied()).chain(variables(&of_tick)).collect();
        let Some(values) = self.session.values(&asked, clock)? else {
            return Ok(Verdict::Unanswered(Unanswered::OutOfTime));
        };
        let (met, completes) =
            (met(&self.events, |at| values.get(self.events[at].term) != 0), values.evaluate(&[completes])[0] != 0);
        let is_broken = |goal: &Goal| match goal {
            Goal::Of(owner) => met.iter().any(|role| role.owner() == Some(*owner)),
            Goal::Guess(..) => completes && values.get(self.broken[goal]) != 0,
        };
        let broken: Vec<Goal> = goals.iter().copied().filter(is_broken).collect();
        Ok(if broken.is_empty() { Verdict::Unanswered(Unanswered::GaveUp) } else { Verdict::Broken(broken, values) })
    }

    /// Leaves out each of `used` that `goals` can do without, the last ones first.
    pub fn fewest(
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
                && let Verdict::Proved(core) = self.ask(problem, &[given, &others].concat(), goals, clock)?
            {
                used.retain(|guess| core.contains(guess));
            }
        }
        Ok(used)
    }
}
