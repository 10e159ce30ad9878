//! Long-lived SMT solvers. Only an explicit `unsat`, to a question that was asked, counts as one.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::link::Link;
use super::read::read_value;
use super::script::{Script, smt};
use super::sexp::Sexp;
use crate::engine::clock::Clock;
use crate::engine::logic::{Term, Valuation};
use crate::tools::{Prover, ProverError, Toolchain};

const TIME_FOR_AN_EASY_QUESTION: Duration = Duration::from_secs(5);
/// On some formulas about arrays, cvc5 reports this as an error where it means `unknown`.
const BEYOND_CVC5: &str = "Array theory solver does not yet support";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Sat,
    Unsat,
    Unknown(Unanswered),
}

/// An answer, with the model if there is one.
#[derive(Debug)]
pub enum Solution {
    Sat(Valuation),
    Unsat,
    Unknown(Unanswered),
}

/// Why a question has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unanswered {
    OutOfTime,
    /// The solver said `unknown`.
    GaveUp,
    /// The solver died on this question, and works on others.
    Crashed,
}

/// How z3 goes about a question. After a `push` it no longer simplifies by itself, and a large group of
/// goals then takes many times as long.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tactic {
    /// Keeps what earlier questions taught it.
    Incremental,
    /// Simplifies all the assertions first.
    Afresh,
    /// The same, with the simplex solver that is faster where nothing is divided or multiplied by a variable.
    AfreshLinear,
}

impl Tactic {
    /// In z3's language of tactics, with `first` before the usual steps. None for z3's own way.
    pub fn for_z3(self, first: &str) -> Option<String> {
        let search = match self {
            Tactic::Incremental => return None,
            Tactic::Afresh => "smt",
            Tactic::AfreshLinear => "(using-params smt :arith.solver 2 :relevancy 0)",
        };
        Some(format!("(then {first}simplify propagate-values solve-eqs {search})"))
    }
}

/// The solvers of one run. Those that are not in use wait here.
pub struct Solvers<'a> {
    pub tools: &'a Toolchain,
    idle: Mutex<Vec<Link>>,
}

impl<'a> Solvers<'a> {
    pub fn new(tools: &'a Toolchain) -> Solvers<'a> {
        Solvers { tools, idle: Mutex::default() }
    }

    /// A solver that knows nothing yet.
    pub fn session(&self) -> Session<'_> {
        let mut session = Session {
            solvers: self,
            link: None,
            script: Script::default(),
            scopes: Vec::new(),
            sent: String::new(),
            has_crashed: false,
        };
        session.push();
        session
    }

    /// `None` if the time runs out first.
    fn link(&self, clock: &Clock) -> Result<Option<Link>, ProverError> {
        if let Some(link) = self.idle.lock().unwrap_or_else(PoisonError::into_inner).pop() {
            return Ok(Some(link));
        }
        let mut link = Link::start(self.tools.prover, &self.tools.solver.path)?;
        link.send("(set-option :produce-models true)\n(set-option :produce-unsat-assumptions true)\n");
        if self.tools.prover == Prover::Cvc5 {
            link.send("(set-logic QF_ANIA)\n");
        }
        // With nothing asserted, the answer is known. A program that says `unsat` to everything ends here.
        Ok(link.ask("(push 1)(check-sat)(pop 1)", clock, |line| line == "sat")?.map(|_| link))
    }

    /// Whether a solver answers `request` about an easy formula. If so, a crash was the fault of one question.
    fn can_answer(&self, request: &str) -> bool {
        let clock = Clock::new(TIME_FOR_AN_EASY_QUESTION);
        let Ok(Some(mut link)) = self.link(&clock) else { return false };
        let question = format!("(declare-const x Int)(assert (< 0 x))\n{request}");
        matches!(link.ask(&question, &clock, |line| line == "sat"), Ok(Some(_)))
    }
}

/// A stack of assertions. It outlives a solver that has to be killed: the next one is told all of it.
pub struct Session<'a> {
    solvers: &'a Solvers<'a>,
    link: Option<Link>,
    /// Its text is what the solver has not been sent yet.
    script: Script,
    /// The text before that, without the scopes that have been closed.
    sent: String,
    /// Where each open scope starts in `sent`.
    scopes: Vec<usize>,
    /// Whether the solver died on the latest request.
    has_crashed: bool,
}

impl Session<'_> {
    fn flush(&mut self) {
        let text = std::mem::take(&mut self.script.text);
        self.sent += &text;
        if let Some(link) = &mut self.link {
            link.send(&text);
        }
    }

    pub fn push(&mut self) {
        self.flush();
        self.scopes.push(self.sent.len());
        self.script.push();
    }

    pub fn pop(&mut self) {
        self.script.pop();
        self.flush();
        self.sent.truncate(self.scopes.pop().unwrap_or(0));
    }

    pub fn script(&mut self) -> &mut Script {
        &mut self.script
    }

    pub fn assert(&mut self, term: Term) {
        self.script.assert(term);
    }

    pub fn define(&mut self, terms: &[Term]) -> Vec<Term> {
        self.script.define(terms)
    }

    fn ask(&mut self, request: &str, clock: &Clock, expected: fn(&str) -> bool) -> Result<Option<String>, ProverError> {
        self.flush();
        self.has_crashed = false;
        if self.link.is_none() && !clock.is_over() {
            self.link = self.solvers.link(clock)?;
            self.link.iter_mut().for_each(|link| link.send(&self.sent));
        }
        let Some(mut link) = self.link.take_if(|_| !clock.is_over()) else { return Ok(None) };
        let reply = link.ask(request, clock, expected).inspect_err(|_| self.has_crashed = link.has_died)?;
        self.link = reply.is_some().then_some(link);
        Ok(reply)
    }

    pub fn nonsense(&mut self, reply: &str) -> ProverError {
        self.link = None;
        ProverError::nonsense(self.solvers.tools.solver.name, reply)
    }

    /// Whether the assertions can hold together with the defined Booleans in `assuming`.
    pub fn check(&mut self, assuming: &[Term], clock: &Clock) -> Result<Answer, ProverError> {
        let literals: Vec<String> =
            assuming.iter().filter(|literal| !literal.is(true)).map(|&literal| smt(literal)).collect();
        let request = if literals.is_empty() {
            "(check-sat)".to_owned()
        } else {
            format!("(check-sat-assuming ({}))", literals.join(" "))
        };
        self.answer(&request, clock)
    }

    fn answer(&mut self, request: &str, clock: &Clock) -> Result<Answer, ProverError> {
        let reply = match self.ask(request, clock, |line| matches!(line, "sat" | "unsat" | "unknown")) {
            Err(error) if error.message.contains(BEYOND_CVC5) => return Ok(Answer::Unknown(Unanswered::GaveUp)),
            reply => reply?,
        };
        match reply.as_deref().map(str::trim) {
            Some("sat") => Ok(Answer::Sat),
            Some("unsat") => Ok(Answer::Unsat),
            Some("unknown") => Ok(Answer::Unknown(Unanswered::GaveUp)),
            None => Ok(Answer::Unknown(Unanswered::OutOfTime)),
            Some(other) => Err(self.nonsense(other)),
        }
    }

    /// Looks for values under which `goal` holds too, and leaves the assertions as they were.
    pub fn solve(&mut self, goal: Term, tactic: Tactic, clock: &Clock) -> Result<Solution, ProverError> {
        if goal.is(false) {
            return Ok(Solution::Unsat);
        }
        self.push();
        self.assert(goal);
        let steps = tactic.for_z3("").filter(|_| self.solvers.tools.prover == Prover::Z3);
        let request = steps.map_or_else(|| "(check-sat)".to_owned(), |steps| format!("(check-sat-using {steps})"));
        let declared = self.script.declared().to_vec();
        let answer = match self.answer(&request, clock) {
            Err(_) if self.has_crashed && self.solvers.can_answer(&request) => Answer::Unknown(Unanswered::Crashed),
            answer => answer?,
        };
        let solution = self.solution(answer, &declared, clock)?;
        self.pop();
        Ok(solution)
    }

    /// The latest `answer`, with the values of `vars` if it has a model.
    pub fn solution(&mut self, answer: Answer, vars: &[Term], clock: &Clock) -> Result<Solution, ProverError> {
        Ok(match answer {
            Answer::Sat => self.values(vars, clock)?.map_or(Solution::Unknown(Unanswered::OutOfTime), Solution::Sat),
            Answer::Unsat => Solution::Unsat,
            Answer::Unknown(why) => Solution::Unknown(why),
        })
    }

    /// After [`Answer::Sat`]. `None` if the time runs out.
    pub fn values(&mut self, vars: &[Term], clock: &Clock) -> Result<Option<Valuation>, ProverError> {
        let vars: Vec<Term> = vars.iter().copied().filter(|&var| self.script.is_declared(var)).collect();
        if vars.is_empty() {
            return Ok(Some(Valuation::default()));
        }
        let request = format!("(get-value ({}))", vars.iter().map(|&var| smt(var)).collect::<Vec<_>>().join(" "));
        let Some(reply) = self.ask(&request, clock, |line| line.starts_with("(("))? else { return Ok(None) };
        let values =
            read_values(&reply).filter(|values| values.len() == vars.len()).ok_or_else(|| self.nonsense(&reply))?;
        Ok(Some(Valuation(vars.into_iter().zip(values).collect())))
    }

    /// After [`Answer::Unsat`]: the names of the assumed literals that it took. `None` if the time runs out.
    pub fn core(&mut self, clock: &Clock) -> Result<Option<FxHashSet<String>>, ProverError> {
        let is_list = |line: &str| line.starts_with('(') && !line.starts_with("(error");
        let Some(reply) = self.ask("(get-unsat-assumptions)", clock, is_list)? else { return Ok(None) };
        let name = |literal: &Sexp| Some(literal.atom()?.trim_end_matches("@0").to_owned());
        let names = Sexp::parse(&reply).and_then(|core| Some(core.list()?.iter().filter_map(name).collect()));
        names.map(Some).ok_or_else(|| self.nonsense(&reply))
    }
}

/// The values in a reply to `get-value`.
pub fn read_values(reply: &str) -> Option<Vec<i128>> {
    Sexp::parse(reply)?.list()?.iter().map(|pair| read_value(pair.list()?.get(1)?)).collect()
}

impl Drop for Session<'_> {
    fn drop(&mut self) {
        while !self.scopes.is_empty() {
            self.pop();
        }
        self.solvers.idle.lock().unwrap_or_else(PoisonError::into_inner).extend(self.link.take());
    }
}
