//! Runs statements on a store of terms, so that what a block leaves behind is a function of what it found.

use kairos_lang::core::{Block, ExprId, Op, Stmt};

use super::Refusal;
use super::expr::{Reading, Store, Values};
use super::program::Program;
use super::sites::Sites;
use super::term::Term;

/// Terms of one node. Arrays under run-time indices multiply the size of the source by their length.
const MOST_TERMS: usize = 500_000;

impl Program<'_> {
    /// Runs `block`, which is reached if `path` holds.
    pub fn run(&mut self, block: &[Stmt], store: &mut Store, path: Term, sites: &mut Sites) -> Result<(), Refusal> {
        for stmt in block {
            match stmt {
                Stmt::Assign(pairs) => self.assign(pairs, store, path, sites),
                Stmt::If { arms, otherwise, proof_only } => {
                    self.branch(arms, otherwise, *proof_only, store, path, sites)?;
                }
                Stmt::Assert(site, formula) => {
                    let holds = self.formula(store, *formula);
                    sites.require(*site, path, holds);
                }
                Stmt::While { variant, .. } => return Err(Refusal::Loop(variant.0)),
            }
            if self.terms.count() > MOST_TERMS {
                return Err(Refusal::TooLarge);
            }
        }
        Ok(())
    }

    fn branch(
        &mut self,
        arms: &[(ExprId, Block)],
        otherwise: &[Stmt],
        proof_only: bool,
        store: &mut Store,
        mut path: Term,
        sites: &mut Sites,
    ) -> Result<(), Refusal> {
        let mut outcomes = Vec::new();
        for (condition, arm) in arms {
            let holds = self.evaluate(store, &[*condition], proof_only, path, sites)[condition][0];
            let (mut after, taken) = (store.clone(), self.terms.and(path, holds));
            self.run(arm, &mut after, taken, sites)?;
            outcomes.push((holds, after));
            path = self.and_not(path, holds);
        }
        self.run(otherwise, store, path, sites)?;
        let mut keys: Vec<_> = store.keys().copied().collect();
        keys.sort_unstable();
        for (holds, after) in outcomes.iter().rev() {
            for key in &keys {
                if after[key] != store[key] {
                    let merged = self.choose_cells(*holds, &after[key], &store[key]);
                    store.insert(*key, merged);
                }
            }
        }
        Ok(())
    }

    fn evaluate(&mut self, store: &Store, roots: &[ExprId], proof_only: bool, path: Term, sites: &mut Sites) -> Values {
        if proof_only { self.values(store, roots, Reading::Formula) } else { self.code(store, roots, path, sites) }
    }

    fn assign(&mut self, pairs: &[(ExprId, ExprId)], store: &mut Store, path: Term, sites: &mut Sites) {
        let unit = self.unit;
        let mut writes = Vec::new();
        for &(target, value) in pairs {
            let var = unit.root_of(target).expect("a target is a variable under indices");
            let values = self.evaluate(store, &[value, target], unit[var].role.is_proof_only(), path, sites);
            writes.push((var, self.places(target, &values), values[&value].clone()));
        }
        for (var, places, value) in writes {
            let mut cells = store[&(var, 0)].to_vec();
            for (first, here) in places {
                let written = self.choose_cells(here, &value, &cells[first..]);
                cells[first..first + value.len()].copy_from_slice(&written);
            }
            store.insert((var, 0), cells.into());
        }
    }

    /// The cells of its variable at which `target` can start, each with the condition for it.
    fn places(&mut self, target: ExprId, values: &Values) -> Vec<(usize, Term)> {
        let expr = &self.unit[target];
        if expr.op != Op::Index {
            return vec![(0, self.terms.truth(true))];
        }
        let (array, width) = (expr.args[0], expr.ty.cells());
        let positions = self.positions(values[&expr.args[1]][0], values[&array].len() / width);
        let mut places = Vec::new();
        for (first, outer) in self.places(array, values) {
            places.extend(positions.iter().map(|&(at, inner)| (first + at * width, self.terms.and(outer, inner))));
        }
        places
    }
}
