//! The programs that the generator makes. They share nothing with the front end but the text that `print` gives.

use std::cell::Cell;
use std::rc::Rc;

use kairos_lang::core::IntType;

use crate::model::temporal::Formula;

/// The variants of `Kind`, the one enum of every program.
pub const KINDS: [&str; 3] = ["Low", "Mid", "High"];

/// Where something stands in the source. Printing sets it.
pub type Line = Cell<u32>;

pub struct Program {
    pub constants: Vec<Rc<Var>>,
    pub functions: Vec<Rc<Function>>,
    /// Children before their parents.
    pub nodes: Vec<Rc<Node>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scalar {
    Bool,
    Kind,
    Int,
    Sized(IntType),
}

impl Scalar {
    pub fn is_integer(self) -> bool {
        !matches!(self, Scalar::Bool | Scalar::Kind)
    }

    /// The least and the greatest value in running code.
    pub fn range(self) -> (i128, i128) {
        match self {
            Scalar::Bool => (0, 1),
            Scalar::Kind => (0, KINDS.len() as i128 - 1),
            Scalar::Int => IntType::I64.range(),
            Scalar::Sized(ty) => ty.range(),
        }
    }
}

/// What indexes an array, and what a quantifier or a `for` ranges over.
#[derive(Clone, Copy, PartialEq)]
pub enum Domain {
    Kind,
    Below(usize),
}

impl Domain {
    pub fn size(self) -> usize {
        if let Domain::Below(size) = self { size } else { KINDS.len() }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Input,
    Output,
    Local,
    Ghost,
    Observer,
    InstanceOutput,
    Constant,
    Parameter,
    /// An `inout` parameter.
    Reference,
    Bound(Domain),
}

impl Role {
    /// Whether such a variable has cells in a node's store.
    pub fn is_stored(self) -> bool {
        !matches!(self, Role::Constant | Role::Parameter | Role::Reference | Role::Bound(_))
    }
}

pub struct Var {
    pub name: String,
    pub scalar: Scalar,
    pub dimensions: Vec<Domain>,
    pub role: Role,
    /// Its first cell in the node's store. Parameters and bound variables have none, and this tells them apart.
    pub at: usize,
    /// Of every cell.
    pub initial: i128,
}

impl Var {
    pub fn cells(&self) -> std::ops::Range<usize> {
        self.at..self.at + self.dimensions.iter().map(|domain| domain.size()).product::<usize>()
    }

    /// A read of each of its cells, in order.
    pub fn reads(self: &Rc<Var>) -> Vec<Expr> {
        let rows = self.dimensions.iter().fold(vec![Vec::new()], |rows: Vec<Vec<Expr>>, &domain| {
            let ty = if domain == Domain::Kind { Scalar::Kind } else { Scalar::Int };
            let longer = |row: Vec<Expr>| {
                (0..domain.size()).map(move |at| [&row[..], &[Expr::Literal(at as i128, ty)]].concat())
            };
            rows.into_iter().flat_map(longer).collect()
        });
        rows.into_iter().map(|indices| Expr::Read(Place(self.clone(), indices))).collect()
    }
}

/// A variable with an index for each of its dimensions.
#[derive(Clone)]
pub struct Place(pub Rc<Var>, pub Vec<Expr>);

#[derive(Clone)]
pub enum Expr {
    Literal(i128, Scalar),
    Read(Place),
    Pre(Box<Expr>, usize),
    /// An operator as it is written, and the type of its result. `if`, `as` and `neg` are operators too.
    Apply(&'static str, Scalar, Vec<Expr>),
    /// `forall` or `exists`.
    Quantified(&'static str, Rc<Var>, Box<Expr>),
    Call(Rc<Function>, Vec<Expr>),
    /// A whole array compared with a list of elements.
    Equals(Rc<Var>, Vec<Expr>),
}

impl Expr {
    pub fn of(var: &Rc<Var>) -> Expr {
        Expr::Read(Place(var.clone(), Vec::new()))
    }

    pub fn test(operator: &'static str, left: Expr, right: Expr) -> Expr {
        Expr::Apply(operator, Scalar::Bool, vec![left, right])
    }
}

/// A formula on a line of its own.
pub struct Claim(pub Line, pub Expr);

#[derive(Default)]
pub struct Contract {
    pub requires: Option<Expr>,
    pub ensures: Option<Claim>,
}

/// A function, or without a `result` a predicate.
pub struct Function {
    pub name: String,
    pub parameters: Vec<Rc<Var>>,
    pub result: Option<Rc<Var>>,
    pub contract: Contract,
    pub line: Line,
    pub body: Expr,
}

pub struct Action {
    pub name: String,
    pub parameters: Vec<Rc<Var>>,
    pub contract: Contract,
    pub body: Block,
}

pub type Block = Vec<(Line, Stmt)>;

pub enum Stmt {
    Assign(Vec<(Place, Expr)>),
    Fill(Rc<Var>, Vec<Expr>),
    If(Expr, Block, Block),
    /// The arms are in the order of the variants, and the last one takes all that are left.
    Match(Expr, Vec<Block>),
    For(Rc<Var>, Block),
    While {
        condition: Expr,
        invariants: Vec<Claim>,
        variant: Claim,
        body: Block,
    },
    Call(Rc<Action>, Vec<Expr>),
}

pub struct Transition {
    pub line: Line,
    pub target: usize,
    pub guard: Option<Expr>,
    pub body: Block,
}

pub struct Instance {
    pub line: Line,
    pub name: String,
    pub node: Rc<Node>,
    pub arguments: Vec<Expr>,
    /// The parent's first cell for the outputs.
    pub outputs_at: usize,
}

pub struct Observer {
    pub var: Rc<Var>,
    pub first: Expr,
    /// Without a condition, it steps on every tick.
    pub when: Option<Expr>,
    pub step: Expr,
}

pub struct Clause {
    pub line: Line,
    pub formula: Formula,
    pub atoms: Vec<Expr>,
    /// The states of an invariant, whose formula is then its one atom.
    pub states: Vec<usize>,
}

#[derive(Default)]
pub struct Node {
    pub name: String,
    /// In the order of their cells, inputs first.
    pub vars: Vec<Rc<Var>>,
    /// For each cell of the inputs, the values that `requires` leaves it.
    pub ranges: Vec<(i128, i128)>,
    pub instances: Vec<Instance>,
    pub observers: Vec<Observer>,
    pub predicates: Vec<Rc<Function>>,
    pub actions: Vec<Rc<Action>>,
    /// The transitions of each state.
    pub states: Vec<Vec<Transition>>,
    pub initial: usize,
    pub requires: Vec<Clause>,
    pub ensures: Vec<Clause>,
    pub invariants: Vec<Clause>,
}

impl Node {
    pub fn with_role(&self, role: Role) -> impl Iterator<Item = &Rc<Var>> {
        self.vars.iter().filter(move |var| var.role == role)
    }

    /// The type of each cell of the store.
    pub fn cell_types(&self) -> impl Iterator<Item = Scalar> {
        self.vars.iter().flat_map(|var| var.cells().map(|_| var.scalar))
    }

    pub fn outputs(&self, store: &[i128]) -> Vec<i128> {
        self.with_role(Role::Output).flat_map(|var| &store[var.cells()]).copied().collect()
    }
}
