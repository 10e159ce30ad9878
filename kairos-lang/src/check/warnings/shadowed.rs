//! `shadowed`: a variable hides a constant, or a definition replaces a pattern or an operator word.

use super::Owner;
use crate::check::Checker;
use crate::check::calls::OPERATORS;
use crate::check::scope::{Callee, Meaning};
use crate::core::Name;
use crate::parse::is_prefix_operator;
use crate::source::Span;
use crate::warning::Code;

impl Checker<'_> {
    /// Looks at the declaration of a variable, a parameter or an instance. A stranger's constant is no loss.
    pub(in crate::check) fn check_variable_name(&mut self, name: &Name, owner: Option<Owner>) {
        let text = name.text.as_str();
        let (kind, declared) = match self.globals.names.values.get(text) {
            Some(&(Meaning::Variant(_), _)) => {
                let mut enums = self.globals.variants[text].iter().map(|owner| self.unit[owner.0].name.span);
                ("variant", enums.find(|&declared| self.sees(name.span, declared)))
            }
            Some(&(_, declared)) => ("constant", Some(declared).filter(|&declared| self.sees(name.span, declared))),
            None => return,
        };
        if let Some(declared) = declared {
            let message = format!("this `{text}` hides the {kind} `{text}`");
            let help = format!("rename this one, or the {kind} on {}", self.line_of(declared, name.span));
            self.warnings.add(owner, Code::Shadowed, name.span, message, help);
        }
    }

    /// Looks at the declaration of a function, a spec definition or a predicate.
    pub(in crate::check) fn check_callable_name(&mut self, name: &Name, callee: Callee) {
        let text = name.text.as_str();
        let owner = self.item_owner(callee);
        if is_prefix_operator(text) || OPERATORS.contains(&text) {
            let message = format!("this `{text}` replaces the operator `{text}`");
            let help = format!("rename it: `{text}(...)` now calls it, even in a contract");
            self.warnings.add(owner, Code::Shadowed, name.span, message, help);
        } else if self.imported_pattern(name).is_some() {
            self.replaces_pattern(text, name.span, owner);
        }
    }

    pub(in crate::check) fn replaces_pattern(&mut self, name: &str, declared: Span, owner: Option<Owner>) {
        let message = format!("this `{name}` replaces the pattern `{name}` of the library");
        let help = format!("rename it: `{name}(...)` now calls it, even in a contract");
        self.warnings.add(owner, Code::Shadowed, declared, message, help);
    }
}
