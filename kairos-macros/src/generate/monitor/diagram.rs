//! Compresses an automaton's decision diagram into the tables that `kairos-runtime` walks.
//!
//! The states of a countdown differ only in where they go next. With such targets given as distances, their
//! diagrams are equal, and a short deadline takes a few entries.
//!
//! With timers, a step also has an effect on them. The diagram then leads to the number of a move, not of a state.

use std::collections::{BTreeSet, HashMap};

use kairos_lang::automata::{Automaton, Condition, Decision, Move};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// A state that more states than this lead to keeps its own number in their diagrams.
const FEW: usize = 4;
const MOST_BRANCHES_AS_CODE: usize = 16;

/// `kairos_runtime::support::Decision`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Packed {
    Bad,
    Go(u16),
    Advance(u16),
    Branch(u16),
}

impl ToTokens for Packed {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let variant = match self {
            Packed::Bad => quote!(Bad),
            Packed::Go(state) => quote!(Go(#state)),
            Packed::Advance(distance) => quote!(Advance(#distance)),
            Packed::Branch(at) => quote!(Branch(#at)),
        };
        tokens.extend(quote!(__runtime::support::Decision::#variant));
    }
}

pub struct Compressed {
    /// An expression that moves the variable `next` on as `Diagram::step` does, by the closure `holds`. The conditions
    /// are the atoms, and then that each timer has expired.
    pub step: TokenStream,
    /// What it leads to, if the automaton has timers.
    pub moves: Vec<Move>,
}

/// `None` if a table would outgrow its 16-bit indices.
pub fn compress(automaton: &Automaton) -> Option<Compressed> {
    let edges = automaton.states.iter().flat_map(|state| &state.edges);
    if !automaton.timers.is_empty() {
        let moves: BTreeSet<Move> = edges.map(|edge| Move { target: edge.target, effect: edge.effect }).collect();
        let moves: Vec<Move> = moves.into_iter().collect();
        u16::try_from(moves.len()).ok()?;
        let tables = Tables::new(automaton, &|_, step, _| Packed::Go(moves.partition_point(|&it| it < step) as u16))?;
        return Some(Compressed { step: as_code(&tables).unwrap_or_else(|| as_tables(&tables)), moves });
    }
    let mut sources = vec![0; automaton.states.len()];
    edges.filter_map(|edge| edge.target.state()).for_each(|target| sources[target] += 1);
    // Distances keep states from sharing branches, so they do not always pay.
    let candidates = [0, FEW].map(|few| {
        Tables::new(automaton, &|from, _, to| {
            if sources[to] <= few { Packed::Advance((to as u16).wrapping_sub(from)) } else { Packed::Go(to as u16) }
        })
    });
    let tables = candidates.into_iter().flatten().min_by_key(|tables| tables.runs.len() + tables.branches.len())?;
    Some(Compressed { step: as_tables(&tables), moves: Vec::new() })
}

fn as_tables(tables: &Tables) -> TokenStream {
    let runs = tables.runs.iter().map(|(last, decision)| quote!((#last, #decision)));
    let branches = tables.branches.iter().map(|(atom, then, otherwise)| quote!((#atom, #then, #otherwise)));
    let diagram = quote!(__runtime::support::Diagram { runs: &[#(#runs),*], branches: &[#(#branches),*] });
    quote!(const { #diagram }.step(&mut next, holds))
}

/// A small diagram takes less flash as branches of code than as tables and the loop that walks them.
fn as_code(tables: &Tables) -> Option<TokenStream> {
    let mut branches_left = MOST_BRANCHES_AS_CODE;
    let mut arms = Vec::new();
    let mut first = 0;
    for &(last, decision) in &tables.runs {
        let outcome = tables.code(decision, &mut branches_left)?;
        arms.push(quote!(#first..=#last => #outcome,));
        first = last.checked_add(1)?;
    }
    Some(quote!({
        let decide = |state: ::core::primitive::u16| {
            ::core::result::Result::<_, __runtime::support::TooLarge>::Ok(match state {
                #(#arms)*
                _ => ::core::option::Option::None,
            })
        };
        decide(next).map(|target| {
            next = target.unwrap_or(next);
            target.is_some()
        })
    }))
}

#[derive(Default)]
struct Tables {
    runs: Vec<(u16, Packed)>,
    branches: Vec<(u16, Packed, Packed)>,
    known: HashMap<(u16, Packed, Packed), u16>,
}

impl Tables {
    /// `leaf` packs a move that does not go bad, given the states that it leaves and enters.
    fn new(automaton: &Automaton, leaf: &dyn Fn(u16, Move, usize) -> Packed) -> Option<Tables> {
        let mut tables = Tables::default();
        for (at, state) in automaton.states.iter().enumerate() {
            let from = u16::try_from(at).ok()?;
            let mut packed: HashMap<usize, Packed> = HashMap::new();
            let pack = |decision, packed: &HashMap<usize, Packed>| match decision {
                Decision::Go(step) => step.target.state().map_or(Packed::Bad, |to| leaf(from, step, to)),
                Decision::Branch(at) => packed[&at],
            };
            for at in branches_under(automaton, state.decision) {
                let branch = automaton.branches[at];
                let condition = match branch.condition {
                    Condition::Atom(atom) => atom,
                    Condition::Expired(timer) => automaton.atoms.len() + timer,
                };
                let atom = u16::try_from(condition).ok()?;
                let entry = tables.intern((atom, pack(branch.then, &packed), pack(branch.otherwise, &packed)))?;
                packed.insert(at, entry);
            }
            let decision = pack(state.decision, &packed);
            tables.runs.pop_if(|run| run.1 == decision);
            tables.runs.push((from, decision));
        }
        Some(tables)
    }

    /// An expression for where `decision` leads, or for `None` if that is the bad state.
    fn code(&self, decision: Packed, branches_left: &mut usize) -> Option<TokenStream> {
        Some(match decision {
            Packed::Bad => quote!(::core::option::Option::None),
            Packed::Go(target) => quote!(::core::option::Option::Some(#target)),
            Packed::Advance(distance) => quote!(::core::option::Option::Some(state.wrapping_add(#distance))),
            Packed::Branch(at) => {
                *branches_left = branches_left.checked_sub(1)?;
                let (atom, then, otherwise) = self.branches[usize::from(at)];
                let then = self.code(then, branches_left)?;
                let otherwise = self.code(otherwise, branches_left)?;
                quote!(if holds(#atom)? { #then } else { #otherwise })
            }
        })
    }

    fn intern(&mut self, branch: (u16, Packed, Packed)) -> Option<Packed> {
        let next = u16::try_from(self.branches.len()).ok()?;
        let at = *self.known.entry(branch).or_insert(next);
        if at == next {
            self.branches.push(branch);
        }
        Some(Packed::Branch(at))
    }
}

/// The branches that `root` can reach, each after those that it leads to.
fn branches_under(automaton: &Automaton, root: Decision) -> BTreeSet<usize> {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![root]);
    while let Some(decision) = pending.pop() {
        if let Decision::Branch(at) = decision
            && seen.insert(at)
        {
            pending.extend([automaton.branches[at].then, automaton.branches[at].otherwise]);
        }
    }
    seen
}
