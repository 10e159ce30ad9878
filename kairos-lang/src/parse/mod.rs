//! A recursive-descent parser that recovers at `;`, at closing brackets and at sections.
//! This file is its cursor; the grammar is in the modules beside it.

mod attributes;
mod dimensions;
mod expressions;
mod items;
mod keywords;
mod node;
mod statements;
mod strangers;

use std::ops::Range;

use rustc_hash::FxHashSet;

pub use self::attributes::{Attached, detach_attributes};
pub use self::keywords::{Declared, is_prefix_operator};
use self::strangers::Strangers;
use crate::core::Name;
use crate::diagnostic::{Diagnostic, Reported};
use crate::limits;
use crate::source::Span;
use crate::syntax::{Allowed, Item};
use crate::token::{Delimiter, Token, TokenKind};

pub struct Parsed {
    pub items: Vec<Item>,
    /// The keywords that these items take as their own names.
    pub globals: Declared,
    pub allowed: Vec<Allowed>,
    pub errors: Vec<Diagnostic>,
}

/// The keywords that items take as their names, as one file sees them.
#[derive(Default)]
pub struct Surroundings {
    /// In that file, or in one that it imports at any depth.
    pub own: Declared,
    /// In any other file.
    pub strangers: Declared,
}

pub fn parse(tokens: &[Token], range: Range<usize>, attributes: &Attached, around: Surroundings) -> Parsed {
    let mut parser = Parser::new(tokens, range.clone(), attributes);
    parser.globals = around.own;
    parser.strangers = Strangers::new(around.strangers);
    let items = parser.items();
    if parser.errors.is_empty() {
        parser.reject_unused_attributes(range);
    }
    Parsed { items, globals: parser.globals, allowed: parser.allowed, errors: parser.errors }
}

type Parse<T> = Result<T, Reported>;

struct Parser<'a> {
    tokens: &'a [Token],
    at: usize,
    /// The end of the file, or the closing bracket of the group being read.
    end: usize,
    depth: usize,
    attributes: &'a Attached,
    used_attributes: FxHashSet<usize>,
    allowed: Vec<Allowed>,
    globals: Declared,
    strangers: Strangers,
    /// The keywords that the current item declares as names.
    locals: Declared,
    /// Those that name a parameter without a type, in the body of its definition. It may stand for a predicate.
    untyped: Declared,
    /// Set in the upper bound of a range, where `.` starts the quantifier's body.
    dot_ends_expression: bool,
    /// Set in the first value of an observer, where `->` starts the later one.
    arrow_ends_expression: bool,
    in_observer: bool,
    errors: Vec<Diagnostic>,
}

impl<'a> Parser<'a> {
    fn new(tokens: &'a [Token], range: Range<usize>, attributes: &'a Attached) -> Parser<'a> {
        Parser {
            tokens,
            at: range.start,
            end: range.end,
            depth: 0,
            attributes,
            used_attributes: FxHashSet::default(),
            allowed: Vec::new(),
            globals: Declared::default(),
            strangers: Strangers::default(),
            locals: Declared::default(),
            untyped: Declared::default(),
            dot_ends_expression: false,
            arrow_ends_expression: false,
            in_observer: false,
            errors: Vec::new(),
        }
    }

    fn done(&self) -> bool {
        self.at >= self.end
    }

    fn peek(&self, ahead: usize) -> Option<&'a TokenKind> {
        self.tokens[..self.end].get(self.at + ahead).map(|token| &token.kind)
    }

    fn word(&self, ahead: usize) -> Option<&'a str> {
        match self.peek(ahead) {
            Some(TokenKind::Word(word)) => Some(word),
            _ => None,
        }
    }

    /// Whether the keyword or the punctuation `text` starts `ahead` tokens on.
    fn sees_at(&self, ahead: usize, text: &str) -> bool {
        self.word(ahead) == Some(text)
            || text.chars().enumerate().all(|(at, mark)| self.peek(ahead + at) == Some(&TokenKind::Punct(mark)))
    }

    fn sees(&self, text: &str) -> bool {
        self.sees_at(0, text)
    }

    fn opens(&self, ahead: usize, delimiter: Delimiter) -> bool {
        self.peek(ahead) == Some(&TokenKind::Open(delimiter))
    }

    fn eat(&mut self, text: &str) -> bool {
        let seen = self.sees(text);
        if seen {
            self.at += if self.word(0).is_some() { 1 } else { text.len() };
        }
        seen
    }

    fn expect(&mut self, text: &str, help: &str) -> Parse<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"), help)) }
    }

    /// Ends a declaration or statement. Before a line break, a forgotten `;` is reported and then supposed.
    fn semicolon(&mut self) -> Parse<()> {
        if self.eat(";") {
            return Ok(());
        }
        let last = self.tokens[self.at - 1].span;
        if self.done() || self.span().line > last.end_line {
            self.error(last, "expected `;` after this", "add the `;`");
            return Ok(());
        }
        Err(self.unexpected("`;`", "end each declaration, clause and statement with `;`"))
    }

    /// The next token, or the last one at the end of the file.
    fn span(&self) -> Span {
        let closes = self.tokens.get(self.at).is_some_and(|token| matches!(token.kind, TokenKind::Close(_)));
        let at = if self.done() && !closes { self.end.saturating_sub(1) } else { self.at };
        self.tokens.get(at).map_or_else(Span::default, |token| token.span)
    }

    /// From the token `start` to the last one read.
    fn span_from(&self, start: usize) -> Span {
        self.tokens[start].span.to(self.tokens[self.at - 1].span)
    }

    fn error(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) -> Reported {
        self.errors.push(Diagnostic::new(span, message, help));
        Reported
    }

    fn unexpected(&mut self, expected: &str, help: &str) -> Reported {
        let message = match self.peek(0) {
            Some(found) => format!("expected {expected}, found `{found}`"),
            None => format!("expected {expected}, but there is nothing more"),
        };
        self.error(self.span(), message, help)
    }

    fn name(&mut self, what: &str) -> Parse<Name> {
        let Some(word) = self.word(0) else {
            return Err(self.unexpected(what, "a name starts with a letter or `_`"));
        };
        let name = Name { text: word.to_owned(), span: self.span(), docs: self.docs() };
        self.at += 1;
        Ok(name)
    }

    /// How many tokens on the tree that starts `ahead` tokens on ends.
    fn after_tree(&self, mut ahead: usize) -> usize {
        let mut depth = 0_usize;
        loop {
            match self.peek(ahead) {
                Some(TokenKind::Open(_)) => depth += 1,
                Some(TokenKind::Close(_)) => depth = depth.saturating_sub(1),
                Some(_) => {}
                None => return ahead,
            }
            ahead += 1;
            if depth == 0 {
                return ahead;
            }
        }
    }

    /// Skips token trees until `stop` holds or the group ends.
    fn skip_until(&mut self, stop: impl Fn(&Self) -> bool) {
        while !self.done() && !stop(self) {
            self.at += self.after_tree(0);
        }
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if self.depth >= limits::NESTING {
            let message = format!("this is nested more than {} deep", limits::NESTING);
            return Err(self.error(
                self.span(),
                message,
                "name the inner part with a predicate or an action; for a deadline, use `within`",
            ));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    /// Reads a whole bracketed group with `parse`, and continues after it whatever happens inside.
    fn group<T>(&mut self, delimiter: Delimiter, help: &str, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if !self.opens(0, delimiter) {
            return Err(self.unexpected(&format!("`{}`", TokenKind::Open(delimiter)), help));
        }
        let after = self.at + self.after_tree(0);
        let outer = (std::mem::replace(&mut self.end, after - 1), std::mem::take(&mut self.dot_ends_expression));
        let arrow_ends_expression = std::mem::take(&mut self.arrow_ends_expression);
        self.at += 1;
        let mut result = self.nested(parse);
        if result.is_ok() && !self.done() {
            result = Err(self.unexpected(&format!("`{}`", TokenKind::Close(delimiter)), help));
        }
        (self.end, self.dot_ends_expression) = outer;
        self.arrow_ends_expression = arrow_ends_expression;
        self.at = after;
        result
    }

    /// A bracketed list with commas between its entries, and perhaps after the last.
    fn list<T>(
        &mut self,
        delimiter: Delimiter,
        help: &str,
        mut entry: impl FnMut(&mut Self) -> Parse<T>,
    ) -> Parse<Vec<T>> {
        self.group(delimiter, help, |parser| {
            let mut entries = Vec::new();
            while !parser.done() {
                entries.push(entry(parser)?);
                if !parser.done() {
                    parser.expect(",", help)?;
                }
            }
            Ok(entries)
        })
    }

    /// One entry or more, with `separator` between them.
    fn separated<T>(&mut self, separator: &str, mut entry: impl FnMut(&mut Self) -> Parse<T>) -> Parse<Vec<T>> {
        let mut entries = vec![entry(self)?];
        while self.eat(separator) {
            entries.push(entry(self)?);
        }
        Ok(entries)
    }
}
