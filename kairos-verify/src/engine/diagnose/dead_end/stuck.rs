//! The states of the assumptions in which no inputs keep them.
//!
//! That is a statement about all inputs, and solvers are asked no such question. So the stuck states are approached
//! from above: each state is a suspect until some known escape works there, and each false suspect teaches one more.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::escape::escape;
use crate::engine::clock::Clock;
use crate::engine::logic::{Kind, Term, Valuation, substitute, variables};
use crate::engine::model::{Role, System};
use crate::engine::solver::{Session, Solution, Tactic};
use crate::tools::ProverError;

pub struct Stuck {
    groups: Vec<Group>,
}

/// Conditions that share no input with any others, so that their inputs can be chosen apart.
struct Group {
    kept: Term,
    inputs: Vec<Term>,
    /// Formulas over the registers, under each of which some inputs make `kept` true.
    escapes: Vec<Term>,
}

pub enum Trial {
    Stuck,
    /// It is a suspect no longer.
    Escaped,
    Unknown,
}

impl Stuck {
    /// `kept` says that a tick keeps the assumptions. Its inputs are the variables that read no earlier tick.
    pub fn new(kept: Term) -> Stuck {
        let conditions = conjuncts(kept);
        let mut linked = UnionFind::new(conditions.len());
        let mut first_reader = FxHashMap::default();
        for (at, &condition) in conditions.iter().enumerate() {
            for input in inputs_of(condition) {
                linked.union(at, *first_reader.entry(input).or_insert(at));
            }
        }
        let mut members = vec![Vec::new(); conditions.len()];
        linked.into_labeling().into_iter().zip(conditions).for_each(|(group, member)| members[group].push(member));
        // A group that reads no register is the same on every tick, and tick 0 has kept it.
        let remembers = |&kept: &Term| variables(&[kept]).iter().any(|var| var.back() > 0);
        let group = |kept| Group { kept, inputs: inputs_of(kept), escapes: Vec::new() };
        Stuck { groups: members.into_iter().map(Term::all).filter(remembers).map(group).collect() }
    }

    /// A formula over the registers that holds in every stuck state.
    pub fn suspects(&self) -> Term {
        Term::any(self.groups.iter().map(|group| !Term::any(group.escapes.iter().copied())))
    }

    /// Finds out whether the registers of `state` are stuck.
    pub fn try_state(&mut self, state: &Valuation, session: &mut Session, clock: &Clock) -> Result<Trial, ProverError> {
        let kept = Term::all(self.groups.iter().map(|group| group.kept));
        let mut values = match session.solve(state.fix(kept), Tactic::Incremental, clock)? {
            Solution::Sat(values) => values,
            Solution::Unsat => return Ok(Trial::Stuck),
            Solution::Unknown(_) => return Ok(Trial::Unknown),
        };
        values.0.extend(&state.0);
        for group in self.groups.iter_mut().filter(|group| !state.evaluate(&group.escapes).contains(&1)) {
            let Some(found) = escape(group.kept, &group.inputs, values.clone(), clock) else {
                return Ok(Trial::Unknown);
            };
            group.escapes.push(found);
        }
        Ok(Trial::Escaped)
    }
}

/// Whether it is plain, with no solver, that inputs which have kept the assumptions may always be given again.
/// That settles the commonest assumptions: ranges, and settings that stay as they are.
pub fn may_repeat(system: &System) -> bool {
    let kept = system.all(Role::blocks);
    let next: FxHashMap<Term, Term> = system.registers.iter().map(|register| (register.var, register.next)).collect();
    let kept_again = substitute(&[kept], |var| next.get(&var).copied().unwrap_or(var))[0];
    let known: FxHashSet<Term> = conjuncts(kept).into_iter().collect();
    conjuncts(kept_again).iter().all(|condition| condition.is(true) || known.contains(condition))
}

fn inputs_of(term: Term) -> Vec<Term> {
    variables(&[term]).into_iter().filter(|var| var.back() == 0).collect()
}

fn conjuncts(term: Term) -> Vec<Term> {
    let (mut found, mut pending) = (Vec::new(), vec![term]);
    let mut seen = FxHashSet::default();
    while let Some(term) = pending.pop() {
        match term.kind() {
            _ if !seen.insert(term) => {}
            Kind::And => pending.extend(term.args().iter().rev()),
            _ => found.push(term),
        }
    }
    found
}
