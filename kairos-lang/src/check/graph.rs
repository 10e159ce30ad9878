//! Builds the graph of expressions, in which equal ones are one entry, and knows what each reads.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::{Checked, Checker};
use crate::core::{Expr, ExprId, Op, Role, Site, SiteId, SiteKind, Type, VarId};
use crate::limits;
use crate::source::Span;

#[derive(Default)]
pub struct Graph {
    exprs: FxHashMap<Expr, ExprId>,
    facts: Vec<Facts>,
    sites: FxHashMap<Site, SiteId>,
    pub shifted: FxHashMap<(ExprId, u32), ExprId>,
    pub labels: BTreeMap<ExprId, String>,
}

/// What an expression holds at any depth.
#[derive(Clone, Copy, Default)]
pub struct Facts {
    pub height: u32,
    /// How far back it reads.
    pub back: u32,
    /// How many ticks must have passed where it is judged: `back`, less the `X`s above each read.
    pub age: u32,
    pub reads: Roles,
    pub reads_now: Roles,
    /// The last declared observer that it reads on the current tick.
    pub last_observer: Option<VarId>,
    pub last_instance_output: Option<VarId>,
    pub temporal: bool,
    /// Whether it has a `G`, `W` or `R` in positive position, and whether in negative position.
    pub unbounded: [bool; 2],
    /// Whether it is more than a constant or an array of constants.
    pub computed: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Roles(u16);

impl Roles {
    pub const NONE: Roles = Roles(0);

    fn of(role: Role) -> Roles {
        Roles(1 << role as u16)
    }

    pub fn has(self, role: Role) -> bool {
        self.0 & Roles::of(role).0 != 0
    }

    pub fn has_ghost(self) -> bool {
        self.has(Role::Ghost) || self.has(Role::GhostTemporary)
    }

    pub fn only(self, role: Role) -> bool {
        self.0 & !Roles::of(role).0 == 0
    }
}

/// Whether the operand at `position` of `op` stands in the opposite polarity.
pub fn negates(op: Op, position: usize) -> bool {
    op == Op::Not || (op == Op::Implies && position == 0)
}

impl Checker<'_> {
    pub(super) fn facts(&self, id: ExprId) -> Facts {
        self.graph.facts[id.index()]
    }

    fn gather_facts(&self, expr: &Expr) -> Facts {
        let mut facts = Facts { computed: !matches!(expr.op, Op::Const(_) | Op::Array), ..Facts::default() };
        for (position, &arg) in expr.args.iter().enumerate() {
            let operand = self.facts(arg);
            facts.height = facts.height.max(operand.height + 1);
            facts.back = facts.back.max(operand.back);
            facts.age = facts.age.max(operand.age);
            facts.reads.0 |= operand.reads.0;
            facts.reads_now.0 |= operand.reads_now.0;
            facts.last_observer = facts.last_observer.max(operand.last_observer);
            facts.last_instance_output = facts.last_instance_output.max(operand.last_instance_output);
            facts.temporal |= operand.temporal;
            facts.computed |= operand.computed;
            let flipped = usize::from(negates(expr.op, position));
            facts.unbounded[0] |= operand.unbounded[flipped];
            facts.unbounded[1] |= operand.unbounded[1 - flipped];
        }
        facts.temporal |= expr.op.is_temporal();
        match expr.op {
            Op::Read { var, back } => {
                let role = self.unit[var].role;
                (facts.back, facts.age, facts.reads) = (back, back, Roles::of(role));
                facts.reads_now = if back == 0 { facts.reads } else { Roles::NONE };
                facts.last_observer = (role == Role::Observer && back == 0).then_some(var);
                facts.last_instance_output = (role == Role::InstanceOutput).then_some(var);
            }
            Op::Next => facts.age = facts.age.saturating_sub(1),
            Op::Always | Op::WeakUntil | Op::Release => facts.unbounded[0] = true,
            Op::Call(function) => facts.height = facts.height.max(self.globals.weights[function.index()].height + 1),
            _ => {}
        }
        facts
    }

    fn intern(&mut self, expr: Expr) -> ExprId {
        if let Some(&id) = self.graph.exprs.get(&expr) {
            return id;
        }
        let id = ExprId::new(self.unit.exprs.len());
        self.graph.facts.push(self.gather_facts(&expr));
        self.graph.exprs.insert(expr.clone(), id);
        self.unit.exprs.push(expr);
        id
    }

    pub(super) fn add(&mut self, span: Span, expr: Expr) -> Checked<ExprId> {
        self.spend(span, expr.args.len() / 8)?;
        let id = self.intern(expr);
        if self.facts(id).height > limits::HEIGHT { Err(self.too_high(span)) } else { Ok(id) }
    }

    pub(super) fn too_high(&mut self, span: Span) -> super::Reported {
        let message = format!("once expanded, this is more than {} operations deep", limits::HEIGHT);
        self.limit(span, message, "compute it in several steps")
    }

    /// An operation that cannot go wrong.
    pub(super) fn build(&mut self, span: Span, op: Op, args: Vec<ExprId>, ty: Type) -> Checked<ExprId> {
        self.add(span, Expr { op, args, ty, sites: Vec::new() })
    }

    pub(super) fn scalar(&mut self, value: i128, ty: Type) -> ExprId {
        self.intern(Expr { op: Op::Const(value), args: Vec::new(), ty, sites: Vec::new() })
    }

    pub(super) fn scalar_value(&self, id: ExprId) -> Option<i128> {
        if let Op::Const(value) = self.unit[id].op { Some(value) } else { None }
    }

    pub(super) fn read(&mut self, var: VarId) -> ExprId {
        let ty = self.unit[var].ty.clone();
        self.intern(Expr { op: Op::Read { var, back: 0 }, args: Vec::new(), ty, sites: Vec::new() })
    }

    pub(super) fn site(&mut self, kind: SiteKind, span: Span, failure: String) -> SiteId {
        let sites = &mut self.unit.sites;
        *self.graph.sites.entry(Site { kind, span, failure }).or_insert_with_key(|site| {
            sites.push(site.clone());
            SiteId::new(sites.len() - 1)
        })
    }

    /// `id` with every read `ticks` further back.
    pub(super) fn shift(&mut self, span: Span, id: ExprId, ticks: u32) -> Checked<ExprId> {
        if self.facts(id).reads == Roles::NONE {
            return Ok(id);
        }
        if let Some(&shifted) = self.graph.shifted.get(&(id, ticks)) {
            return Ok(shifted);
        }
        self.spend(span, 1)?;
        let mut expr = self.unit[id].clone();
        if let Op::Read { back, .. } = &mut expr.op {
            *back += ticks;
        }
        for arg in &mut expr.args {
            *arg = self.shift(span, *arg, ticks)?;
        }
        let shifted = self.add(span, expr)?;
        self.graph.shifted.insert((id, ticks), shifted);
        Ok(shifted)
    }

    /// Runs `work` for its errors alone, and takes back all that it added to the unit.
    pub(super) fn rehearse(&mut self, work: impl FnOnce(&mut Self)) {
        let (exprs, sites, vars) = (self.unit.exprs.len(), self.unit.sites.len(), self.unit.vars.len());
        self.node.expansions.clear();
        self.errors.rehearsing = true;
        let first_sighting = self.sightings.len();
        work(self);
        self.sightings.take_from(first_sighting);
        self.errors.rehearsing = false;
        for expr in self.unit.exprs.drain(exprs..) {
            self.graph.exprs.remove(&expr);
        }
        for site in self.unit.sites.drain(sites..) {
            self.graph.sites.remove(&site);
        }
        self.unit.vars.truncate(vars);
        self.graph.facts.truncate(exprs);
        self.graph.shifted = FxHashMap::default();
        self.node = super::NodeScope::default();
    }
}
