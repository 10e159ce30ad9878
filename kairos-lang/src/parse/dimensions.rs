//! The square brackets after a declared name: `open[Door]`, `link[Door * Port]`, and what other Kairos tools write.

use std::rc::Rc;

use super::{Parse, Parser};
use crate::core::Name;
use crate::limits;
use crate::source::Span;
use crate::syntax::{Expr, ForeignArray, ForeignIndex, Type};
use crate::token::{self, Delimiter};

pub enum Dimensions {
    /// Outermost first. A scalar has none.
    Sizes(Vec<Expr>),
    Foreign(Span, Vec<ForeignIndex>),
}

impl Dimensions {
    /// The type of the variable `name`.
    pub fn of(self, name: &Name, element: Type) -> Type {
        match self {
            Dimensions::Sizes(sizes) => sizes.into_iter().rev().fold(element, |element, size| Type::Array {
                span: size.span.to(element.span()),
                element: Rc::new(element),
                size: Rc::new(size),
            }),
            Dimensions::Foreign(span, indices) => {
                Type::Foreign(Rc::new(ForeignArray { name: name.text.clone(), span, indices, element }))
            }
        }
    }
}

impl Parser<'_> {
    pub(super) fn dimensions(&mut self) -> Parse<Dimensions> {
        if !self.opens(0, Delimiter::Bracket) {
            return Ok(Dimensions::Sizes(Vec::new()));
        }
        let start = self.at;
        let help = "write `name[Door]` or `name[Door * Port]`; for any other size, write `name: [int; size]`";
        self.group(Delimiter::Bracket, help, |parser| {
            if parser.finds(&[",", ".."], &[]) {
                let span = parser.tokens[start].span.to(parser.tokens[parser.end].span);
                return parser.foreign_indices().map(|indices| Dimensions::Foreign(span, indices));
            }
            let sizes = parser.separated("*", Self::primary)?;
            if sizes.len() > limits::NESTING {
                return Err(parser.error(sizes[0].span, "this array has too many dimensions", "use fewer"));
            }
            Ok(Dimensions::Sizes(sizes))
        })
    }

    /// Whether one of `marks` comes in this group, before any of `ends`.
    fn finds(&mut self, marks: &[&str], ends: &[&str]) -> bool {
        let start = self.at;
        self.skip_until(|parser| marks.iter().chain(ends).any(|mark| parser.sees(mark)));
        let found = marks.iter().any(|mark| self.sees(mark));
        self.at = start;
        found
    }

    /// The text up to the first of `ends`.
    fn text_until(&mut self, ends: &[&str]) -> String {
        let start = self.at;
        self.skip_until(|parser| ends.iter().any(|end| parser.sees(end)));
        token::spell(&self.tokens[start..self.at])
    }

    fn foreign_indices(&mut self) -> Parse<Vec<ForeignIndex>> {
        let mut indices = Vec::new();
        while !self.done() {
            let first = self.text_until(&[",", "*", ".."]);
            let index = if self.eat("..=") || self.eat("..") {
                let another_range_follows = self.finds(&[".."], &[","]);
                let high = self.text_until(if another_range_follows { &["*"] } else { &[","] });
                (!high.is_empty()).then(|| ForeignIndex::Range { length: one_more_than(&high) })
            } else {
                (!first.is_empty()).then_some(ForeignIndex::Single(first))
            };
            indices.push(index.ok_or_else(|| self.unexpected("a size", "write an array as `name: [int; 4]`"))?);
            let _ = self.eat(",") || self.eat("*");
        }
        Ok(indices)
    }
}

fn one_more_than(high: &str) -> String {
    if let Ok(number) = high.parse::<u64>() {
        return (u128::from(number) + 1).to_string();
    }
    let less_one = high.strip_suffix('1').and_then(|rest| rest.trim_end().strip_suffix('-'));
    less_one.map_or_else(|| format!("{high} + 1"), |length| length.trim_end().to_owned())
}
