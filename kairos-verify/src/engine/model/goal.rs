//! What a statement about a tick is for, and who answers for it.

use kairos_lang::core::{Clause, FunctionId, Node, SiteId, Unit};

use crate::engine::logic::Term;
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
    /// The loop with this variant has ended within the iterations that the certificate writes out.
    Unwinding(SiteId),
    Lemma(Lemma),
}

/// An invariant that an engine has proposed: `formula` holds whenever a tick ends in the control state `state`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Lemma {
    pub state: usize,
    pub formula: Term,
}

impl Owner {
    /// The user's check, if it is one.
    pub fn subject(self) -> Option<Subject> {
        if let Owner::Check(subject) = self { Some(subject) } else { None }
    }

    /// What its goals are, for a reader of the obligations.
    pub fn label(self, unit: &Unit, node: &Node) -> String {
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
            Owner::Unwinding(_) => "the loop has ended by now".to_owned(),
            Owner::Keys => "a reachable product state".to_owned(),
            Owner::Records => "the record of this tick".to_owned(),
            Owner::Lemma(lemma) => format!("an inferred invariant of {}", node.states[lemma.state].name.text),
        }
    }
}

/// Something that the user expects to be able to happen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize, serde::Deserialize)]
pub enum Cover {
    /// `index` is one past the state's last transition for the idle step.
    Transition {
        state: usize,
        index: usize,
    },
    Premise(PremiseId),
}

/// The left side of one `=>` in an `ensures`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
pub struct PremiseId {
    pub clause: usize,
    /// Among the premises of that clause.
    pub index: usize,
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
