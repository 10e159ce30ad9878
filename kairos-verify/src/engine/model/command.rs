//! The small imperative language that a tick is lowered to. The WhyML printer shows it as it is, and
//! symbolic execution turns it into formulas for everything else.

use super::goal::{Cover, Owner, Role};
use crate::engine::logic::{Term, variables};

pub type Block = Vec<Command>;

#[derive(Clone, Debug)]
pub enum Command {
    Comment(String),
    /// Simultaneous. No variable is written twice.
    Assign(Vec<(Term, Term)>),
    Havoc(Vec<Term>),
    State(Role, Term),
    If(Term, Block, Block),
    While(Loop),
}

#[derive(Clone, Debug)]
pub struct Loop {
    pub condition: Term,
    pub invariants: Vec<(Owner, Term)>,
    pub variant: (Owner, Term),
    pub body: Block,
}

/// Adds a statement about the present values, unless it says nothing.
pub fn state(block: &mut Block, role: Role, term: Term) {
    if !term.is(true) || matches!(role, Role::Cover(_)) {
        block.push(Command::State(role, term));
    }
}

fn walk<'a>(block: &'a [Command], visit: &mut impl FnMut(&'a Command)) {
    for command in block {
        visit(command);
        match command {
            Command::If(_, then, otherwise) => [then, otherwise].into_iter().for_each(|block| walk(block, visit)),
            Command::While(repeat) => walk(&repeat.body, visit),
            _ => {}
        }
    }
}

/// The variables that `block` may change, each once.
pub fn written(block: &[Command]) -> Vec<Term> {
    let mut vars = Vec::new();
    walk(block, &mut |command| match command {
        Command::Assign(pairs) => vars.extend(pairs.iter().map(|pair| pair.0)),
        Command::Havoc(havocked) => vars.extend(havocked),
        _ => {}
    });
    variables(&vars)
}

/// Every term that `block` holds, at any depth.
pub fn terms(block: &[Command]) -> Vec<Term> {
    let mut terms = Vec::new();
    walk(block, &mut |command| match command {
        Command::Comment(_) => {}
        Command::Assign(pairs) => terms.extend(pairs.iter().flat_map(|&(var, value)| [var, value])),
        Command::Havoc(vars) => terms.extend(vars),
        Command::State(_, term) | Command::If(term, ..) => terms.push(*term),
        Command::While(repeat) => {
            terms.extend(repeat.invariants.iter().map(|invariant| invariant.1));
            terms.extend([repeat.condition, repeat.variant.1]);
        }
    });
    terms
}

/// The owner of each goal in `block`.
pub fn owners(block: &[Command]) -> Vec<Owner> {
    let mut owners = Vec::new();
    walk(block, &mut |command| match command {
        Command::State(role, _) => owners.extend(role.owner()),
        Command::While(repeat) => owners.extend(repeat.invariants.iter().chain([&repeat.variant]).map(|pair| pair.0)),
        _ => {}
    });
    owners
}

/// The covers in `block`.
pub fn covers(block: &[Command]) -> Vec<Cover> {
    let mut covers = Vec::new();
    walk(block, &mut |command| {
        if let Command::State(Role::Cover(cover), _) = command {
            covers.push(*cover);
        }
    });
    covers
}
