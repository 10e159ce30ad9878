//! What evaluating an expression as code owes: one goal for each site, under the short circuits around it.

use kairos_lang::core::{ExprId, FunctionId, Op, SiteId, SiteKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lowering::{Lowering, Purpose, Scope, Sites, Value};
use crate::engine::logic::Term;
use crate::engine::model::command::{self, Block};
use crate::engine::model::goal::{Owner, Role};
use crate::outcome::Subject;

impl Lowering<'_> {
    /// States that `site` does not go wrong.
    pub(super) fn site(&mut self, sites: Sites, site: SiteId, holds: Term, block: &mut Block) {
        let (owner, kind) = (Owner::Check(Subject::Safety(site)), self.task.unit[site].kind);
        let role = match (self.purpose, sites) {
            (Purpose::Search { .. }, _) if kind == SiteKind::IntOverflow => Role::Fits,
            (Purpose::Search { .. }, _) if kind.is_fault() => Role::Assert(owner),
            (Purpose::Search { .. }, _) => Role::Check(owner),
            (Purpose::Proof(_), _) if kind == SiteKind::IntOverflow && !self.task.checks_ints => return,
            (Purpose::Proof(_), Sites::Owed) if self.is_goal(site) => Role::Assert(owner),
            // A run that overflows here goes no further, and so cannot overflow anywhere else.
            (Purpose::Proof(_), _) if kind == SiteKind::IntOverflow => Role::Assume,
            (Purpose::Proof(_), Sites::Known) => Role::Assume,
            (Purpose::Proof(_), _) => return,
        };
        command::state(block, role, holds);
    }

    fn is_goal(&self, site: SiteId) -> bool {
        self.task.sites.contains(&site) && self.alive(Owner::Check(Subject::Safety(site)))
    }

    /// States the sites of `root`, which is evaluated when `when` holds.
    pub(super) fn evaluate(&mut self, scope: &mut Scope, root: ExprId, when: Term, block: &mut Block) {
        let unit = self.task.unit;
        let order = self.risky_parts(root);
        // A shared part is evaluated when any of its uses is, and its sites are stated once.
        let mut uses: FxHashMap<ExprId, Vec<Term>> = order.iter().map(|&id| (id, Vec::new())).collect();
        uses.insert(root, vec![when]);
        let mut evaluated = Vec::new();
        for &id in order.iter().rev() {
            let here = Term::any(uses.remove(&id).unwrap_or_default());
            let (expr, mut reached) = (&unit[id], here);
            for (at, arg) in expr.args.iter().enumerate() {
                reached = match (expr.op, at) {
                    (Op::And | Op::Implies, 1..) => reached & self.scalar(scope, expr.args[at - 1]),
                    (Op::Or, 1..) => reached & !self.scalar(scope, expr.args[at - 1]),
                    (Op::If, 1..) => here & self.scalar(scope, expr.args[0]).holds(at == 1),
                    _ => here,
                };
                uses.entry(*arg).and_modify(|uses| uses.push(reached));
            }
            evaluated.push((id, here));
        }
        for (id, when) in evaluated.into_iter().rev() {
            let mut sites = unit[id].sites.clone();
            sites.sort_by_key(|&site| unit[site].kind);
            for site in sites {
                let holds = self.condition(scope, id, unit[site].kind);
                self.site(scope.sites, site, when.implies(holds), block);
            }
            if unit[id].op == Op::Index {
                self.assume_in_range(scope, id, block);
            }
            if let Op::Call(function) = unit[id].op {
                let arguments = self.arguments(scope, id);
                let precondition = unit.site_of(&unit[id], SiteKind::Precondition);
                let is_unproved = scope.sites == Sites::Owed && precondition.is_some_and(|site| !self.is_goal(site));
                self.enter(function, &arguments, when, is_unproved, block);
            }
        }
    }

    /// The parts of `root` with a site or a call in them, in the order in which they are first evaluated.
    fn risky_parts(&mut self, root: ExprId) -> Vec<ExprId> {
        let unit = self.task.unit;
        let (mut order, mut seen, mut risky) = (Vec::new(), FxHashSet::default(), FxHashSet::default());
        let mut pending = vec![(root, false)];
        while let Some((id, entered)) = pending.pop() {
            let expr = &unit[id];
            if !entered && seen.insert(id) {
                pending.push((id, true));
                pending.extend(expr.args.iter().rev().map(|&arg| (arg, false)));
            } else if entered
                && (!expr.sites.is_empty()
                    || matches!(expr.op, Op::Call(_))
                    || expr.args.iter().any(|arg| risky.contains(arg)))
            {
                risky.insert(id);
                order.push(id);
            }
        }
        if self.spend(seen.len()) { order } else { Vec::new() }
    }

    fn arguments(&mut self, scope: &mut Scope, id: ExprId) -> Vec<Value> {
        self.task.unit[id].args.iter().map(|&arg| self.value(scope, arg)).collect()
    }

    /// That the operation `id` does not go wrong in the way of `kind`.
    fn condition(&mut self, scope: &mut Scope, id: ExprId, kind: SiteKind) -> Term {
        let unit = self.task.unit;
        let expr = &unit[id];
        if kind == SiteKind::IndexOutOfBounds {
            let length = unit[expr.args[0]].ty.cells() / expr.ty.cells();
            return self.scalar(scope, expr.args[1]).between((0, length as i128 - 1));
        }
        let args = self.arguments(scope, id);
        let range = unit.cell_range(&expr.ty);
        match (kind, expr.op) {
            (SiteKind::DivisionByZero, _) => !args[1][0].equals(Term::int(0)),
            (SiteKind::Overflow | SiteKind::IntOverflow, Op::Div | Op::Rem) => {
                !(args[0][0].equals(Term::int(range.0)) & args[1][0].equals(Term::int(-1)))
            }
            (SiteKind::Overflow | SiteKind::IntOverflow | SiteKind::LossyCast, _) => {
                self.scalar(scope, id).between(range)
            }
            (SiteKind::CrossedBounds, _) => args[1][0].at_most(args[2][0]),
            (SiteKind::Precondition, Op::Call(function)) => {
                self.requirement(function, &mut self.frame(function, &args, Sites::Ignored))
            }
            // No expression has the other kinds, so none of them can be proved of one.
            _ => Term::bool(false),
        }
    }

    fn requirement(&mut self, function: FunctionId, frame: &mut Scope) -> Term {
        Term::all(self.task.unit[function].requires.iter().map(|&formula| self.scalar(frame, formula)))
    }

    /// That the arguments fit the parameters.
    fn well_typed(&mut self, function: FunctionId, frame: &Scope) -> Term {
        let unit = self.task.unit;
        let parameters = unit[function].parameters.iter();
        Term::all(parameters.map(|&var| self.is_of_type(&frame.parameters[&var], &unit[var].ty)))
    }

    /// That the arguments fit the parameters and meet the `requires`.
    fn admissible(&mut self, function: FunctionId, frame: &mut Scope) -> Term {
        self.well_typed(function, frame) & self.requirement(function, frame)
    }

    /// The scope of a function whose arguments are any values.
    fn open_frame(&mut self, id: FunctionId) -> Scope {
        let unit = self.task.unit;
        let mut parameters: Vec<Value> = Vec::new();
        for &var in &unit[id].parameters {
            let variables = self.model.layout.parameter(unit, var);
            self.trust_range(&variables, var);
            parameters.push(variables.into());
        }
        self.frame(id, &parameters, Sites::Owed)
    }

    pub(super) fn requirements(&mut self, id: FunctionId) -> Vec<Term> {
        let mut frame = self.open_frame(id);
        let well_typed = self.well_typed(id, &frame);
        self.task.unit[id].requires.iter().map(|&formula| well_typed & self.scalar(&mut frame, formula)).collect()
    }

    /// What a function promises of its result.
    fn promises(&mut self, id: FunctionId, frame: &mut Scope) -> Vec<(Owner, Term)> {
        let (unit, function) = (self.task.unit, &self.task.unit[id]);
        let result = self.value(frame, function.body);
        let mut promises = vec![(Owner::ResultRange(id), self.is_of_type(&result, &unit[function.result].ty))];
        frame.parameters.insert(function.result, result);
        for &(site, formula) in &function.ensures {
            promises.push((Owner::Check(Subject::Safety(site)), self.scalar(frame, formula)));
        }
        promises.retain(|promise| self.alive(promise.0));
        promises
    }

    /// A call from code. A search runs the body. A proof leans on the function's own obligation, which says nothing
    /// of a call that `may_be_inadmissible`: there the sites of the body are goals again.
    fn enter(
        &mut self,
        function: FunctionId,
        arguments: &[Value],
        when: Term,
        may_be_inadmissible: bool,
        block: &mut Block,
    ) {
        let (mut frame, body) = (self.frame(function, arguments, Sites::Owed), self.task.unit[function].body);
        if let Purpose::Search { .. } = self.purpose {
            self.evaluate(&mut frame, body, when, block);
            let owed = when & self.requirement(function, &mut frame);
            for (owner, promise) in self.promises(function, &mut frame).into_iter().skip(1) {
                command::state(block, Role::Check(owner), owed.implies(promise));
            }
            return;
        }
        if self.task.checks_ints {
            self.evaluate(&mut frame, body, when, block);
        } else if may_be_inadmissible {
            let unmet = when & !self.requirement(function, &mut frame);
            self.evaluate(&mut frame, body, unmet, block);
        }
        if self.task.functions.contains(&function) {
            let promised = Term::all(self.promises(function, &mut frame).into_iter().map(|promise| promise.1));
            command::state(block, Role::Assume, (when & self.admissible(function, &mut frame)).implies(promised));
        }
    }

    /// The obligation of a function, for all admissible arguments.
    pub(super) fn function(&mut self, id: FunctionId) -> Block {
        let (unit, mut block) = (self.task.unit, Block::new());
        let mut frame = self.open_frame(id);
        command::state(&mut block, Role::Assume, self.admissible(id, &mut frame));
        self.evaluate(&mut frame, unit[id].body, Term::bool(true), &mut block);
        for (owner, promise) in self.promises(id, &mut frame) {
            command::state(&mut block, Role::Check(owner), promise);
        }
        block
    }
}
