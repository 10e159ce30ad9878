//! Finds out whether formulas can doom each other while each, taken alone, can still be kept.

use rustc_hash::FxHashMap;

use super::atoms::{Atoms, Grain};
use super::budget::Budget;
use super::machine::{Explorer, Machine};
use super::minimise::{live, minimise};
use super::tableau::Tableau;
use super::{Branch, Decision, Target, TooLarge};
use crate::core::{ExprId, Unit};

/// Whether the machines of `parts`, run side by side, can reach states from which every run makes one go bad.
pub fn has_dead_end(mut tableau: Tableau, parts: &[ExprId], limit: usize) -> Result<bool, TooLarge> {
    let budget = tableau.bdds.budget;
    let mut together: Option<Machine> = None;
    for &part in parts {
        let machine = minimise(&tableau.explore(part, limit)?, budget)?;
        if machine.states.is_empty() {
            return Ok(false);
        }
        together = Some(match together {
            Some(earlier) => Product::of(&earlier, &machine, limit, budget)?,
            None => machine,
        });
    }
    Ok(live(&together.unwrap_or_default().predecessors(budget)?).contains(&false))
}

/// Sorts `parts` into the least groups that share no atom with each other.
pub fn related(unit: &Unit, parts: &[ExprId]) -> Vec<Vec<ExprId>> {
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
}

impl<'a> Product<'a> {
    /// A machine that goes bad as soon as either does.
    fn of(left: &'a Machine, right: &'a Machine, limit: usize, budget: &'a Budget) -> Result<Machine, TooLarge> {
        let (explorer, known) = (Explorer::new(limit), FxHashMap::default());
        let mut product = Product { sides: [left, right], explorer, known, budget };
        product.explorer.state([0, 0])?;
        while let Some([p, q]) = product.explorer.next_state() {
            let decision = product.decide([left.states[p], right.states[q]])?;
            product.explorer.machine.states.push(decision);
        }
        Ok(product.explorer.machine)
    }

    fn decide(&mut self, pair: [Decision; 2]) -> Result<Decision, TooLarge> {
        if pair.contains(&Decision::Go(Target::Bad)) {
            return Ok(Decision::Go(Target::Bad));
        } else if let [Decision::Go(Target::State(p)), Decision::Go(Target::State(q))] = pair {
            return self.explorer.state([p, q]);
        } else if let Some(&known) = self.known.get(&pair) {
            return Ok(known);
        }
        self.budget.spend(1)?;
        let branches = [0, 1].map(|side| match pair[side] {
            Decision::Branch(at) => self.sides[side].branches[at],
            leaf => Branch { atom: usize::MAX, then: leaf, otherwise: leaf },
        });
        let atom = branches[0].atom.min(branches[1].atom);
        let follow = |way: fn(Branch) -> Decision| {
            [0, 1].map(|side| if branches[side].atom == atom { way(branches[side]) } else { pair[side] })
        };
        let then = self.decide(follow(|branch| branch.then))?;
        let otherwise = self.decide(follow(|branch| branch.otherwise))?;
        let decision = self.explorer.machine.branch(atom, then, otherwise);
        self.known.insert(pair, decision);
        Ok(decision)
    }
}
