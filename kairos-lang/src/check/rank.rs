//! The rank of a name that has several meanings. First comes what its own file defines or imports, at any depth;
//! then a pattern that the file imports, or in a formula an operator word; then an item of a stranger, which is any
//! other loaded file. A word that is newer than the first release comes last, so that it breaks nobody's code.

use super::calls::OPERATORS;
use super::scope::{Callee, Meaning};
use super::{Checked, Checker};
use crate::core::{EnumId, Name};
use crate::source::Span;
use crate::syntax::Expr;

/// Who gets a name that both a stranger's item and a pattern or an operator have.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Winner {
    Language,
    Stranger,
}

impl<'p> Checker<'p> {
    /// Whether what is written at `used` lies in the file of `declared`, or in one that imports it.
    pub(super) fn sees(&self, used: Span, declared: Span) -> bool {
        self.program.imports.sees(used.file, declared.file)
    }

    /// The pattern called `name`, if the file in which it stands imports the library.
    pub(super) fn imported_pattern(&self, name: &Name) -> Option<Callee> {
        let &(pattern, declared) = self.globals.patterns.get(name.text.as_str())?;
        self.sees(name.span, declared).then_some(pattern)
    }

    /// The function, spec definition or pattern that `name` calls. `None` leaves it to the built-in operators.
    pub(super) fn global_callable(&mut self, name: &Name) -> Option<Callee> {
        let text = name.text.as_str();
        let Some(&(item, declared)) = self.globals.names.callables.get(text) else {
            return self.globals.patterns.get(text).map(|entry| entry.0);
        };
        let pattern = self.imported_pattern(name);
        let has_rival = pattern.is_some() || OPERATORS.contains(&text);
        if has_rival && !self.sees(name.span, declared) && self.contest() == Winner::Language {
            return pattern;
        }
        if pattern.is_some() {
            self.replaces_pattern(text, declared, self.item_owner(item));
        }
        Some(item)
    }

    pub(super) fn contested(&mut self, as_keyword: &'p Expr, as_name: &'p Expr) -> &'p Expr {
        if self.contest() == Winner::Language { as_keyword } else { as_name }
    }

    /// Code has no patterns and no temporal operators, so there the stranger wins.
    fn contest(&mut self) -> Winner {
        self.has_contests = true;
        self.frame.winner.unwrap_or(Winner::Stranger)
    }

    /// Checks a formula with patterns and operators ranked above strangers. Where that makes no sense, as in
    /// `y == next(x)` on integers, it must mean the strangers' items, and is checked again with those.
    pub(super) fn by_rank<T>(&mut self, check: impl Fn(&mut Self) -> Checked<T>) -> Checked<T> {
        if self.frame.winner.is_some() {
            return check(self);
        }
        let earlier_errors = self.errors.len();
        let first_sighting = self.sightings.len();
        let ranked = self.with_winner(Winner::Language, &check);
        // In a rehearsal the parameters are poison, so only an error tells that a reading has failed.
        let failed = |checker: &Self, result: &Checked<T>| {
            checker.errors.len() > earlier_errors || (result.is_err() && !checker.errors.rehearsing)
        };
        if !self.has_contests || !failed(self, &ranked) || self.errors.is_exhausted() {
            return ranked;
        }
        let ranked_errors = self.errors.withdraw_from(earlier_errors);
        self.sightings.take_from(first_sighting);
        let fallback = self.with_winner(Winner::Stranger, &check);
        if failed(self, &fallback) && !ranked_errors.is_empty() && !self.errors.is_exhausted() {
            self.errors.withdraw_from(earlier_errors);
            self.errors.restore(ranked_errors);
            return ranked;
        }
        fallback
    }

    fn with_winner<T>(&mut self, winner: Winner, check: impl Fn(&mut Self) -> T) -> T {
        self.frame.winner = Some(winner);
        let result = check(self);
        self.frame.winner = None;
        result
    }

    /// Where the `const` called `name` is declared.
    pub(super) fn const_named(&self, name: &str) -> Option<Span> {
        let &(meaning, declared) = self.globals.names.values.get(name)?;
        matches!(meaning, Meaning::Defined(Callee::Const(_))).then_some(declared)
    }

    /// Of the enums that have the variant `name`, the only one that is no stranger at `span`.
    pub(super) fn only_own_enum(&self, name: &str, span: Span) -> Option<EnumId> {
        let owners = self.globals.variants[name].iter().map(|owner| owner.0);
        let mut own = owners.filter(|&id| self.sees(span, self.unit[id].name.span));
        own.next().filter(|_| own.next().is_none())
    }
}
