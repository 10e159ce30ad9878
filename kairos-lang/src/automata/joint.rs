//! Finds out whether formulas can doom each other while each, taken alone, can still be kept.

use rustc_hash::FxHashMap;

use super::atoms::{Atoms, Grain};
use super::budget::{Allowance, Budget};
use super::build::{Choice, TIMED_WORK, before_merging, has_deadline, with_tableau};
use super::dead_end::may_have_dead_end;
use super::explore::explore;
use super::machine::{Explorer, Machine};
use super::minimise::{live, minimise};
use super::tableau::{Deadlines, Tableau};
use super::timers::Timers;
use super::{Automaton, Branch, Condition, Decision, TooLarge};
use crate::core::{ExprId, Unit};
use crate::limits::{AUTOMATON_STATES, AUTOMATON_WORK, LONG_DEADLINE};

/// Whether some run loses the conjunction of `parts` before it loses any one of them. Where they have timers, a
/// `true` may rest on a run that the timers rule out.
pub fn lost_earlier_together(unit: &Unit, parts: &[ExprId], allowance: &mut Allowance) -> Result<bool, TooLarge> {
    for group in related(unit, parts).iter().filter(|group| group.len() > 1) {
        let verdict = match timed_dead_end(unit, group, LONG_DEADLINE, allowance) {
            Some(verdict) => verdict,
            None => unfolded_dead_end(unit, group, allowance)?,
        };
        if verdict {
            return Ok(!any_starts_bad(unit, parts));
        }
    }
    Ok(false)
}

/// Whether that is so whatever the timers say. This can tell where deadlines are too long to unfold, and so leave
/// [`lost_earlier_together`] without an answer.
pub fn lost_earlier_whatever_the_timers(unit: &Unit, parts: &[ExprId], allowance: &mut Allowance) -> bool {
    let deadlines = Deadlines::TimedFrom(LONG_DEADLINE);
    let is_doomed = |group: &Vec<ExprId>| {
        with_tableau(unit, group, deadlines, TIMED_WORK, allowance, |tableau, _| has_dead_state(tableau, group))
            == Ok(true)
    };
    has_deadline(unit, parts, LONG_DEADLINE..)
        && related(unit, parts).iter().filter(|group| group.len() > 1).any(is_doomed)
        && !any_starts_bad(unit, parts)
}

fn any_starts_bad(unit: &Unit, parts: &[ExprId]) -> bool {
    parts.iter().any(|&part| Automaton::new(unit, part).is_ok_and(|alone| alone.states.is_empty()))
}

/// Whether the machines of `parts`, run side by side, can reach states from which every run makes one go bad.
fn has_dead_state(mut tableau: Tableau, parts: &[ExprId]) -> Result<bool, TooLarge> {
    let together = side_by_side(&mut tableau, parts)?;
    Ok(live(&together.predecessors(tableau.bdds.budget)?).contains(&false))
}

/// The same with a state for each tick of a deadline.
fn unfolded_dead_end(unit: &Unit, parts: &[ExprId], allowance: &mut Allowance) -> Result<bool, TooLarge> {
    with_tableau(unit, parts, Deadlines::Unfolded, AUTOMATON_WORK, allowance, |tableau, _| {
        has_dead_state(tableau, parts)
    })
}

/// The same with timers for the deadlines of `shortest` ticks or more. `None` if there is none, or if the answer
/// may depend on their values.
pub fn timed_dead_end(unit: &Unit, parts: &[ExprId], shortest: u32, allowance: &mut Allowance) -> Option<bool> {
    if !has_deadline(unit, parts, shortest..) {
        return None;
    }
    let verdict = |mut tableau: Tableau, choice| {
        let budget = tableau.bdds.budget;
        let together = side_by_side(&mut tableau, parts)?;
        let has_dead_state = live(&together.predecessors(budget)?).contains(&false);
        let is_open = may_have_dead_end(&minimise(&together, budget)?, &tableau.timers, budget)?;
        Ok((choice == Choice::Best && !is_open).then_some(has_dead_state))
    };
    with_tableau(unit, parts, Deadlines::TimedFrom(shortest), TIMED_WORK, allowance, verdict).ok()?
}

/// A machine that goes bad as soon as that of any of `parts` does.
fn side_by_side(tableau: &mut Tableau, parts: &[ExprId]) -> Result<Machine, TooLarge> {
    let limit = before_merging(AUTOMATON_STATES);
    let mut together: Option<Machine> = None;
    for &part in parts {
        let machine = minimise(&explore(tableau, part, limit)?, tableau.bdds.budget)?;
        if machine.states.is_empty() {
            return Ok(machine);
        }
        together = Some(match together {
            Some(earlier) => Product::of([&earlier, &machine], limit, tableau)?,
            None => machine,
        });
    }
    Ok(together.unwrap_or_default())
}

/// Sorts `parts` into the least groups that share no atom with each other.
fn related(unit: &Unit, parts: &[ExprId]) -> Vec<Vec<ExprId>> {
    let all = Atoms::new(unit, parts, Grain::Fine);
    let mut groups: Vec<Vec<ExprId>> = Vec::new();
    let mut merged_into: Vec<usize> = (0..parts.len()).collect();
    let mut last_users = FxHashMap::default();
    for (at, &part) in parts.iter().enumerate() {
        groups.push(Vec::new());
        for atom in Atoms::new(unit, &[part], Grain::Fine).exprs {
            let mut group = last_users.insert(all.literals[&atom].0, at).unwrap_or(at);
            while group != at {
                let members = std::mem::take(&mut groups[group]);
                groups[at].extend(members);
                group = std::mem::replace(&mut merged_into[group], at);
            }
        }
        groups[at].push(part);
    }
    groups.retain(|group| !group.is_empty());
    groups
}

struct Product<'a> {
    sides: [&'a Machine; 2],
    explorer: Explorer<[usize; 2]>,
    known: FxHashMap<[Decision; 2], Decision>,
    budget: &'a Budget,
    timers: &'a mut Timers,
}

impl<'a> Product<'a> {
    /// A machine that goes bad as soon as either side does.
    fn of(sides: [&'a Machine; 2], limit: usize, tableau: &'a mut Tableau) -> Result<Machine, TooLarge> {
        let (explorer, known) = (Explorer::new(limit), FxHashMap::default());
        let mut product = Product { sides, explorer, known, budget: tableau.bdds.budget, timers: &mut tableau.timers };
        product.explorer.state([0, 0])?;
        while let Some([p, q]) = product.explorer.next_state() {
            let decision = product.decide([sides[0].states[p], sides[1].states[q]])?;
            product.explorer.machine.states.push(decision);
        }
        Ok(product.explorer.machine)
    }

    fn decide(&mut self, pair: [Decision; 2]) -> Result<Decision, TooLarge> {
        if pair.contains(&Decision::BAD) {
            return Ok(Decision::BAD);
        } else if let [Decision::Go(left), Decision::Go(right)] = pair
            && let (Some(p), Some(q)) = (left.target.state(), right.target.state())
        {
            return Ok(Decision::go(self.explorer.state([p, q])?, self.timers.both(left.effect, right.effect)));
        } else if let Some(&known) = self.known.get(&pair) {
            return Ok(known);
        }
        self.budget.spend(1)?;
        let branches = [0, 1].map(|side| match pair[side] {
            Decision::Branch(at) => self.sides[side].branches[at],
            leaf => Branch { condition: Condition::Atom(usize::MAX), then: leaf, otherwise: leaf },
        });
        let condition = branches[0].condition.min(branches[1].condition);
        let follow = |way: fn(Branch) -> Decision| {
            [0, 1].map(|side| if branches[side].condition == condition { way(branches[side]) } else { pair[side] })
        };
        let then = self.decide(follow(|branch| branch.then))?;
        let otherwise = self.decide(follow(|branch| branch.otherwise))?;
        let decision = self.explorer.machine.branch(condition, then, otherwise);
        self.known.insert(pair, decision);
        Ok(decision)
    }
}
