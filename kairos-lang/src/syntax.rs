//! The syntax tree, with names unresolved and definitions unexpanded.

use std::ops::Range;
use std::rc::Rc;

use crate::core::{IntType, Name, Op, Options, RustPath};
use crate::imports::Imports;
use crate::source::{SourceFile, Span};
use crate::token::Token;
use crate::warning::Code;

/// A root file or invocation with everything that it imports.
pub struct Program {
    pub files: Vec<SourceFile>,
    pub imports: Imports,
    /// The tokens of all files, which [`Expr::tokens`] indexes.
    pub tokens: Vec<Token>,
    pub items: Vec<Item>,
    pub allowed: Vec<Allowed>,
}

/// The tokens that an `allow` stands before.
pub struct Allowed {
    pub codes: Vec<Code>,
    pub tokens: Range<usize>,
}

pub enum Item {
    Import(Name),
    Enum(Enum),
    /// A name for an array type.
    Alias(Name, Type),
    Const(Const),
    Function(Function),
    Spec(Macro),
    Node(Box<Node>),
}

pub struct Enum {
    pub name: Name,
    pub variants: Vec<Name>,
    pub derives: Vec<RustPath>,
    /// If the right side is one bare name, that name as a type. Then this may be an alias instead.
    pub as_alias: Option<Type>,
}

pub struct Const {
    pub name: Name,
    pub ty: Type,
    pub value: Expr,
}

pub struct Function {
    pub name: Name,
    pub parameters: Vec<Declaration>,
    pub result: Type,
    pub contract: Contract,
    pub body: Expr,
}

/// A spec definition or a predicate.
pub struct Macro {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub body: Expr,
}

pub struct Action {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    pub contract: Contract,
    pub body: Vec<Stmt>,
}

pub struct Parameter {
    pub name: Name,
    pub inout: bool,
    pub ty: Option<Type>,
}

#[derive(Clone)]
pub enum Type {
    Named(Name),
    /// The size is a constant, or the name of an enum.
    Array {
        element: Rc<Type>,
        size: Rc<Expr>,
        span: Span,
    },
    /// Always an error, whose mend depends on what the names mean.
    Foreign(Rc<ForeignArray>),
}

/// `name[0..3]: element` or `name[A, B]: element`, as other Kairos tools declare arrays.
pub struct ForeignArray {
    pub name: String,
    /// Of the square brackets.
    pub span: Span,
    pub indices: Vec<ForeignIndex>,
    pub element: Type,
}

#[derive(Clone)]
pub enum ForeignIndex {
    /// With the text of the length that reaches from 0 to its upper bound.
    Range {
        length: String,
    },
    Single(String),
}

impl Type {
    pub fn span(&self) -> Span {
        match self {
            Type::Named(name) => name.span,
            Type::Array { span, .. } => *span,
            Type::Foreign(array) => array.span,
        }
    }
}

pub struct Declaration {
    pub name: Name,
    pub ty: Type,
    pub initial: Option<Rc<Expr>>,
}

#[derive(Default)]
pub struct Contract {
    pub requires: Vec<Clause>,
    pub ensures: Vec<Clause>,
}

pub struct Clause {
    pub name: Option<Name>,
    pub docs: Vec<String>,
    pub span: Span,
    pub formula: Expr,
}

#[derive(Default)]
pub struct Node {
    pub name: Name,
    pub options: Options,
    pub inputs: Vec<Declaration>,
    pub outputs: Vec<Declaration>,
    pub locals: Vec<Declaration>,
    pub ghosts: Vec<Declaration>,
    pub observers: Vec<Observer>,
    pub instances: Vec<Instance>,
    pub predicates: Vec<Macro>,
    pub actions: Vec<Action>,
    pub contract: Contract,
    /// Each with whether it is marked `(init)`.
    pub states: Vec<(Name, bool)>,
    pub invariants: Vec<(Selector, Vec<Clause>)>,
    pub transitions: Vec<(Name, Vec<Transition>)>,
}

pub struct Observer {
    pub declaration: Declaration,
    pub first: Vec<Stmt>,
    pub step: Vec<Stmt>,
    /// Whether it was written `first -> step`, in which its own name has no value yet.
    pub arrow: bool,
}

pub struct Instance {
    pub name: Name,
    pub span: Span,
    pub node: Name,
    pub arguments: Vec<Expr>,
}

pub struct Selector {
    pub span: Span,
    /// Whether it selects the states that are not named.
    pub except: bool,
    pub names: Vec<Name>,
}

pub struct Transition {
    pub span: Span,
    pub target: Name,
    pub guard: Option<Expr>,
    pub body: Vec<Stmt>,
}

pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

pub enum StmtKind {
    Assign(Vec<Expr>, Vec<Expr>),
    Call(Name, Vec<Expr>),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    Match(Expr, Vec<Arm>),
    While { condition: Expr, invariants: Vec<Expr>, variant: Box<Expr>, body: Vec<Stmt> },
    For(Binder, Vec<Stmt>),
}

pub struct Arm {
    pub span: Span,
    /// Empty for `_`.
    pub patterns: Vec<Expr>,
    pub body: Vec<Stmt>,
}

#[derive(Clone)]
pub struct Binder {
    pub name: Name,
    pub domain: Domain,
}

#[derive(Clone)]
pub enum Domain {
    Enum(Name),
    Range(Box<Expr>, Box<Expr>),
}

#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    pub tokens: Range<usize>,
    /// The operations on the longest path through it.
    pub height: u32,
}

#[derive(Clone)]
pub enum ExprKind {
    Bool(bool),
    Int(i128, Option<IntType>),
    Name(Name),
    /// `Gear::Low` or `u8::MAX`.
    Path(Name, Name),
    /// An operator that the core has as it is.
    Op(Op, Vec<Expr>),
    Previous(u32, Box<Expr>),
    Cast(Box<Expr>, Type),
    Call(Name, Vec<Expr>),
    Method(Box<Expr>, Name, Vec<Expr>),
    Field(Box<Expr>, Name),
    /// `[value; length]`.
    Repeat(Box<Expr>, Box<Expr>),
    /// With [`Op::And`] for `forall`, and [`Op::Or`] for `exists`.
    Quantifier(Op, Binder, Box<Expr>),
    /// A whole expression with a word such as `next`, which a file that this one does not import has declared.
    Contested {
        as_keyword: Box<Expr>,
        as_name: Box<Expr>,
    },
}

impl ExprKind {
    pub fn height(&self) -> u32 {
        let above = |operands: &[Expr]| operands.iter().map(|operand| operand.height + 1).max().unwrap_or(0);
        match self {
            ExprKind::Bool(_) | ExprKind::Int(..) | ExprKind::Name(_) | ExprKind::Path(..) => 0,
            ExprKind::Op(_, operands) | ExprKind::Call(_, operands) => above(operands),
            ExprKind::Method(receiver, _, arguments) => above(arguments).max(receiver.height + 1),
            ExprKind::Repeat(item, length) => item.height.max(length.height) + 1,
            ExprKind::Contested { as_keyword, as_name } => as_keyword.height.max(as_name.height),
            ExprKind::Previous(_, inner)
            | ExprKind::Cast(inner, _)
            | ExprKind::Field(inner, _)
            | ExprKind::Quantifier(_, _, inner) => inner.height + 1,
        }
    }
}
