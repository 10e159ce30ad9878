//! A node as a Lustre program, with its contracts as observers, in the dialect that JKind and Kind 2 share.
//!
//! All its properties are valid exactly when all the node's checks hold. Nothing records that one has
//! failed, since that would be state for a checker to reason about; from then on the others mean nothing.

mod arithmetic;
mod block;
mod checks;
mod expr;
mod function;
mod names;
mod print;
mod program;
mod sites;
mod term;
mod tick;
mod watcher;

use kairos_lang::core::{FunctionId, NodeId, SiteId, Unit};
use kairos_lang::diagnostic::Diagnostic;

use self::program::Program;

const LEGEND: &str = "\
-- Each check is a property, and each assumption an assertion. After a tick on which a safety property
-- or an instance's assumption fails, the other properties mean nothing.
";

/// Why a node has no translation.
enum Refusal {
    /// The variant of a `while`.
    Loop(SiteId),
    TooLarge,
}

pub fn lustre(unit: &Unit, main: NodeId) -> Result<String, Diagnostic> {
    let mut program = Program::new(unit);
    (0..unit.functions.len()).for_each(|at| program.function(FunctionId::new(at)));
    for node in unit.with_descendants([main]) {
        program.node(node, node == main).map_err(|refusal| match refusal {
            Refusal::Loop(variant) => Diagnostic::new(
                unit[variant].span,
                "Lustre has no loops, so it cannot express the `while` with this variant",
                "write the loop as a `for` over a constant range, or use `emit whyml` or `emit smt2`",
            ),
            Refusal::TooLarge => Diagnostic::new(
                unit[node].name.span,
                format!(
                    "`{}` is too large to write as Lustre, with a stream for each array element",
                    unit[node].name.text
                ),
                "shorten the arrays that it indexes at run time",
            ),
        })?;
    }
    let name = &unit[main].name.text;
    Ok(format!("-- The Kairos node `{name}`, for JKind and Kind 2.\n{LEGEND}{}{}", program.types(), program.text))
}
