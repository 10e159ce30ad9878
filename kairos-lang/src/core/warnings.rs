//! The warnings of the front end, and where the source has silenced a warning of any origin.

use serde::{Deserialize, Serialize};

use super::{NodeId, Unit};
use crate::source::Span;
use crate::warning::Code;

/// Something that compiles, but may not mean what it seems to. It is kept even where it is allowed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Warning {
    pub code: Code,
    pub span: Span,
    pub message: String,
    /// The mend.
    pub help: String,
    /// The node that it lies in, or those that use the item that it lies in. An unused item has none.
    pub nodes: Vec<NodeId>,
}

/// Silences the warnings of one code that name exactly this span.
///
/// An `allow` gives one of these for each clause, name, transition and site under it. One span around them all
/// would not do, because `macro_rules` can bring their tokens from anywhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Allow {
    pub code: Code,
    pub span: Span,
}

impl Unit {
    /// Whether `#[kairos(allow(...))]` silences a warning at `span`, which may be about a `node`.
    pub fn is_allowed(&self, code: Code, span: Span, node: Option<NodeId>) -> bool {
        let by_node = node.is_some_and(|node| self[node].options.allows.contains(&code));
        code.can_be_allowed() && (by_node || self.allows.contains(&Allow { code, span }))
    }
}
