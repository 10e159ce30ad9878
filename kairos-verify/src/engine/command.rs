//! The small imperative language that a tick is lowered to. The WhyML printer shows it as it is, and
//! symbolic execution turns it into formulas for everything else.

use kairos_lang::core::{Clause, FunctionId, SiteId};

use super::job::Job;
use super::logic::Term;
use crate::outcome::Subject;

/// Who answers for a goal. What an owner claims is assumed only as long as all its goals are proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Owner {
    /// One of the user's checks.
    Check(Subject),
    /// The variable that starts with this cell stays within its type.
    Range(Term),
    /// A function's result fits its type.
    ResultRange(FunctionId),
    /// Only reachable keys of the product with the assumptions occur.
    Keys,
    /// Each tick establishes its record.
    Records,
    /// A loop annotation of an opened instance.
    Inner(SiteId),
    /// An inferred invariant of a control state.
    Lemma(usize, Term),
}

impl Owner {
    /// What its goals are, for a reader of the obligations.
    pub fn label(self, job: &Job) -> String {
        let (unit, node) = (job.unit, job.node);
        let clause = |kind: &str, at: usize, clause: &Clause| {
            format!("{kind} {}: {}", at + 1, clause.name.as_ref().unwrap_or(&clause.text))
        };
        match self {
            Owner::Check(Subject::Ensures(at)) => clause("ensures", at, &node.ensures[at]),
            Owner::Check(Subject::Invariant(at)) => clause("invariant", at, &node.invariants[at].clause),
            Owner::Check(Subject::Safety(site)) | Owner::Inner(site) => {
                format!("safety, which fails if {}", unit[site].failure)
            }
            Owner::Check(Subject::Call { instance, clause: at }) => {
                let instance = &node.instances[instance];
                clause(&format!("call of {}, requires", instance.name.text), at, &unit[instance.node].requires[at])
            }
            Owner::Range(cell) => format!("the range of {}", cell.name()),
            Owner::ResultRange(_) => "the range of the result".to_owned(),
            Owner::Keys => "a reachable product state".to_owned(),
            Owner::Records => "the record of this tick".to_owned(),
            Owner::Lemma(state, _) => format!("an inferred invariant of {}", node.states[state].name.text),
        }
    }
}

/// Something that the user expects to be able to happen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub enum Cover {
    /// `index` is one past the state's last transition for the idle step.
    Transition { state: usize, index: usize },
    /// The left side of the `=>` in this `ensures`.
    Trigger(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Known from here on.
    Assume,
    /// To be proved, and known from here on.
    Assert(Owner),
    /// To be proved.
    Check(Owner),
    Cover(Cover),
    /// An `int` fits the `i64` that runs it. Only the search cares.
    Fits,
}

impl Role {
    pub fn owner(self) -> Option<Owner> {
        if let Role::Assert(owner) | Role::Check(owner) = self { Some(owner) } else { None }
    }

    /// Whether a run goes on past this only if it holds.
    pub fn blocks(self) -> bool {
        matches!(self, Role::Assume | Role::Assert(_))
    }
}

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
    super::logic::variables(&vars)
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
