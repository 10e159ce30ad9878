//! A word such as `next` that only a stranger declares: a file that is loaded, but not imported by this one.
//! It is an operator in a formula and a name in code. Which of the two an expression is can depend on where a
//! predicate is used, so it is read both ways, and the checker chooses.

use std::cell::Cell;

use super::{Declared, Parse, Parser};
use crate::syntax::{Expr, ExprKind};

#[derive(Default)]
pub struct Strangers {
    words: Declared,
    /// How the current expression is being read.
    reading: Option<Reading>,
    /// Whether it has one of `words` where an operator could stand.
    met: Cell<bool>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reading {
    AsKeyword,
    AsName,
}

impl Strangers {
    pub fn new(words: Declared) -> Strangers {
        Strangers { words, ..Strangers::default() }
    }

    /// If `word` counts as declared in the current reading, whether it can be called.
    pub fn declared(&self, word: &str) -> Option<bool> {
        let callable = self.words.get(word)?;
        self.met.set(true);
        (self.reading != Some(Reading::AsKeyword)).then_some(callable)
    }
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parse<Expr> {
        if self.strangers.words.is_empty() || self.strangers.reading.is_some() {
            return self.implication();
        }
        let start = self.at;
        let earlier_errors = self.errors.len();
        self.strangers.met.set(false);
        let as_keyword = self.read(Reading::AsKeyword);
        if !self.strangers.met.get() {
            return as_keyword;
        }
        let keyword_end = std::mem::replace(&mut self.at, start);
        let keyword_errors = self.errors.split_off(earlier_errors);
        let as_name = self.read(Reading::AsName);
        let name_parses = self.errors.len() == earlier_errors;
        match (as_keyword, as_name) {
            (Ok(as_keyword), Ok(as_name)) if name_parses && keyword_errors.is_empty() && self.at == keyword_end => {
                Ok(contested(as_keyword, as_name))
            }
            (_, as_name) if name_parses && (!keyword_errors.is_empty() || self.at > keyword_end) => as_name,
            (as_keyword, _) => {
                self.at = keyword_end;
                self.errors.truncate(earlier_errors);
                self.errors.extend(keyword_errors);
                as_keyword
            }
        }
    }

    fn read(&mut self, reading: Reading) -> Parse<Expr> {
        self.strangers.reading = Some(reading);
        let expr = self.implication();
        self.strangers.reading = None;
        expr
    }
}

fn contested(as_keyword: Expr, as_name: Expr) -> Expr {
    // A bare name has one reading, and must stay recognizable as the size of an array.
    if as_keyword.height == 0 {
        return as_name;
    }
    let (span, tokens) = (as_name.span, as_name.tokens.clone());
    let kind = ExprKind::Contested { as_keyword: Box::new(as_keyword), as_name: Box::new(as_name) };
    Expr { height: kind.height(), kind, span, tokens }
}
