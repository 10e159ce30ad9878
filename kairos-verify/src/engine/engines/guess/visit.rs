//! Asks a solver which guesses prove some goals, for the ticks from one control state.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::problem::Problem;
use crate::engine::clock::Clock;
use crate::engine::kernel::load;
use crate::engine::logic::{Term, Valuation, operands_first, substitute, variables};
use crate::engine::model::event::{Event, completes, fails, met};
use crate::engine::model::{Owner, Role, control, started};
use crate::engine::nonlinear::Abstraction;
use crate::engine::solver::{Answer, Session, Solvers, Unanswered};
use crate::tools::ProverError;

/// That `formula`, which reads the registers, holds whenever a tick has ended in `state`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Candidate {
    pub state: usize,
    pub formula: Term,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Goal {
    Of(Owner),
    Guess(Candidate),
}

/// The ticks from one state, loaded into a solver.
pub struct Visit<'a> {
    problem: &'a Problem,
    state: usize,
    past: Vec<BTreeSet<usize>>,
    session: Session<'a>,
    /// The session has an unknown in place of each product of variables, if there are any.
    abstraction: Option<Abstraction>,
    events: Vec<Event>,
    /// Names for the next value of each register, and last for the next control state.
    next: Vec<Term>,
    /// Names for the guesses as assumptions, and for the failure of each goal.
    assumed: FxHashMap<Candidate, Term>,
    broken: FxHashMap<Goal, Term>,
}

/// Whether one of `goals` can fail under the `assumed` guesses.
struct Question<'a> {
    literals: Vec<Term>,
    assumed: Vec<Candidate>,
    goals: &'a [Goal],
    /// That the tick gets to its end.
    completes: Term,
}

pub enum Verdict {
    /// By these guesses.
    Proved(Vec<Candidate>),
    Broken(Step),
    Unanswered(Unanswered),
}

/// A counterexample to induction.
pub struct Step {
    pub broken: Vec<Goal>,
    pub values: Valuation,
    /// The registers after it.
    pub sample: Vec<i128>,
}

impl<'a> Visit<'a> {
    pub fn new(solvers: &'a Solvers, problem: &'a Problem, state: usize) -> Visit<'a> {
        let tick = &problem.ticks[state];
        let mut session = solvers.session();
        let mut events: Vec<Event> =
            tick.events.iter().copied().filter(|event| !matches!(event.role, Role::Cover(_))).collect();
        let mut next: Vec<Term> =
            problem.registers.iter().map(|&register| tick.next(register)).chain([tick.value(control(""))]).collect();
        let terms: Vec<Term> = events.iter().map(|event| event.term).chain(next.iter().copied()).collect();
        let is_nonlinear = operands_first(&terms).into_iter().any(Term::is_nonlinear);
        let mut abstraction = is_nonlinear.then(|| Abstraction::new(&events));
        if let Some(abstraction) = &mut abstraction {
            events = abstraction.events(&events);
            next = abstraction.terms(&next);
            session.assert(abstraction.take_bounds());
        }
        let events = load(session.script(), &events);
        Visit {
            abstraction,
            problem,
            state,
            past: problem.past(state),
            next: session.define(&next),
            session,
            events,
            assumed: FxHashMap::default(),
            broken: FxHashMap::default(),
        }
    }

    /// The states whose guesses these ticks may assume.
    pub fn states_in_view(&self) -> BTreeSet<usize> {
        self.past.iter().flatten().copied().collect()
    }

    /// What a guess says of the ticks before this one.
    fn hypothesis(&self, Candidate { state, formula }: Candidate) -> Term {
        let at_tick = |back: u32| match back {
            1 => started().at(1).implies(formula),
            _ => (started().at(back) & control("").at(back).equals(Term::index(state)))
                .implies(formula.ticks_later(back - 1)),
        };
        Term::all(self.past.iter().zip(1..).filter(|(ends, _)| ends.contains(&state)).map(|(_, back)| at_tick(back)))
    }

    /// Whether `step` would have been found under `assumed` too.
    pub fn allows(&self, assumed: &[Candidate], step: &Step) -> bool {
        let hypotheses: Vec<Term> = assumed.iter().map(|&guess| self.hypothesis(guess)).collect();
        step.values.evaluate(&hypotheses).into_iter().all(|truth| truth != 0)
    }

    /// Names what has no name yet.
    fn name(&mut self, assumed: &[Candidate], goals: &[Goal]) {
        let mut definitions = Vec::new();
        for &guess in assumed {
            if !self.assumed.contains_key(&guess) {
                let literal = Term::var(&format!("#guess{}", self.assumed.len()), guess.formula.sort());
                definitions.push(literal.implies(self.hypothesis(guess)));
                self.assumed.insert(guess, literal);
            }
        }
        let definitions = self.linear(definitions);
        self.session.assert(Term::all(definitions));
        let registers = &self.problem.registers;
        let next: FxHashMap<Term, Term> = registers.iter().copied().zip(self.next.iter().copied()).collect();
        let mut broken = Vec::new();
        for &goal in goals.iter().filter(|goal| !self.broken.contains_key(goal)) {
            if let Goal::Guess(Candidate { state, formula }) = goal {
                let holds = substitute(&[formula], |var| next.get(&var).copied().unwrap_or(var))[0];
                broken.push((goal, self.next[registers.len()].equals(Term::index(state)) & !holds));
            }
        }
        let failures = self.linear(broken.iter().map(|goal| goal.1).collect());
        let names = self.session.define(&failures);
        self.broken.extend(broken.into_iter().map(|goal| goal.0).zip(names));
    }

    /// `terms` as the session takes them.
    fn linear(&mut self, terms: Vec<Term>) -> Vec<Term> {
        let Some(abstraction) = &mut self.abstraction else { return terms };
        let terms = abstraction.terms(&terms);
        self.session.assert(abstraction.take_bounds());
        terms
    }

    pub fn ask(&mut self, assumed: &[Candidate], goals: &[Goal], clock: &Clock) -> Result<Verdict, ProverError> {
        let mut seen = FxHashSet::default();
        let assumed: Vec<Candidate> =
            assumed.iter().copied().filter(|&guess| !guess.formula.is(true) && seen.insert(guess)).collect();
        self.name(&assumed, goals);
        let owners: Vec<Owner> =
            goals.iter().filter_map(|goal| if let Goal::Of(owner) = goal { Some(*owner) } else { None }).collect();
        let completes = completes(&self.events);
        let guess_breaks = completes & Term::any(goals.iter().filter_map(|goal| self.broken.get(goal).copied()));
        let some_fails = self.session.define(&[fails(&self.events, &owners) | guess_breaks])[0];
        if some_fails.is(false) {
            return Ok(Verdict::Proved(Vec::new()));
        }
        let literals: Vec<Term> = assumed.iter().map(|guess| self.assumed[guess]).chain([some_fails]).collect();
        let question = Question { literals, assumed, goals, completes };
        match self.abstraction.take() {
            None => self.decide(&question, clock),
            Some(mut abstraction) => {
                let of_this_state = question.assumed.iter().filter(|guess| guess.state == self.state);
                abstraction.consider(&of_this_state.map(|guess| guess.formula).collect::<Vec<_>>());
                self.session.assert(abstraction.take_bounds());
                let verdict = self.refine(&question, &abstraction, clock);
                self.abstraction = Some(abstraction);
                verdict
            }
        }
    }

    /// Takes a proof from the abstraction, but a step only once its products are real.
    fn refine(
        &mut self,
        question: &Question,
        abstraction: &Abstraction,
        clock: &Clock,
    ) -> Result<Verdict, ProverError> {
        match self.decide(question, &clock.share(2))? {
            proved @ Verdict::Proved(_) => return Ok(proved),
            Verdict::Broken(_) => {
                let declared = self.session.script().declared().to_vec();
                let pinned = abstraction.pinned(&self.session.values(&declared, clock)?.unwrap_or_default());
                if let broken @ Verdict::Broken(_) = self.decide_given(pinned, question, &clock.share(4))? {
                    return Ok(broken);
                }
            }
            Verdict::Unanswered(_) => {}
        }
        match self.decide_given(abstraction.comparisons(), question, &clock.share(4))? {
            proved @ Verdict::Proved(_) => Ok(proved),
            _ => self.decide_given(abstraction.exact(), question, clock),
        }
    }

    fn decide_given(&mut self, given: Term, question: &Question, clock: &Clock) -> Result<Verdict, ProverError> {
        self.session.push();
        self.session.assert(given);
        let verdict = self.decide(question, clock);
        self.session.pop();
        verdict
    }

    fn decide(&mut self, question: &Question, clock: &Clock) -> Result<Verdict, ProverError> {
        Ok(match self.session.check(&question.literals, clock)? {
            Answer::Unknown(why) => Verdict::Unanswered(why),
            Answer::Unsat if question.assumed.is_empty() => Verdict::Proved(Vec::new()),
            Answer::Unsat => self.session.core(clock)?.map_or(Verdict::Unanswered(Unanswered::OutOfTime), |core| {
                let used = question.assumed.iter().filter(|guess| core.contains(self.assumed[guess].name()));
                Verdict::Proved(used.copied().collect())
            }),
            Answer::Sat => self.witness(question.goals, question.completes, clock)?,
        })
    }

    fn witness(&mut self, goals: &[Goal], completes: Term, clock: &Clock) -> Result<Verdict, ProverError> {
        let problem = self.problem;
        let mut asked: Vec<Term> = self.events.iter().map(|event| event.term).collect();
        asked.extend(goals.iter().filter_map(|goal| self.broken.get(goal)).chain(&self.next));
        for register in problem.registers.iter().chain(&[started().at(1), control("").at(1)]) {
            asked.extend((0..problem.depth).map(|ticks| register.at(register.back() + ticks)));
        }
        // The report on a check that fails shows the whole tick.
        if goals.iter().any(|goal| matches!(goal, Goal::Of(_))) {
            asked.extend(problem.ticks[self.state].events.iter().map(|event| event.term));
        }
        let Some(values) = self.session.values(&variables(&asked), clock)? else {
            return Ok(Verdict::Unanswered(Unanswered::OutOfTime));
        };
        let met = met(&self.events, |at| values.get(self.events[at].term) != 0);
        let completes = values.evaluate(&[completes])[0] != 0;
        let is_broken = |goal: &Goal| match goal {
            Goal::Of(owner) => met.iter().any(|role| role.owner() == Some(*owner)),
            Goal::Guess(_) => completes && values.get(self.broken[goal]) != 0,
        };
        let broken: Vec<Goal> = goals.iter().copied().filter(is_broken).collect();
        if broken.is_empty() {
            return Ok(Verdict::Unanswered(Unanswered::GaveUp));
        }
        let sample = self.next[..problem.registers.len()].iter().map(|&name| values.get(name)).collect();
        Ok(Verdict::Broken(Step { broken, values, sample }))
    }

    /// Leaves out each of `used` that `goals` can do without, the last ones first.
    pub fn fewest(
        &mut self,
        given: &[Candidate],
        mut used: Vec<Candidate>,
        goals: &[Goal],
        clock: &Clock,
    ) -> Result<Vec<Candidate>, ProverError> {
        for guess in used.clone().into_iter().rev() {
            let others: Vec<Candidate> = used.iter().copied().filter(|&other| other != guess).collect();
            if (1..used.len()).contains(&others.len())
                && let Verdict::Proved(core) = self.ask(&[given, &others].concat(), goals, clock)?
            {
                used.retain(|guess| core.contains(guess));
            }
        }
        Ok(used)
    }
}
