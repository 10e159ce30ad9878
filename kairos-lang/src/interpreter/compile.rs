//! Turns the part of a unit that is to be run into a [`Program`].

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::program::{
    Assignment, Child, Command, Frame, Kind, Loop, Mode, Move, Plan, Program, Ring, Routine, Term, TermId, Watcher,
};
use super::watch::Cells;
use crate::automata::{Automaton, TooLarge};
use crate::core::{ExprId, FunctionId, Node, NodeId, Op, SiteId, SiteKind, Stmt, Type, Unit, VarId};

pub(super) struct Compiler<'u> {
    unit: &'u Unit,
    program: Program,
    /// By expression, and by how many ticks later it is read from.
    terms: FxHashMap<(ExprId, u32), TermId>,
    routines: FxHashMap<FunctionId, usize>,
    parameters: FxHashMap<VarId, usize>,
    rings: FxHashMap<VarId, usize>,
    plans: FxHashMap<NodeId, usize>,
}

impl<'u> Compiler<'u> {
    pub fn new(unit: &'u Unit) -> Compiler<'u> {
        Compiler {
            unit,
            program: Program::default(),
            terms: FxHashMap::default(),
            routines: FxHashMap::default(),
            parameters: FxHashMap::default(),
            rings: FxHashMap::default(),
            plans: FxHashMap::default(),
        }
    }

    pub fn finish(self) -> Program {
        self.program
    }

    /// Adds the plan of a node, whose children must have theirs.
    pub fn node(&mut self, id: NodeId) -> Result<(), TooLarge> {
        let node = &self.unit[id];
        let first_ring = self.program.rings.len();
        let mut initial = vec![node.initial as i128];
        for var in node.vars() {
            let start = initial.len();
            initial.extend(self.unit[var].initial_cells());
            self.program.places.insert(var, start..initial.len());
        }

        let broken_requires = reserve(&mut initial, node.requires.len());
        let broken_ensures = reserve(&mut initial, node.ensures.len());
        let mut assumptions = self.watchers(node.assumptions(), broken_requires.start, &mut initial)?;
        let joint_assumption = node.joint_assumption.and_then(|_| assumptions.pop());
        let guarantees = self.watchers(node.guarantees(), broken_ensures.start, &mut initial)?;
        let states = self.modes(node);
        let observers = [
            node.observers.iter().flat_map(|observer| self.block(&observer.first)).collect(),
            node.observers.iter().flat_map(|observer| self.block(&observer.step)).collect(),
        ];

        let mut history = 0;
        for ring in &mut self.program.rings[first_ring..] {
            ring.offset = history;
            history += ring.slots as usize * ring.source.len();
        }
        let mut children = Vec::new();
        for instance in &node.instances {
            let plan = self.plans[&instance.node];
            children.push(Child {
                plan,
                frame: Frame { live: initial.len(), past: history },
                arguments: instance.arguments.iter().map(|&argument| self.term(argument)).collect(),
                outputs: self.span_of(&instance.outputs).start,
            });
            initial.extend(&self.program.plans[plan].initial);
            history += self.program.plans[plan].history;
        }

        self.plans.insert(id, self.program.plans.len());
        self.program.plans.push(Plan {
            initial,
            history,
            inputs: self.span_of(&node.inputs),
            outputs: self.span_of(&node.outputs),
            rings: first_ring..self.program.rings.len(),
            children,
            states,
            observers,
            broken_requires,
            assumptions,
            joint_assumption,
            guarantees,
        });
        Ok(())
    }

    /// The cells of variables that lie side by side.
    fn span_of(&self, vars: &[VarId]) -> Range<usize> {
        let places = &self.program.places;
        vars.first().zip(vars.last()).map_or(0..0, |(first, last)| places[first].start..places[last].end)
    }

    fn watchers(
        &mut self,
        parts: Vec<(usize, ExprId)>,
        flags: usize,
        initial: &mut Vec<i128>,
    ) -> Result<Vec<Watcher>, TooLarge> {
        let watcher = |(clause, formula)| {
            let automaton = Automaton::new(self.unit, formula)?;
            let atoms: Vec<TermId> = automaton.atoms.iter().map(|&atom| self.term(atom)).collect();
            let cells = Cells { state: reserve(initial, 1 + automaton.timers.len()).start, broken: flags + clause };
            Ok(self.program.watcher(clause, &automaton, &atoms, cells))
        };
        parts.into_iter().map(watcher).collect()
    }

    fn modes(&mut self, node: &Node) -> Vec<Mode> {
        let mut modes = Vec::new();
        for state in &node.states {
            let moves = state.transitions.iter().map(|transition| Move {
                guard: transition.guard.as_ref().map(|guard| self.term(guard.0)),
                body: self.block(&transition.body),
                target: transition.target,
            });
            modes.push(Mode { moves: moves.collect(), invariants: Vec::new() });
        }
        for (at, invariant) in node.invariants.iter().enumerate() {
            // It is judged at the end of one tick, but written from the start of the next.
            let term = self.term_from(invariant.clause.formula, 1);
            invariant.states.iter().for_each(|&state| modes[state].invariants.push((at, term)));
        }
        modes
    }

    fn block(&mut self, block: &[Stmt]) -> Vec<Command> {
        block.iter().map(|stmt| self.command(stmt)).collect()
    }

    fn command(&mut self, stmt: &Stmt) -> Command {
        let unit = self.unit;
        match stmt {
            Stmt::Assign(pairs) => {
                let assignment = |&(target, value)| Assignment {
                    target: self.term(target),
                    value: self.term(value),
                    proof_only: unit.root_of(target).is_some_and(|var| unit[var].role.is_proof_only()),
                };
                Command::Assign(pairs.iter().map(assignment).collect())
            }
            Stmt::If { arms, otherwise, proof_only } => Command::If {
                arms: arms.iter().map(|(condition, arm)| (self.term(*condition), self.block(arm))).collect(),
                otherwise: self.block(otherwise),
                proof_only: *proof_only,
            },
            Stmt::While { condition, invariants, variant, body } => Command::While(Loop {
                condition: self.term(*condition),
                invariants: self.claims(invariants),
                variant: (variant.0, self.term(variant.1)),
                body: self.block(body),
            }),
            Stmt::Assert(site, formula) => Command::Assert(*site, self.term(*formula)),
        }
    }

    fn claims(&mut self, claims: &[(SiteId, ExprId)]) -> Vec<(SiteId, TermId)> {
        claims.iter().map(|&(site, formula)| (site, self.term(formula))).collect()
    }

    pub fn routine(&mut self, id: FunctionId) -> usize {
        if let Some(&routine) = self.routines.get(&id) {
            return routine;
        }
        let function = &self.unit[id];
        self.parameters.extend(function.parameters.iter().copied().chain([function.result]).zip(0..));
        let routine = Routine {
            requires: function.requires.iter().map(|&formula| self.term(formula)).collect(),
            ensures: self.claims(&function.ensures),
            body: self.term(function.body),
        };
        self.routines.insert(id, self.program.routines.len());
        self.program.routines.push(routine);
        self.program.routines.len() - 1
    }

    pub fn term(&mut self, id: ExprId) -> TermId {
        self.term_from(id, 0)
    }

    /// The term for `id` as written from `ahead` ticks after the one on which it is evaluated.
    fn term_from(&mut self, id: ExprId, ahead: u32) -> TermId {
        if let Some(&known) = self.terms.get(&(id, ahead)) {
            let term = &mut self.program.terms[known];
            if term.memo.is_none() && (!term.args.is_empty() || matches!(term.kind, Kind::Call(_))) {
                term.memo = Some(self.program.memos);
                self.program.memos += 1;
            }
            return known;
        }
        let mut args = Vec::new();
        for &arg in &self.unit[id].args {
            args.push(self.term_from(arg, ahead));
        }
        let term = self.operation(id, ahead, args.into());
        self.terms.insert((id, ahead), self.program.terms.len());
        self.program.terms.push(term);
        self.program.terms.len() - 1
    }

    fn operation(&mut self, id: ExprId, ahead: u32, args: Box<[TermId]>) -> Term {
        use SiteKind::{
            CrossedBounds, DivisionByZero, IndexOutOfBounds, IntOverflow, LossyCast, Overflow, Precondition,
        };
        let unit = self.unit;
        let expr = &unit[id];
        let kind = match (expr.op, expr.args.first().map(|&arg| &unit[arg].ty)) {
            (Op::Const(value), _) => Kind::Const(value),
            (Op::Read { var, back }, _) => self.read(var, back.saturating_sub(ahead).into()),
            (Op::Index, Some(&Type::Array { length, .. })) => Kind::Index { length },
            (Op::Call(function), _) => Kind::Call(self.routine(function)),
            (Op::Not, _) => Kind::Not,
            (Op::And, _) => Kind::And,
            (Op::Or, _) => Kind::Or,
            (Op::Implies, _) => Kind::Implies,
            (Op::If, _) => Kind::If,
            (Op::Array, _) => Kind::Array,
            (Op::Eq | Op::Ne, Some(ty)) if ty.is_array() => {
                Kind::CompareArrays { width: ty.cells(), equal: expr.op == Op::Eq }
            }
            (Op::Eq, _) => Kind::Compare([false, true, false]),
            (Op::Ne, _) => Kind::Compare([true, false, true]),
            (Op::Lt, _) => Kind::Compare([true, false, false]),
            (Op::Le, _) => Kind::Compare([true, true, false]),
            (Op::Gt, _) => Kind::Compare([false, false, true]),
            (Op::Ge, _) => Kind::Compare([false, true, true]),
            (op, _) => Kind::Arithmetic(op),
        };
        let site = |kinds: &[SiteKind]| kinds.iter().find_map(|&kind| unit.site_of(expr, kind));
        Term {
            kind,
            width: expr.ty.is_array().then(|| expr.ty.cells()),
            range: unit.cell_range(&expr.ty),
            overflow: site(&[Overflow, LossyCast, IntOverflow]),
            misuse: site(&[DivisionByZero, CrossedBounds, IndexOutOfBounds, Precondition]),
            memo: None,
            reads_parameter: matches!(kind, Kind::Parameter(_))
                || args.iter().any(|&arg| self.program.terms[arg].reads_parameter),
            args,
        }
    }

    fn read(&mut self, var: VarId, back: u64) -> Kind {
        if let Some(&offset) = self.parameters.get(&var) {
            return Kind::Parameter(offset);
        }
        let source = self.program.places[&var].clone();
        if back == 0 {
            return if self.unit[var].ty.is_array() { Kind::Cells(source.start) } else { Kind::Cell(source.start) };
        }
        let rings = &mut self.program.rings;
        let ring = *self.rings.entry(var).or_insert_with(|| {
            rings.push(Ring { source, slots: 1, offset: 0 });
            rings.len() - 1
        });
        rings[ring].slots = rings[ring].slots.max(back.next_power_of_two());
        Kind::Past { ring, back }
    }
}

/// Adds `count` cells that start at 0.
fn reserve(cells: &mut Vec<i128>, count: usize) -> Range<usize> {
    cells.resize(cells.len() + count, 0);
    cells.len() - count..cells.len()
}
