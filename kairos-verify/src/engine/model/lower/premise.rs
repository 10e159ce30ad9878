//! The premises of the guarantees, as covers: a run that meets one shows that the premise can hold.

use kairos_lang::core::{ExprId, Op, Premise};
use rustc_hash::FxHashMap;

use super::lowering::{Lowering, Purpose, Scope};
use crate::engine::logic::{Term, substitute};
use crate::engine::model::cell::started;
use crate::engine::model::command::{self, Block};
use crate::engine::model::extent::{Extent, extents};
use crate::engine::model::goal::{Cover, PremiseId, Role};

/// A search sees that a temporal premise has held once its last tick has run, if that is at most this far ahead.
const LONGEST_HINDSIGHT: u32 = 8;

/// Reads formulas from a later tick.
struct Hindsight {
    extents: FxHashMap<ExprId, Extent>,
    known: FxHashMap<(ExprId, u32), Term>,
}

impl Lowering<'_> {
    pub(super) fn premises(&mut self, scope: &mut Scope, block: &mut Block) {
        for (clause, declared) in self.task.node.ensures.iter().enumerate() {
            for (index, premise) in declared.premises.iter().enumerate() {
                command::state(
                    block,
                    Role::Cover(Cover::Premise(PremiseId { clause, index })),
                    self.premise(scope, premise),
                );
            }
        }
    }

    /// For a proof, this holds whenever the premise may. For a search, it holds only where the premise has.
    fn premise(&mut self, scope: &mut Scope, premise: &Premise) -> Term {
        let mut hindsight = Hindsight { extents: extents(self.task.unit, &premise.cases), known: FxHashMap::default() };
        let after = |ticks: u32| if ticks == 0 { Term::bool(true) } else { started().at(ticks) };
        let case = |&case: &ExprId| {
            let Extent { past, future, is_temporal, .. } = hindsight.extents[&case];
            match self.purpose {
                Purpose::Proof(_) if is_temporal => Term::bool(true),
                Purpose::Proof(_) => after(past.min(1)) & self.scalar(scope, case),
                Purpose::Search { .. } if future > LONGEST_HINDSIGHT => Term::bool(false),
                Purpose::Search { .. } => after(past + future) & self.held(scope, case, future, &mut hindsight),
            }
        };
        Term::any(premise.cases.iter().map(case).collect::<Vec<_>>())
    }

    /// That `formula` held so many ticks `ago`. It reads no further ahead than that.
    fn held(&mut self, scope: &mut Scope, formula: ExprId, ago: u32, hindsight: &mut Hindsight) -> Term {
        if let Some(&known) = hindsight.known.get(&(formula, ago)) {
            return known;
        }
        let expr = &self.task.unit[formula];
        let term = if hindsight.extents[&formula].is_temporal {
            let later = match expr.op {
                Op::Next => 1..=1,
                Op::Within(ticks) | Op::During(ticks) => 0..=ticks,
                _ => 0..=0,
            };
            let readings = later.flat_map(|later| expr.args.iter().map(move |&arg| (arg, ago - later)));
            let operands: Vec<Term> = readings.map(|(arg, ago)| self.held(scope, arg, ago, hindsight)).collect();
            match expr.op {
                Op::Not => !operands[0],
                Op::Implies => operands[0].implies(operands[1]),
                Op::Or | Op::Within(_) => Term::any(operands),
                _ => Term::all(operands),
            }
        } else {
            substitute(&[self.scalar(scope, formula)], |var| var.at(var.back() + ago))[0]
        };
        hindsight.known.insert((formula, ago), term);
        term
    }
}
