//! Terms, their sorts and their operations.
//!
//! Terms are interned for the life of the process, so they are `Copy`, and equal terms are one pointer.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{LazyLock, Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    /// From all integers to integers.
    Array,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// `false` is 0 and `true` is 1. An array is the number of a table that is the same in every cell.
    Const(i128),
    Var {
        name: &'static str,
        back: u32,
    },
    Not,
    And,
    Or,
    Implies,
    Ite,
    Eq,
    Le,
    Neg,
    Add,
    Sub,
    Mul,
    /// Euclidean, as in SMT-LIB. No result may depend on its value for a zero divisor.
    Div,
    Mod,
    /// Array, index.
    Select,
    /// Array, index, value.
    Store,
}

#[derive(Debug, PartialEq, Eq, Hash)]
struct Node {
    kind: Kind,
    sort: Sort,
    args: Box<[Term]>,
    /// How many constants it chooses between, if it is a small tree of `Ite` over constants; else 0.
    choices: u8,
}

#[derive(Clone, Copy, Debug)]
pub struct Term(&'static Node);

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::ptr::hash(self.0, state);
    }
}

const SHARDS: usize = 64;
const MOST_CHOICES: u8 = 32;

type Table<T> = Mutex<FxHashSet<&'static T>>;
static NODES: LazyLock<[Table<Node>; SHARDS]> = LazyLock::new(|| std::array::from_fn(|_| Mutex::default()));
static NAMES: LazyLock<Table<str>> = LazyLock::new(Mutex::default);

impl Term {
    pub(super) fn intern(kind: Kind, sort: Sort, args: &[Term]) -> Term {
        let choices = match (kind, args) {
            (Kind::Const(_), _) => 1,
            (Kind::Ite, [_, a, b]) if a.0.choices > 0 && b.0.choices > 0 => a.0.choices + b.0.choices,
            _ => 0,
        };
        let node = Node { kind, sort, args: args.into(), choices: if choices > MOST_CHOICES { 0 } else { choices } };
        let shard = (FxBuildHasher.hash_one(&node) >> 32) as usize % SHARDS;
        let mut table = NODES[shard].lock().unwrap_or_else(PoisonError::into_inner);
        Term(table.get(&node).copied().unwrap_or_else(|| {
            let node = &*Box::leak(Box::new(node));
            table.insert(node);
            node
        }))
    }

    /// `name@0`. Names that the verifier makes up hold a `#`, which no name in a node can.
    pub fn var(name: &str, sort: Sort) -> Term {
        let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
        let name = names.get(name).copied().unwrap_or_else(|| {
            let name = &*String::leak(name.to_owned());
            names.insert(name);
            name
        });
        Term::intern(Kind::Var { name, back: 0 }, sort, &[])
    }

    pub fn kind(self) -> Kind {
        self.0.kind
    }

    pub fn sort(self) -> Sort {
        self.0.sort
    }

    pub fn args(self) -> &'static [Term] {
        &self.0.args
    }

    /// Whether it is a small tree of `Ite` over constants.
    pub(super) fn chooses_a_constant(self) -> bool {
        self.0.choices > 1
    }

    pub fn value(self) -> Option<i128> {
        if let Kind::Const(value) = self.kind() { Some(value) } else { None }
    }

    pub fn is(self, truth: bool) -> bool {
        self.value() == Some(truth.into())
    }

    pub fn is_var(self) -> bool {
        matches!(self.kind(), Kind::Var { .. })
    }

    /// The name of a variable; empty for any other term.
    pub fn name(self) -> &'static str {
        if let Kind::Var { name, .. } = self.kind() { name } else { "" }
    }

    /// How many ticks back a variable reads.
    pub fn back(self) -> u32 {
        if let Kind::Var { back, .. } = self.kind() { back } else { 0 }
    }

    /// The same variable, `back` ticks back.
    pub fn at(self, back: u32) -> Term {
        Term::intern(Kind::Var { name: self.name(), back }, self.sort(), &[])
    }

    /// Whether this operation itself has operands of the sorts that it takes. The constructors do not check that.
    pub fn is_well_sorted(self) -> bool {
        let sorts: Vec<Sort> = self.args().iter().map(|arg| arg.sort()).collect();
        let are_all = |wanted: Sort| sorts.iter().all(|&sort| sort == wanted);
        match self.kind() {
            Kind::Const(value) => self.sort() != Sort::Bool || matches!(value, 0 | 1),
            Kind::Var { .. } => true,
            Kind::Not | Kind::And | Kind::Or | Kind::Implies => are_all(Sort::Bool),
            Kind::Le | Kind::Neg | Kind::Add | Kind::Sub | Kind::Mul | Kind::Div | Kind::Mod => are_all(Sort::Int),
            Kind::Eq => are_all(sorts[0]),
            Kind::Ite => sorts == [Sort::Bool, self.sort(), self.sort()],
            Kind::Select => sorts == [Sort::Array, Sort::Int],
            Kind::Store => sorts == [Sort::Array, Sort::Int, Sort::Int],
        }
    }

    /// Whether this operation itself lies outside linear arithmetic.
    pub fn is_nonlinear(self) -> bool {
        match (self.kind(), self.args()) {
            (Kind::Mul, [a, b]) => a.value().is_none() && b.value().is_none(),
            (Kind::Div | Kind::Mod, [_, b]) => b.value().is_none(),
            _ => false,
        }
    }
}
