//! Nodes: their variables, statements, control states and contracts.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::{ExprId, Name, NodeId, RustPath, SiteId, Type, VarId};
use crate::source::Span;
use crate::warning::Code;

/// One tick runs the instances in order, then the first enabled transition, then the observers in order.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Node {
    pub name: Name,
    pub options: Options,
    pub inputs: Vec<VarId>,
    pub outputs: Vec<VarId>,
    pub locals: Vec<VarId>,
    pub ghosts: Vec<VarId>,
    /// The by-value arguments of actions. Each is assigned before it is read, within one transition.
    /// Their role is [`Role::Temporary`], or [`Role::GhostTemporary`].
    pub temporaries: Vec<VarId>,
    pub instances: Vec<Instance>,
    pub observers: Vec<Observer>,
    pub states: Vec<State>,
    /// An index into `states`.
    pub initial: usize,
    pub requires: Vec<Clause>,
    /// The conjunction of several `requires`, where it is lost before any one of them is. It is watched
    /// after them, like one more part, and the blame goes to the first `requires` that is temporal.
    pub joint_assumption: Option<(usize, ExprId)>,
    pub ensures: Vec<Clause>,
    pub invariants: Vec<Invariant>,
}

/// What `#[kairos(...)]` and `#[derive(...)]` said.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Options {
    pub name: Option<Name>,
    pub runtime: Option<RustPath>,
    pub monitor: bool,
    pub derives: Vec<RustPath>,
    /// The warnings that are silenced for the whole node.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub allows: Vec<Code>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Var {
    /// For an instance's output, `instance.output`. Temporaries may share a name.
    pub name: Name,
    pub ty: Type,
    pub role: Role,
    /// One value a cell, or nothing where all are 0.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub initial: Vec<i128>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Input,
    Output,
    Local,
    Ghost,
    Observer,
    InstanceOutput,
    Temporary,
    GhostTemporary,
    /// A function's parameter or result.
    Parameter,
}

impl Role {
    /// Whether it exists only in proofs. Assignments to it read their operands as formulas.
    pub fn is_proof_only(self) -> bool {
        matches!(self, Role::Ghost | Role::GhostTemporary | Role::Observer)
    }
}

impl Var {
    pub fn initial_cells(&self) -> Vec<i128> {
        if self.initial.is_empty() { vec![0; self.ty.cells()] } else { self.initial.clone() }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Instance {
    pub name: Name,
    /// The whole declaration.
    pub span: Span,
    pub node: NodeId,
    /// Code, one for each input of `node`.
    pub arguments: Vec<ExprId>,
    /// The parent's variable for each output of `node`.
    pub outputs: Vec<VarId>,
}

/// Its blocks assign to `var` alone, and hold only assignments and `if`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Observer {
    pub var: VarId,
    /// Runs on tick 0.
    pub first: Block,
    /// Runs on every later tick.
    pub step: Block,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct State {
    pub name: Name,
    /// By priority. If none is enabled, the node stays and runs nothing.
    pub transitions: Vec<Transition>,
}

impl State {
    /// The transitions that can be taken, whatever the guards mean: none after one without a guard.
    pub fn candidates(&self) -> &[Transition] {
        let unguarded = self.transitions.iter().position(|transition| transition.guard.is_none());
        unguarded.map_or(&self.transitions, |at| &self.transitions[..=at])
    }

    /// Whether a tick can pass without a transition, whatever the guards mean.
    pub fn may_idle(&self) -> bool {
        self.transitions.iter().all(|transition| transition.guard.is_some())
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Transition {
    /// `to Target when guard`, without the body.
    pub span: Span,
    /// An index into the node's states.
    pub target: usize,
    /// Code, and its text as written.
    pub guard: Option<(ExprId, String)>,
    pub body: Block,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Clause {
    pub name: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub docs: Vec<String>,
    pub span: Span,
    /// The formula as written, on one line.
    pub text: String,
    pub formula: ExprId,
    /// Formulas whose conjunction is `formula`, each watched by an automaton of its own. That is
    /// `formula` alone unless its automaton is large. An invariant has none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub parts: Vec<ExprId>,
    /// Only an `ensures` has any. One that is plainly `true` is left out.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub premises: Vec<Premise>,
}

/// The left side of one `=>` as written: in a clause, or in one use of a definition that the clause expands.
/// If none of its cases ever holds, that `=>` says nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Premise {
    /// As written, on one line, and cut short if it is long. In a definition it names the parameters.
    pub text: String,
    /// The use of a definition that brings it into the clause, written likewise.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub through: Option<String>,
    /// What it is for each value of the quantifiers around it; never empty. Each is the constant `false` or a
    /// part of the clause's formula, so it may read history and be temporal.
    pub cases: Vec<ExprId>,
}

/// Holds between ticks, read from the tick about to start: `back` 0 and 1 both mean the latest value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Invariant {
    pub clause: Clause,
    /// Indices into the node's states; never the initial one.
    pub states: Vec<usize>,
}

pub type Block = Vec<Stmt>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Stmt {
    /// Pairs of a target (a read under any number of indices) and its value. All values are evaluated,
    /// then the indices of all targets, and then the targets are written from left to right.
    /// A pair whose target is proof-only is read as formulas; out of range, it writes nothing.
    Assign(Vec<(ExprId, ExprId)>),
    /// Runs the first arm whose condition holds. If `proof_only`, the conditions are formulas and only
    /// proof-only variables are assigned.
    If { arms: Vec<(ExprId, Block)>, otherwise: Block, proof_only: bool },
    /// The invariants, which are formulas, hold before each evaluation of the condition.
    While { condition: ExprId, invariants: Vec<(SiteId, ExprId)>, variant: (SiteId, ExprId), body: Block },
    /// A formula from an action's contract.
    Assert(SiteId, ExprId),
}

impl Stmt {
    /// Visits every statement of `block` at any depth, outer ones first.
    pub fn walk<'a>(block: &'a [Stmt], visit: &mut impl FnMut(&'a Stmt)) {
        for stmt in block {
            visit(stmt);
            match stmt {
                Stmt::If { arms, otherwise, .. } => {
                    arms.iter().for_each(|(_, arm)| Stmt::walk(arm, visit));
                    Stmt::walk(otherwise, visit);
                }
                Stmt::While { body, .. } => Stmt::walk(body, visit),
                Stmt::Assign(_) | Stmt::Assert(..) => {}
            }
        }
    }

    /// The expressions of this statement itself, code and formulas alike.
    pub fn exprs(&self) -> Vec<ExprId> {
        match self {
            Stmt::Assign(pairs) => pairs.iter().flat_map(|&(target, value)| [target, value]).collect(),
            Stmt::If { arms, .. } => arms.iter().map(|arm| arm.0).collect(),
            Stmt::While { condition, invariants, variant, .. } => {
                invariants.iter().map(|invariant| invariant.1).chain([*condition, variant.1]).collect()
            }
            Stmt::Assert(_, formula) => vec![*formula],
        }
    }
}

impl Node {
    /// Every variable of the node, inputs first.
    pub fn vars(&self) -> impl Iterator<Item = VarId> + '_ {
        [&self.inputs, &self.outputs, &self.locals, &self.ghosts, &self.temporaries]
            .into_iter()
            .chain(self.instances.iter().map(|instance| &instance.outputs))
            .flatten()
            .copied()
            .chain(self.observers.iter().map(|observer| observer.var))
    }

    pub fn clauses(&self) -> impl Iterator<Item = &Clause> {
        self.requires.iter().chain(&self.ensures).chain(self.invariants.iter().map(|invariant| &invariant.clause))
    }

    /// The formulas that watch the inputs, each with the index of the `requires` that it blames.
    /// The assumption is broken on the first tick on which the automaton of any of them goes bad.
    pub fn assumptions(&self) -> Vec<(usize, ExprId)> {
        parts(&self.requires).chain(self.joint_assumption).collect()
    }

    /// The formulas that watch the guarantees, each with the index of its `ensures`.
    pub fn guarantees(&self) -> Vec<(usize, ExprId)> {
        parts(&self.ensures).collect()
    }

    /// The fewest ticks that lead to each state.
    pub fn ages(&self) -> Vec<u32> {
        let mut ages = vec![u32::MAX; self.states.len()];
        let mut pending = VecDeque::from([(self.initial, 0)]);
        while let Some((state, age)) = pending.pop_front() {
            if ages.get(state) == Some(&u32::MAX) {
                ages[state] = age;
                pending.extend(self.successors(state).into_iter().map(|next| (next, age + 1)));
            }
        }
        ages
    }

    /// The states that one tick can lead to from `state`, whatever the guards mean.
    pub fn successors(&self, state: usize) -> Vec<usize> {
        let targets = self.states[state].candidates().iter().map(|transition| transition.target);
        targets.chain(self.states[state].may_idle().then_some(state)).collect()
    }
}

fn parts(clauses: &[Clause]) -> impl Iterator<Item = (usize, ExprId)> + '_ {
    clauses.iter().enumerate().flat_map(|(at, clause)| clause.parts.iter().map(move |&part| (at, part)))
}
