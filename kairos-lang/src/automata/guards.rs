//! Puts the condition of an edge into words: a small formula over the user's own subformulas.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bdd::{Bdd, Bdds, Node};
use super::tableau::Tableau;
use super::{Guard, State, TooLarge};
use crate::core::{ExprId, Op};
use crate::limits::AUTOMATON_WORK;

/// The work spent on looking for good words. After it, a guard follows its diagram node by node.
const SEARCH: usize = AUTOMATON_WORK / 10;

/// If the first, then the second, else the third. Each is simpler than the whole, or has a name.
type Split = [Bdd; 3];

pub struct Wording<'a> {
    bdds: Bdds<'a>,
    /// How many variables are atoms. Each of the others says that a timer has expired.
    atoms: usize,
    /// The subformula that says each function best.
    names: FxHashMap<Bdd, ExprId>,
    /// The user's phrases and predicates that test several atoms, with those atoms, the largest first.
    compounds: Vec<(Bdd, Vec<u32>)>,
    worded: FxHashMap<Bdd, usize>,
    guards: Vec<Guard>,
    numbers: FxHashMap<Guard, usize>,
}

impl<'a> Wording<'a> {
    pub fn new(tableau: Tableau<'a>) -> Self {
        let Tableau { unit, atoms, bdds, unfolded, .. } = tableau;
        bdds.budget.reset(SEARCH);
        let is_predicate = |id: ExprId| unit.labels.binary_search_by_key(&id, |label| label.0).is_ok();
        let mut parts = unit.reachable(atoms.phrases.iter().copied());
        parts.retain(|id| unfolded.get(id).is_some_and(|f| !f.is_constant()));
        // A bare `not` is left out, so that a guard and its negation share their operand.
        parts.retain(|&id| is_predicate(id) || unit[id].op != Op::Not);
        let mut names = FxHashMap::default();
        for &id in &parts {
            let name = names.entry(unfolded[&id]).or_insert(id);
            if is_predicate(id) {
                *name = id;
            }
        }
        let bare = |mut id: ExprId| {
            while unit[id].op == Op::Not && !is_predicate(id) {
                id = unit[id].args[0];
            }
            id
        };
        let phrases: FxHashSet<ExprId> = atoms.phrases.iter().map(|&phrase| bare(phrase)).collect();
        parts.retain(|&id| is_predicate(id) || phrases.contains(&id));
        let with_atoms = |id: &ExprId| Some((unfolded[id], support(&bdds, &bdds.nodes_of(unfolded[id]).ok()?)));
        let mut compounds: Vec<_> = parts.iter().map_while(with_atoms).filter(|part| part.1.len() > 1).collect();
        compounds.sort_by_key(|part| Reverse(part.1.len()));
        let (worded, guards, numbers) = Default::default();
        Wording { bdds, atoms: atoms.exprs.len(), names, compounds, worded, guards, numbers }
    }

    /// A guard for `f`, which can hold. Its number stands until [`Self::finish`].
    pub fn guard(&mut self, f: Bdd) -> usize {
        if let Some(&known) = self.worded.get(&f) {
            return known;
        }
        let guard = self.name(f).unwrap_or_else(|| {
            let node = self.bdds.node(f);
            let by_root = [self.bdds.test(node.test.counter, 0), node.then, node.otherwise];
            let split = self.split(f).ok().flatten().unwrap_or(by_root);
            self.choice(split)
        });
        self.worded.insert(f, guard);
        guard
    }

    fn name(&mut self, f: Bdd) -> Option<usize> {
        if f == Bdd::TRUE {
            return Some(self.add(Guard::True));
        } else if let Some(&expr) = self.names.get(&f) {
            return Some(self.add(Guard::Holds(expr)));
        }
        let Node { test, then, otherwise } = self.bdds.node(f);
        if let Some(timer) = (test.counter as usize).checked_sub(self.atoms)
            && then.is_constant()
            && otherwise.is_constant()
        {
            let expired = self.add(Guard::Expired(timer));
            return Some(if then == Bdd::TRUE { expired } else { self.add(Guard::Not(expired)) });
        }
        let opposite = self.bdds.not(f).ok()?;
        let holds = self.add(Guard::Holds(*self.names.get(&opposite)?));
        Some(self.add(Guard::Not(holds)))
    }

    /// By choice a compound as a factor or as a term, then any factor or term, then a choice on a compound.
    fn split(&mut self, f: Bdd) -> Result<Option<Split>, TooLarge> {
        let nodes = self.bdds.nodes_of(f)?;
        let atoms = support(&self.bdds, &nodes);
        self.bdds.budget.spend(self.compounds.len() / 8)?;
        let mut choice = None;
        for (compound, needed) in &self.compounds {
            if !needed.iter().all(|atom| atoms.binary_search(atom).is_ok()) {
                continue;
            }
            let opposite = self.bdds.not(*compound)?;
            let (then, otherwise) = (self.bdds.restrict(f, *compound)?, self.bdds.restrict(f, opposite)?);
            if self.bdds.nodes_of(then)?.len() + self.bdds.nodes_of(otherwise)?.len() < nodes.len() {
                if then.is_constant() || otherwise.is_constant() {
                    return Ok(Some([*compound, then, otherwise]));
                }
                choice.get_or_insert([*compound, then, otherwise]);
            }
        }
        Ok(cut(&mut self.bdds, &nodes).or(choice))
    }

    fn choice(&mut self, [test, then, otherwise]: Split) -> usize {
        let holds = self.guard(test);
        let fails = match (self.guards[holds].clone(), self.bdds.not(test)) {
            (Guard::Not(opposite), _) => opposite,
            (Guard::Holds(_), Ok(opposite)) if self.names.contains_key(&opposite) => self.guard(opposite),
            _ => self.add(Guard::Not(holds)),
        };
        let mut side = |test: usize, rest: Bdd, other: Bdd| match (rest, other) {
            (Bdd::FALSE, _) => None,
            (Bdd::TRUE, _) => Some(test),
            (_, Bdd::TRUE) => Some(self.guard(rest)),
            _ => {
                let rest = self.guard(rest);
                Some(self.add(Guard::And(vec![test, rest])))
            }
        };
        let mut sides = [side(holds, then, otherwise), side(fails, otherwise, then)];
        if otherwise == Bdd::TRUE {
            sides.reverse();
        }
        match sides.into_iter().flatten().collect::<Vec<_>>() {
            sides if sides.len() == 1 => sides[0],
            sides => self.add(Guard::Or(sides)),
        }
    }

    fn add(&mut self, guard: Guard) -> usize {
        *self.numbers.entry(guard).or_insert_with_key(|guard| {
            self.guards.push(guard.clone());
            self.guards.len() - 1
        })
    }

    /// The guards that `states` use, renumbered. An `and` that only one `and` uses is merged into it; so is `or`.
    pub fn finish(mut self, states: &mut [State]) -> Vec<Guard> {
        let draft = std::mem::take(&mut self.guards);
        self.numbers.clear();
        let mut uses = vec![0; draft.len()];
        states.iter().flat_map(|state| &state.edges).for_each(|edge| uses[edge.guard] += 1);
        for at in (0..draft.len()).rev() {
            if uses[at] > 0 {
                draft[at].operands().iter().for_each(|&operand| uses[operand] += 1);
            }
        }
        let mut kept = vec![None; draft.len()];
        for edge in states.iter_mut().flat_map(|state| &mut state.edges) {
            edge.guard = self.keep(edge.guard, &draft, &uses, &mut kept);
        }
        self.guards
    }

    fn keep(&mut self, at: usize, draft: &[Guard], uses: &[usize], kept: &mut [Option<usize>]) -> usize {
        if let Some(number) = kept[at] {
            return number;
        }
        let mut operands = Vec::new();
        let mut pending: Vec<usize> = draft[at].operands().iter().rev().copied().collect();
        while let Some(operand) = pending.pop() {
            match (&draft[at], &draft[operand]) {
                (Guard::And(_), Guard::And(inner)) | (Guard::Or(_), Guard::Or(inner)) if uses[operand] == 1 => {
                    pending.extend(inner.iter().rev());
                }
                _ => operands.push(self.keep(operand, draft, uses, kept)),
            }
        }
        let number = self.add(match &draft[at] {
            Guard::Not(_) => Guard::Not(operands[0]),
            Guard::And(_) => Guard::And(operands),
            Guard::Or(_) => Guard::Or(operands),
            leaf => leaf.clone(),
        });
        *kept[at].insert(number)
    }
}

/// The atoms that `nodes`, in the order of their tests, ask for.
fn support(bdds: &Bdds, nodes: &[Bdd]) -> Vec<u32> {
    let mut atoms: Vec<u32> = nodes.iter().map(|&f| bdds.node(f).test.counter).collect();
    atoms.dedup();
    atoms
}

/// Splits the function whose nodes these are at the first node that all its paths to one constant pass
/// through. It is then the conjunction, or the disjunction, of that node and of what lies above it.
fn cut(bdds: &mut Bdds, nodes: &[Bdd]) -> Option<Split> {
    let mut frontier = FxHashSet::default();
    for (at, pair) in nodes.windows(2).enumerate() {
        let (node, below) = (bdds.node(pair[0]), pair[1]);
        frontier.remove(&pair[0]);
        frontier.extend([node.then, node.otherwise]);
        if frontier.len() == 2 && frontier.contains(&below) {
            let Some(&leaf) = frontier.iter().find(|f| f.is_constant()) else { continue };
            let mut above = FxHashMap::from_iter([(leaf, leaf), (below, Bdd::constant(leaf == Bdd::FALSE))]);
            for &f in nodes[..=at].iter().rev() {
                let node = bdds.node(f);
                above.insert(f, bdds.branch(node.test, above[&node.then], above[&node.otherwise]));
            }
            let top = above[&nodes[0]];
            return Some(if leaf == Bdd::FALSE { [top, below, leaf] } else { [top, leaf, below] });
        }
    }
    None
}
