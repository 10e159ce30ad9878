//! Decides whether a word is a keyword or a name. That can depend on what is declared, even further
//! down, so an item that turns out to declare a keyword is read a second time.

use std::collections::BTreeMap;

use super::{Parse, Parser};
use crate::core::Name;
use crate::diagnostic::nearest;
use crate::token::{Delimiter, TokenKind};

pub const SECTIONS: [&str; 11] = [
    "locals",
    "ghosts",
    "observers",
    "instances",
    "predicate",
    "action",
    "contracts",
    "states",
    "invariants",
    "transitions",
    "end",
];
const PREFIXES: [&str; 9] = ["G", "X", "F", "always", "next", "eventually", "not", "if", "in"];
const FOLLOWERS: [&str; 16] = [
    "and",
    "or",
    "W",
    "R",
    "U",
    "weakuntil",
    "release",
    "until",
    "as",
    "then",
    "else",
    "end",
    "do",
    "with",
    "invariant",
    "variant",
];

/// Keywords that are in use as names, each with whether it can be called.
#[derive(Clone, Default, PartialEq)]
pub struct Declared(BTreeMap<String, bool>);

impl Declared {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// If `word` is among them, whether it can be called.
    pub(super) fn get(&self, word: &str) -> Option<bool> {
        self.0.get(word).copied()
    }

    pub fn extend(&mut self, other: &Declared) {
        other.0.iter().for_each(|(word, &callable)| self.add(word, callable));
    }

    pub(super) fn add(&mut self, word: &str, callable: bool) {
        if PREFIXES.contains(&word)
            || SECTIONS.contains(&word)
            || FOLLOWERS.contains(&word)
            || previous_ticks(word).is_some()
        {
            *self.0.entry(word.to_owned()).or_default() |= callable;
        }
    }
}

/// Whether `word(...)` is an operator, unless something that can be called has that name.
pub fn is_prefix_operator(word: &str) -> bool {
    matches!(word, "G" | "X" | "always" | "next" | "not" | "if") || previous_ticks(word).is_some()
}

/// 1 for `prev`, and 3 for `prev3`.
pub fn previous_ticks(word: &str) -> Option<u32> {
    match word.strip_prefix("prev")? {
        "" => Some(1),
        digits => digits.bytes().all(|digit| digit.is_ascii_digit()).then(|| digits.parse().unwrap_or(u32::MAX)),
    }
}

impl Parser<'_> {
    /// Reads a name that is being declared within the current item.
    pub(super) fn declare(&mut self, what: &str, callable: bool) -> Parse<Name> {
        let name = self.name(what)?;
        if matches!(name.text.as_str(), "true" | "false" | "_") {
            return Err(self.error(name.span, format!("`{}` cannot be a name", name.text), "choose another one"));
        }
        self.locals.add(&name.text, callable);
        Ok(name)
    }

    /// The same for a name that every item can see.
    pub(super) fn declare_global(&mut self, what: &str, callable: bool) -> Parse<Name> {
        let name = self.declare(what, callable)?;
        self.globals.add(&name.text, callable);
        Ok(name)
    }

    /// If `word` is declared, whether it can be called.
    fn declared(&self, word: &str) -> Option<bool> {
        // A variable does not hide a function of its name.
        let own = [&self.untyped, &self.locals, &self.globals].iter().filter_map(|names| names.get(word)).max();
        own.max(self.strangers.declared(word))
    }

    pub(super) fn is_declared(&self, word: &str) -> bool {
        self.declared(word).is_some()
    }

    /// Whether the next word, which can be a prefix operator, is one here.
    pub(super) fn acts_as_prefix(&self) -> bool {
        let declared = self.word(0).and_then(|word| self.declared(word));
        match self.peek(1) {
            Some(TokenKind::Word(next)) if declared.is_some() && FOLLOWERS.contains(&next.as_str()) => {
                // In `X release;` the second word has no right operand, so it is no operator.
                self.is_declared(next)
                    && self.peek(2).is_none_or(|after| matches!(after, TokenKind::Punct(';' | '=' | '<' | '>')))
            }
            Some(TokenKind::Word(_) | TokenKind::Number(_) | TokenKind::Punct('$')) => true,
            Some(TokenKind::Punct('!')) => !self.sees_at(1, "!="),
            Some(TokenKind::Open(Delimiter::Paren | Delimiter::Invisible)) => declared != Some(true),
            Some(TokenKind::Open(_) | TokenKind::Punct('-')) => declared.is_none(),
            _ => false,
        }
    }

    /// Whether the next word starts an expression, although it could also start a section or a selector.
    pub(super) fn acts_as_operand(&self) -> bool {
        self.word(0).is_some_and(|word| self.is_declared(word))
            && match self.peek(1) {
                Some(TokenKind::Punct(_) | TokenKind::Open(Delimiter::Bracket | Delimiter::Paren)) => true,
                Some(TokenKind::Word(next)) => matches!(next.as_str(), "and" | "or" | "as"),
                _ => false,
            }
    }

    /// Whether the next word looks like the name of a section, and no entry could start as it does.
    pub(super) fn at_misspelt_section(&self) -> bool {
        self.word(1).is_some_and(|next| !FOLLOWERS.contains(&next))
            && self.word(0).is_some_and(|word| nearest(word, SECTIONS).is_some())
    }

    /// Whether a section of a node, or its `end`, starts here.
    pub(super) fn at_section(&self) -> bool {
        let declares = [":", ",", "="].iter().any(|mark| self.sees_at(1, mark)) || self.opens(1, Delimiter::Bracket);
        self.word(0).is_some_and(|word| SECTIONS.contains(&word)) && !declares || self.at_trans()
    }

    /// Whether a section starts with `trans`, as other Kairos tools spell `transitions`.
    pub(super) fn at_trans(&self) -> bool {
        let goes_on = |next: &str| next == "end" || !FOLLOWERS.contains(&next) || self.sees_at(2, ":");
        self.sees("trans") && self.word(1).is_some_and(goes_on)
    }
}
