//! Evaluates terms on concrete values. Nothing that is proved rests on it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::table::Table;
use super::term::{Kind, Term};
use super::walk::{operands_first, substitute};

/// The values of arrays are never freed, so one circuit may add only so many nodes to them.
const MOST_NODES: usize = 500_000;

/// `None` if the result needs more than 128 bits.
pub(super) fn arithmetic(kind: Kind, a: i128, b: i128) -> Option<i128> {
    match kind {
        Kind::Add => a.checked_add(b),
        Kind::Sub => a.checked_sub(b),
        Kind::Mul => a.checked_mul(b),
        _ if b == 0 => Some(0),
        Kind::Div => a.checked_div_euclid(b),
        _ => a.checked_rem_euclid(b),
    }
}

/// Terms compiled for evaluation many times over.
#[derive(Clone)]
pub struct Circuit {
    /// The parameters, then the constants, then the result of each gate.
    slots: Vec<i128>,
    gates: Vec<(Kind, std::ops::Range<u32>)>,
    operands: Vec<u32>,
    results: Vec<u32>,
    /// How many nodes its stores have added.
    nodes: usize,
}

impl Circuit {
    /// A variable that is no parameter is 0.
    pub fn new(parameters: &[Term], results: &[Term]) -> Circuit {
        let mut slot_of: FxHashMap<Term, u32> = parameters.iter().copied().zip(0..).collect();
        let mut slots = vec![0; parameters.len()];
        let mut parts = operands_first(results);
        let fused = fused_stores(&parts, results);
        parts.retain(|part| !fused.contains(part));
        let (leaves, inner): (Vec<Term>, Vec<Term>) = parts.into_iter().partition(|term| term.args().is_empty());
        for &term in leaves.iter().chain(&inner) {
            slot_of.entry(term).or_insert_with(|| {
                slots.push(term.value().unwrap_or(0));
                slots.len() as u32 - 1
            });
        }
        let mut operands = Vec::new();
        let gate = |term: &Term| {
            let start = operands.len() as u32;
            // The gate of a chain of stores has the first array, and then each index with its value.
            let earlier = |store: &Term| Some(store.args()[0]).filter(|array| fused.contains(array));
            let chain: Vec<Term> = std::iter::successors(Some(*term), earlier).collect();
            operands.push(slot_of[&chain[chain.len() - 1].args()[0]]);
            operands.extend(chain.iter().rev().flat_map(|part| &part.args()[1..]).map(|arg| slot_of[arg]));
            (term.kind(), start..operands.len() as u32)
        };
        let gates = inner.iter().map(gate).collect();
        let results = results.iter().map(|result| slot_of[result]).collect();
        Circuit { slots, gates, operands, results, nodes: 0 }
    }

    pub fn size(&self) -> usize {
        self.slots.len()
    }

    /// Gives whether every operation stayed within 128 bits, and within the memory for arrays.
    pub fn run(&mut self, arguments: &[i128]) -> bool {
        self.slots[..arguments.len()].copy_from_slice(arguments);
        let first = self.slots.len() - self.gates.len();
        let mut exact = true;
        for (at, (kind, range)) in self.gates.iter().enumerate() {
            let operands = &self.operands[range.start as usize..range.end as usize];
            let arg = |n: usize| self.slots[operands[n] as usize];
            let value = match *kind {
                Kind::Not => Some(1 - arg(0)),
                Kind::And => Some((0..operands.len()).all(|n| arg(n) != 0).into()),
                Kind::Or => Some((0..operands.len()).any(|n| arg(n) != 0).into()),
                Kind::Implies => Some((arg(0) <= arg(1)).into()),
                Kind::Ite => Some(arg(if arg(0) != 0 { 1 } else { 2 })),
                Kind::Eq => Some((arg(0) == arg(1)).into()),
                Kind::Le => Some((arg(0) <= arg(1)).into()),
                Kind::Neg => arg(0).checked_neg(),
                Kind::Select => Some(Table::numbered(arg(0)).get(arg(1))),
                Kind::Store if self.nodes > MOST_NODES => None,
                Kind::Store => {
                    let writes = (1..operands.len()).step_by(2).map(|n| (arg(n), arg(n + 1)));
                    let (table, nodes) = Table::numbered(arg(0)).with_cost(writes);
                    self.nodes += nodes;
                    Some(table.number())
                }
                kind => arithmetic(kind, arg(0), arg(1)),
            };
            exact &= value.is_some();
            self.slots[first + at] = value.unwrap_or(0);
        }
        exact
    }

    pub fn result(&self, at: usize) -> i128 {
        self.slots[self.results[at] as usize]
    }

    pub fn results(&self) -> impl Iterator<Item = i128> {
        self.results.iter().map(|&slot| self.slots[slot as usize])
    }
}

/// The stores among `parts` that serve only as the array of one other store. They need no value of their own.
fn fused_stores(parts: &[Term], results: &[Term]) -> FxHashSet<Term> {
    let is_store = |term: &Term| term.kind() == Kind::Store;
    let mut uses: FxHashMap<Term, usize> = FxHashMap::default();
    for store in parts.iter().flat_map(|part| part.args()).chain(results).copied().filter(is_store) {
        *uses.entry(store).or_default() += 1;
    }
    let arrays = parts.iter().copied().filter(is_store).map(|store| store.args()[0]);
    arrays.filter(|array| uses.get(array) == Some(&1)).collect()
}

/// Values of variables, as a solver gave them. The others are 0.
#[derive(Clone, Debug, Default)]
pub struct Valuation(pub FxHashMap<Term, i128>);

impl Valuation {
    pub fn get(&self, var: Term) -> i128 {
        var.value().or_else(|| self.0.get(&var).copied()).unwrap_or(0)
    }

    /// `term`, with each variable that has a value here replaced by it.
    pub fn fix(&self, term: Term) -> Term {
        substitute(&[term], |var| self.0.get(&var).map_or(var, |&value| Term::constant(value, var.sort())))[0]
    }

    /// Variables, and reads of arrays, whose values alone give `term` its value.
    pub fn decisive(&self, term: Term) -> Vec<Term> {
        let parts = operands_first(&[term]);
        let truths: FxHashMap<Term, bool> =
            parts.iter().copied().zip(self.evaluate(&parts).into_iter().map(|value| value != 0)).collect();
        let mut needed = FxHashSet::from_iter([term]);
        for part in parts.iter().rev() {
            let args = if needed.contains(part) { part.args() } else { &[] };
            let with = |truth: bool| args.iter().copied().find(|arg| truths[arg] == truth);
            match (part.kind(), args) {
                (Kind::And, _) if !truths[part] => needed.extend(with(false)),
                (Kind::Or, _) if truths[part] => needed.extend(with(true)),
                (Kind::Implies, &[a, b]) if truths[part] => needed.extend([if truths[&a] { b } else { a }]),
                (Kind::Ite, &[condition, a, b]) => needed.extend([condition, if truths[&condition] { a } else { b }]),
                _ => needed.extend(args),
            }
        }
        parts
            .into_iter()
            .filter(|part| (part.is_var() || part.kind() == Kind::Select) && needed.contains(part))
            .collect()
    }

    pub fn evaluate(&self, terms: &[Term]) -> Vec<i128> {
        let (vars, values): (Vec<Term>, Vec<i128>) = self.0.iter().unzip();
        let mut circuit = Circuit::new(&vars, terms);
        circuit.run(&values);
        circuit.results().collect()
    }
}
