//! What each site asks of the code around it: no overflow, no zero divisor, a kept contract.

use std::collections::BTreeMap;

use kairos_lang::core::{Expr, ExprId, FunctionId, Op, SiteId, SiteKind, Type};
use rustc_hash::FxHashMap;

use super::expr::{Cells, Reading, Store, Values};
use super::program::Program;
use super::term::{Infix, Term, Terms};

/// For each expansion of each site, when it is reached and what must hold then.
#[derive(Default)]
pub struct Sites(BTreeMap<SiteId, Vec<(Term, Term)>>);

impl Sites {
    pub fn require(&mut self, site: SiteId, reached: Term, holds: Term) {
        self.0.entry(site).or_default().push((reached, holds));
    }

    /// For each site, that it does not go wrong on this tick.
    pub fn verdicts(&self, terms: &mut Terms) -> Vec<(SiteId, Term)> {
        let mut verdict = |expansions: &[(Term, Term)]| {
            let cases = terms.merged(expansions.iter().copied());
            let kept: Vec<Term> =
                cases.into_iter().map(|(path, holds)| terms.infix(Infix::Implies, path, holds)).collect();
            terms.all(kept)
        };
        self.0.iter().map(|(&site, expansions)| (site, verdict(expansions))).collect()
    }
}

impl Program<'_> {
    /// The values of `roots` as code that runs if `path` holds. Adds what its sites ask to `sites`.
    pub fn code(&mut self, store: &Store, roots: &[ExprId], path: Term, sites: &mut Sites) -> Values {
        let values = self.values(store, roots, Reading::Code);
        // Users come before their operands here, so each shared operand is visited once, with all its paths.
        let mut paths: FxHashMap<ExprId, Term> = roots.iter().map(|&root| (root, path)).collect();
        for id in self.unit.reachable(roots.iter().copied()).into_iter().rev() {
            let (expr, reached) = (&self.unit[id], paths[&id]);
            let args: Vec<Cells> = expr.args.iter().map(|arg| values[arg].clone()).collect();
            for &site in &expr.sites {
                if let Some(holds) = self.demand(self.unit[site].kind, expr, &args, values[&id][0]) {
                    sites.require(site, reached, holds);
                }
            }
            let mut evaluated = reached;
            for (at, &arg) in expr.args.iter().enumerate() {
                evaluated = match (expr.op, at) {
                    (Op::And | Op::Implies, 1..) | (Op::If, 1) => self.terms.and(evaluated, args[at - 1][0]),
                    (Op::Or, 1..) => self.and_not(evaluated, args[at - 1][0]),
                    (Op::If, 2) => self.and_not(reached, args[0][0]),
                    _ => reached,
                };
                let either = |known: &mut Term| *known = self.terms.infix(Infix::Or, *known, evaluated);
                paths.entry(arg).and_modify(either).or_insert(evaluated);
            }
        }
        values
    }

    pub fn and_not(&mut self, path: Term, condition: Term) -> Term {
        let fails = self.terms.not(condition);
        self.terms.and(path, fails)
    }

    /// That the arguments meet the function's `requires`.
    pub fn admits(&mut self, id: FunctionId, arguments: &[Cells]) -> Term {
        let function = &self.unit[id];
        let store = function.parameters.iter().map(|&var| (var, 0)).zip(arguments.iter().cloned()).collect();
        let clauses: Vec<Term> = function.requires.iter().map(|&clause| self.formula(&store, clause)).collect();
        self.terms.all(clauses)
    }

    fn demand(&mut self, kind: SiteKind, expr: &Expr, args: &[Cells], value: Term) -> Option<Term> {
        let (terms, range) = (&mut self.terms, self.unit.cell_range(&expr.ty));
        Some(match (kind, expr.op) {
            (SiteKind::DivisionByZero, _) => terms.with(Infix::Ne, args[1][0], 0),
            (SiteKind::Overflow, Op::Div | Op::Rem) => {
                let spared = [terms.with(Infix::Ne, args[0][0], range.0), terms.with(Infix::Ne, args[1][0], -1)];
                terms.any(spared)
            }
            (SiteKind::Overflow | SiteKind::LossyCast, _) => terms.between(value, range),
            (SiteKind::IndexOutOfBounds, _) => match self.unit[expr.args[0]].ty {
                Type::Array { length, by: None, .. } => terms.between(args[1][0], (0, length as i128 - 1)),
                _ => terms.truth(true),
            },
            (SiteKind::CrossedBounds, _) => terms.infix(Infix::Le, args[1][0], args[2][0]),
            (SiteKind::Precondition, Op::Call(function)) => self.admits(function, args),
            // An `int` is unbounded in proofs, and the other kinds belong to statements and functions.
            _ => return None,
        })
    }
}
