//! The core: a checked, typed and fully expanded unit. Code generation, the interpreter and the
//! provers read this and nothing else. Its JSON form is a stored format; see [`FORMAT`].

mod expr;
mod format;
mod node;
mod print;
mod types;
mod validate;
mod warnings;

use std::ops::Index;

use serde::{Deserialize, Serialize};

pub use self::expr::{Arith, Expr, Op, Site, SiteKind};
pub use self::format::{FORMAT, FormatError};
pub use self::node::{
    Block, Clause, Instance, Invariant, Node, Observer, Options, Premise, Role, State, Stmt, Transition, Var,
};
pub use self::types::{IntType, Type};
pub use self::warnings::{Allow, Warning};
use crate::source::{SourceFile, Span};

/// Everything that one `kairos_node!` invocation or one root file holds, imports included.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Unit {
    pub files: Vec<SourceFile>,
    pub enums: Vec<Enum>,
    /// Other names for types. Only generated Rust needs them: everything else here has the type itself.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub aliases: Vec<Alias>,
    pub functions: Vec<Function>,
    /// In source order, imported ones first. No node contains itself.
    pub nodes: Vec<Node>,
    pub vars: Vec<Var>,
    /// A graph in which equal expressions are one entry, and operands come before their users.
    pub exprs: Vec<Expr>,
    pub sites: Vec<Site>,
    /// The calls of predicates, as written, that some formulas were expanded from.
    pub labels: Vec<(ExprId, String)>,
    /// In source order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<Warning>,
    /// Read them through [`Unit::is_allowed`].
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub allows: Vec<Allow>,
}

macro_rules! ids {
    ($($id:ident => $table:ident: $item:ty,)*) => {$(
        #[doc = concat!("An index into [`Unit::", stringify!($table), "`].")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $id(pub u32);

        impl $id {
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$id> for Unit {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self.$table[id.index()]
            }
        }
    )*};
}

ids! {
    EnumId => enums: Enum,
    FunctionId => functions: Function,
    NodeId => nodes: Node,
    VarId => vars: Var,
    ExprId => exprs: Expr,
    SiteId => sites: Site,
}

/// A declared name, as the user wrote it, with its doc comment line by line.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Name {
    pub text: String,
    pub span: Span,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub docs: Vec<String>,
}

/// A Rust path from an attribute, such as `::defmt::Format`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RustPath {
    pub absolute: bool,
    pub segments: Vec<Name>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Enum {
    pub name: Name,
    /// Never empty. A value is the index of its variant.
    pub variants: Vec<Name>,
    /// The derives written on the type itself.
    pub derives: Vec<RustPath>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Alias {
    pub name: Name,
    pub ty: Type,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Function {
    pub name: Name,
    pub parameters: Vec<VarId>,
    /// What `result` means in `ensures`.
    pub result: VarId,
    pub requires: Vec<ExprId>,
    /// Where each of `requires` is written.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub requires_spans: Vec<Span>,
    pub ensures: Vec<(SiteId, ExprId)>,
    /// Code over the parameters. Functions never call themselves.
    pub body: ExprId,
}

impl Function {
    /// Its contract and its body.
    pub fn exprs(&self) -> impl Iterator<Item = ExprId> + '_ {
        self.requires.iter().copied().chain(self.ensures.iter().map(|clause| clause.1)).chain([self.body])
    }
}

impl Unit {
    pub fn node_ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    /// `roots` and the nodes that they contain at any depth, each once, children before parents.
    pub fn with_descendants(&self, roots: impl IntoIterator<Item = NodeId>) -> Vec<NodeId> {
        fn visit(unit: &Unit, node: NodeId, order: &mut Vec<NodeId>) {
            if !order.contains(&node) {
                unit[node].instances.iter().for_each(|instance| visit(unit, instance.node, order));
                order.push(node);
            }
        }
        let mut order = Vec::new();
        roots.into_iter().for_each(|root| visit(self, root, &mut order));
        order
    }

    /// `roots` and their operands at any depth, each once, operands first. Calls are not entered.
    pub fn reachable(&self, roots: impl IntoIterator<Item = ExprId>) -> Vec<ExprId> {
        self.reachable_down_to(roots, |_| false)
    }

    /// The same, without the operands of a `leaf`.
    pub fn reachable_down_to(
        &self,
        roots: impl IntoIterator<Item = ExprId>,
        leaf: impl Fn(ExprId) -> bool,
    ) -> Vec<ExprId> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut pending: Vec<ExprId> = roots.into_iter().collect();
        while let Some(id) = pending.pop() {
            if seen.insert(id) && !leaf(id) {
                pending.extend(&self[id].args);
            }
        }
        let mut ids: Vec<ExprId> = seen.into_iter().collect();
        ids.sort_unstable();
        ids
    }

    /// The variable that an assignment to `target`, a read under any number of indices, changes.
    pub fn root_of(&self, mut target: ExprId) -> Option<VarId> {
        loop {
            match self[target].op {
                Op::Read { var, back: 0 } => return Some(var),
                Op::Index => target = self[target].args[0],
                _ => return None,
            }
        }
    }
}
