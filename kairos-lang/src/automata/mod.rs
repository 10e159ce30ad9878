//! Safety formulas as minimal, complete, deterministic automata with one bad state.

mod atoms;
mod bdd;
mod budget;
mod edges;
mod guards;
mod joint;
mod machine;
mod minimise;
mod tableau;
mod text;

use self::atoms::{Atoms, Grain};
pub use self::budget::Allowance;
use self::budget::Budget;
use self::tableau::Tableau;
use crate::core::{ExprId, Unit};
use crate::limits::{AUTOMATON_STATES, AUTOMATON_WORK, with_deep_stack};

/// Reads one tick a step. It is in the bad state exactly when no continuation, with its atoms taken as
/// independent, satisfies the formula.
#[derive(Clone, Debug, PartialEq)]
pub struct Automaton {
    /// The states other than the bad one. State 0 is initial; with no state, it starts bad.
    pub states: Vec<State>,
    /// The non-temporal formulas that `branches` test.
    pub atoms: Vec<ExprId>,
    /// A decision diagram, shared by all states. A branch comes after those that it leads to.
    pub branches: Vec<Branch>,
    /// A graph of Boolean combinations, operands first, in which equal guards are one entry.
    pub guards: Vec<Guard>,
}

/// One step function in two forms: a diagram to run, and edges to prove and to draw.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    pub decision: Decision,
    /// One for each target. Exactly one guard holds on any tick.
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Target {
    State(usize),
    Bad,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decision {
    Go(Target),
    /// An index into [`Automaton::branches`].
    Branch(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    /// An index into [`Automaton::atoms`].
    pub atom: usize,
    pub then: Decision,
    pub otherwise: Decision,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    /// An index into [`Automaton::guards`].
    pub guard: usize,
    pub target: Target,
}

/// Operands are indices into [`Automaton::guards`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Guard {
    True,
    /// A non-temporal part of the user's formula.
    Holds(ExprId),
    Not(usize),
    And(Vec<usize>),
    Or(Vec<usize>),
}

/// The automaton would pass a stated limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

impl Target {
    /// The state, unless it is the bad one.
    pub fn state(self) -> Option<usize> {
        match self {
            Target::State(state) => Some(state),
            Target::Bad => None,
        }
    }
}

impl Guard {
    pub fn operands(&self) -> &[usize] {
        match self {
            Guard::True | Guard::Holds(_) => &[],
            Guard::Not(operand) => std::slice::from_ref(operand),
            Guard::And(operands) | Guard::Or(operands) => operands,
        }
    }
}

impl Automaton {
    /// The automaton of a safety formula. The same formula always gives the same automaton.
    pub fn new(unit: &Unit, formula: ExprId) -> Result<Automaton, TooLarge> {
        Automaton::with_limit(unit, formula, AUTOMATON_STATES, &mut Allowance(usize::MAX))
    }

    /// The same, but with at most `states` states. A lower limit gives up after less work, too.
    pub fn with_limit(
        unit: &Unit,
        formula: ExprId,
        states: usize,
        allowance: &mut Allowance,
    ) -> Result<Automaton, TooLarge> {
        let work = states.saturating_mul(AUTOMATON_WORK / AUTOMATON_STATES).clamp(AUTOMATON_WORK / 30, AUTOMATON_WORK);
        with_tableau(unit, &[formula], work, allowance, |mut tableau| {
            let machine = tableau.explore(formula, before_merging(states))?;
            let machine = minimise::minimise(&machine, tableau.bdds.budget)?;
            if machine.states.len() > states { Err(TooLarge) } else { edges::automaton(unit, &machine, tableau) }
        })
    }

    /// The automaton of `true`.
    pub fn trivial() -> Automaton {
        let target = Target::State(0);
        let state = State { decision: Decision::Go(target), edges: vec![Edge { guard: 0, target }] };
        Automaton { states: vec![state], atoms: Vec::new(), branches: Vec::new(), guards: vec![Guard::True] }
    }

    pub fn initial(&self) -> Target {
        if self.states.is_empty() { Target::Bad } else { Target::State(0) }
    }
}

/// Whether some run loses the conjunction of `parts` before it loses any one of them.
pub fn lost_earlier_together(unit: &Unit, parts: &[ExprId], allowance: &mut Allowance) -> Result<bool, TooLarge> {
    let limit = before_merging(AUTOMATON_STATES);
    for group in joint::related(unit, parts).iter().filter(|group| group.len() > 1) {
        if with_tableau(unit, group, AUTOMATON_WORK, allowance, |tableau| joint::has_dead_end(tableau, group, limit))? {
            let starts_bad = |&part: &ExprId| Automaton::new(unit, part).is_ok_and(|alone| alone.states.is_empty());
            return Ok(!parts.iter().any(starts_bad));
        }
    }
    Ok(false)
}

/// How many states to explore in the hope that they merge into `states`.
fn before_merging(states: usize) -> usize {
    states.saturating_mul(2).saturating_add(1000)
}

/// Runs `build` with fine atoms and, if those take too much of `work`, with coarse ones.
fn with_tableau<T: Send>(
    unit: &Unit,
    formulas: &[ExprId],
    work: usize,
    allowance: &mut Allowance,
    build: impl Fn(Tableau) -> Result<T, TooLarge> + Sync,
) -> Result<T, TooLarge> {
    /// Formulas up to this size fit on any thread's stack.
    const SHALLOW: usize = 200;

    if allowance.0 == 0 {
        return Err(TooLarge);
    }
    let fine = Atoms::new(unit, formulas, Grain::Fine);
    let mut attempt = |atoms: &Atoms, work| {
        let budget = Budget::new(work);
        let built = Tableau::new(unit, atoms, &budget).and_then(&build);
        allowance.0 = allowance.0.saturating_sub(atoms.visited + budget.spent());
        built
    };
    let mut attempts = || {
        if !fine.is_finer_than_coarse {
            return attempt(&fine, work);
        }
        attempt(&fine, work / 2).or_else(|TooLarge| attempt(&Atoms::new(unit, formulas, Grain::Coarse), work / 2))
    };
    if fine.size <= SHALLOW { attempts() } else { with_deep_stack(attempts) }
}
