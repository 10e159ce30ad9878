//! Resolves names, checks types and expands definitions: syntax in, core out.

use crate::core::Unit;
use crate::diagnostic::Diagnostic;
use crate::syntax::Program;

pub fn check(_program: &Program) -> (Unit, Vec<Diagnostic>) {
    todo!()
}
