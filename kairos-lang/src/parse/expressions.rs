//! Expressions and formulas, which share one grammar. One function a level, loosest first.

use super::keywords::previous_ticks;
use super::{Parse, Parser};
use crate::core::{Arith, IntType, Op};
use crate::limits;
use crate::syntax::{Binder, Domain, Expr, ExprKind};
use crate::token::{Delimiter, TokenKind};

const COMPARISONS: [(&str, Op); 7] =
    [("==", Op::Eq), ("!=", Op::Ne), ("<=", Op::Le), (">=", Op::Ge), ("=", Op::Eq), ("<", Op::Lt), (">", Op::Gt)];

enum Bracketed {
    Group(Expr),
    Array(ExprKind),
}

impl Parser<'_> {
    fn finish(&mut self, start: usize, kind: ExprKind) -> Parse<Expr> {
        let (span, height) = (self.span_from(start), kind.height());
        if height > limits::HEIGHT {
            let message = format!("this is more than {} operations deep", limits::HEIGHT);
            return Err(self.error(span, message, "compute it in several steps"));
        }
        Ok(Expr { kind, span, tokens: start..self.at, height })
    }

    pub(super) fn implication(&mut self) -> Parse<Expr> {
        let start = self.at;
        let left = self.until()?;
        if self.sees("->") && !self.arrow_ends_expression {
            self.misplaced_arrow(&left);
        } else if !self.eat("=>") {
            return Ok(left);
        }
        let right = self.nested(Self::expression)?;
        self.finish(start, ExprKind::Op(Op::Implies, vec![left, right]))
    }

    /// Reports a `->` and steps over it, so that the rest is read as if it were `=>`.
    fn misplaced_arrow(&mut self, left: &Expr) {
        let start = self.at;
        self.eat("->");
        let help = match (&left.kind, self.in_observer) {
            (ExprKind::Int(..), false) => {
                "only an observer has `first -> later`; give a variable its first value where it is declared, as in `count: int = 0`"
            }
            (_, false) => "for \"implies\", write `=>`",
            (_, true) => "for \"implies\", write `=>`; an observer has one `first -> later`, outside all brackets",
        };
        self.error(self.span_from(start), "`->` is not an operator", help);
    }

    fn until(&mut self) -> Parse<Expr> {
        let start = self.at;
        let left = self.junction(Op::Or)?;
        let op = match self.word(0) {
            Some("W" | "weakuntil") => Op::WeakUntil,
            Some("R" | "release") => Op::Release,
            Some(word @ ("U" | "until")) => {
                let message =
                    format!("`{word}` promises that something happens some day, and no finite run can break that");
                return Err(self.error(
                    self.span(),
                    message,
                    "only safety formulas can be proved: use `W`, and `within(n, ...)` for a deadline",
                ));
            }
            _ => return Ok(left),
        };
        self.at += 1;
        let right = self.nested(Self::until)?;
        self.finish(start, ExprKind::Op(op, vec![left, right]))
    }

    fn junction(&mut self, op: Op) -> Parse<Expr> {
        let start = self.at;
        let (word, mark) = if op == Op::Or { ("or", "||") } else { ("and", "&&") };
        let mut operands = Vec::new();
        loop {
            let operand = if op == Op::Or { self.junction(Op::And)? } else { self.prefixed()? };
            let more = self.eat(word) || self.eat(mark);
            if !more && operands.is_empty() {
                return Ok(operand);
            }
            operands.push(operand);
            if !more {
                return self.finish(start, ExprKind::Op(op, operands));
            }
        }
    }

    fn prefix(&self) -> Option<Op> {
        let op = match self.word(0) {
            Some("not") => Op::Not,
            Some("X" | "next") => Op::Next,
            Some("G" | "always") => Op::Always,
            _ => return self.sees("!").then_some(Op::Not),
        };
        self.acts_as_prefix().then_some(op)
    }

    fn prefixed(&mut self) -> Parse<Expr> {
        let start = self.at;
        let Some(op) = self.prefix() else { return self.comparison() };
        self.at += 1;
        let operand = self.nested(Self::prefixed)?;
        self.finish(start, ExprKind::Op(op, vec![operand]))
    }

    fn comparator(&self) -> Option<(&'static str, Op)> {
        COMPARISONS.into_iter().find(|(mark, _)| self.sees(mark) && !self.sees("=>"))
    }

    fn comparison(&mut self) -> Parse<Expr> {
        let start = self.at;
        let left = self.arithmetic(false)?;
        if ["<=>", "<->"].iter().any(|mark| self.sees(mark)) {
            return Err(self.error(self.span(), "there is no operator for equivalence", "write `(a) == (b)`"));
        }
        let Some((mark, op)) = self.comparator() else { return Ok(left) };
        self.eat(mark);
        let right = self.arithmetic(false)?;
        if self.comparator().is_some() {
            return Err(self.error(
                self.span(),
                "comparisons do not chain",
                "write `a < b and b < c`, or put one comparison in brackets",
            ));
        }
        self.finish(start, ExprKind::Op(op, vec![left, right]))
    }

    /// A sum, or a product.
    fn arithmetic(&mut self, product: bool) -> Parse<Expr> {
        let start = self.at;
        let operand = |parser: &mut Self| if product { parser.cast() } else { parser.arithmetic(true) };
        let mut left = operand(self)?;
        loop {
            let op = match (product, self.peek(0)) {
                (false, Some(TokenKind::Punct('+'))) => Op::Arith(Arith::Add),
                (false, Some(TokenKind::Punct('-'))) if !self.sees("->") => Op::Arith(Arith::Sub),
                (true, Some(TokenKind::Punct('*'))) => Op::Arith(Arith::Mul),
                (true, Some(TokenKind::Punct('/'))) => Op::Div,
                (true, Some(TokenKind::Punct('%'))) => Op::Rem,
                _ => return Ok(left),
            };
            self.at += 1;
            let right = operand(self)?;
            left = self.finish(start, ExprKind::Op(op, vec![left, right]))?;
        }
    }

    fn cast(&mut self) -> Parse<Expr> {
        let start = self.at;
        let mut value = self.unary()?;
        while self.eat("as") {
            let ty = self.ty()?;
            value = self.finish(start, ExprKind::Cast(Box::new(value), ty))?;
        }
        Ok(value)
    }

    pub(super) fn unary(&mut self) -> Parse<Expr> {
        let start = self.at;
        let previous = self.word(0).and_then(previous_ticks).filter(|_| self.acts_as_prefix());
        if previous.is_none() && !self.sees("-") {
            return self.postfix();
        }
        self.at += 1;
        let operand = self.nested(Self::unary)?;
        let kind = match (previous, &operand.kind) {
            (Some(ticks), _) => ExprKind::Previous(ticks, Box::new(operand)),
            (None, &ExprKind::Int(value, ty)) => ExprKind::Int(-value, ty),
            (None, _) => ExprKind::Op(Op::Neg, vec![operand]),
        };
        self.finish(start, kind)
    }

    pub(super) fn postfix(&mut self) -> Parse<Expr> {
        let start = self.at;
        let mut value = self.primary()?;
        loop {
            if self.opens(0, Delimiter::Bracket) {
                for index in self.group(Delimiter::Bracket, "write `array[index]`", |parser| {
                    parser.separated(",", Self::expression)
                })? {
                    value = self.finish(start, ExprKind::Op(Op::Index, vec![value, index]))?;
                }
            } else if self.sees(".") && self.word(1).is_some() && !self.dot_ends_expression {
                self.at += 1;
                let name = self.name("a method or an output")?;
                let kind = if self.opens(0, Delimiter::Paren) {
                    ExprKind::Method(Box::new(value), name, self.arguments()?)
                } else {
                    ExprKind::Field(Box::new(value), name)
                };
                value = self.finish(start, kind)?;
            } else {
                return Ok(value);
            }
        }
    }

    pub(super) fn arguments(&mut self) -> Parse<Vec<Expr>> {
        self.list(Delimiter::Paren, "write the arguments as `(a, b)`, or `()` for none", Self::expression)
    }

    pub(super) fn primary(&mut self) -> Parse<Expr> {
        let start = self.at;
        if self.prefix().is_some() {
            return self.prefixed();
        }
        let kind = match self.peek(0) {
            Some(TokenKind::Number(text)) => self.number(text)?,
            Some(TokenKind::Open(delimiter)) => {
                let help = "join the two parts with an operator";
                match self.group(*delimiter, help, |parser| parser.bracketed(*delimiter))? {
                    Bracketed::Group(inner) => return Ok(inner),
                    Bracketed::Array(kind) => kind,
                }
            }
            Some(TokenKind::Punct('$')) => {
                self.at += 1;
                ExprKind::Name(self.name("the name of a parameter")?)
            }
            Some(TokenKind::Word(word)) => self.worded(word)?,
            _ => return Err(self.unexpected("an expression", "write a name, a number, `true` or `false` here")),
        };
        self.finish(start, kind)
    }

    fn bracketed(&mut self, delimiter: Delimiter) -> Parse<Bracketed> {
        let first = self.expression()?;
        if delimiter == Delimiter::Bracket && self.eat(";") {
            return Ok(Bracketed::Array(ExprKind::Repeat(Box::new(first), Box::new(self.expression()?))));
        }
        if delimiter != Delimiter::Bracket || !self.sees(",") {
            return Ok(Bracketed::Group(first));
        }
        let mut items = vec![first];
        while self.eat(",") && !self.done() {
            items.push(self.expression()?);
        }
        Ok(Bracketed::Array(ExprKind::Op(Op::Array, items)))
    }

    fn worded(&mut self, word: &str) -> Parse<ExprKind> {
        match word {
            "true" | "false" => {
                self.at += 1;
                Ok(ExprKind::Bool(word == "true"))
            }
            "if" if self.acts_as_prefix() => self.nested(|parser| {
                let help = "as an expression, write `if condition then a else b end`";
                let mut operands = Vec::new();
                for keyword in ["if", "then", "else"] {
                    parser.expect(keyword, help)?;
                    operands.push(parser.expression()?);
                }
                parser.expect("end", help).map(|()| ExprKind::Op(Op::If, operands))
            }),
            "forall" | "exists" if self.word(1).is_some() && self.sees_at(2, "in") => self.nested(|parser| {
                parser.at += 1;
                let binder = parser.binder()?;
                if !parser.eat(".") {
                    parser.expect(":", "write `forall k in 0..=3: formula`")?;
                }
                Ok(ExprKind::Quantifier(
                    if word == "forall" { Op::And } else { Op::Or },
                    binder,
                    Box::new(parser.expression()?),
                ))
            }),
            "F" | "eventually" if !self.is_declared(word) && self.acts_as_prefix() => {
                let message =
                    format!("`{word}` promises that something happens some day, and no finite run can break that");
                Err(self.error(
                    self.span(),
                    message,
                    "only safety formulas can be proved: give it a deadline with `within(n, ...)`",
                ))
            }
            _ => {
                let name = self.name("a name")?;
                Ok(if self.opens(0, Delimiter::Paren) {
                    ExprKind::Call(name, self.arguments()?)
                } else if self.eat("::") {
                    ExprKind::Path(name, self.name("a variant")?)
                } else {
                    ExprKind::Name(name)
                })
            }
        }
    }

    fn number(&mut self, text: &str) -> Parse<ExprKind> {
        let span = self.span();
        self.at += 1;
        let text = text.replace('_', "");
        let (radix, rest) = [("0x", 16), ("0o", 8), ("0b", 2)]
            .into_iter()
            .find_map(|(prefix, radix)| Some((radix, text.strip_prefix(prefix)?)))
            .unwrap_or((10, &text));
        let (digits, suffix) = rest.split_at(rest.find(|digit: char| !digit.is_digit(radix)).unwrap_or(rest.len()));
        let ty = IntType::named(suffix);
        if suffix.starts_with(['.', 'e', 'E', 'f']) {
            return Err(self.error(
                span,
                "there are no floating-point numbers",
                "use a scaled integer: count in thousandths, say, and write 1.5 as 1500",
            ));
        }
        if digits.is_empty() || (ty.is_none() && !suffix.is_empty()) {
            return Err(self.error(
                span,
                format!("`{text}` is not a number"),
                "a suffix is one of `i8` to `i64` and `u8` to `u64`",
            ));
        }
        let value = i128::from_str_radix(digits, radix)
            .map_err(|_| self.error(span, "this number is too large", "a literal has at most 127 bits"))?;
        Ok(ExprKind::Int(value, ty))
    }

    /// `name in Enum` or `name in low..=high`.
    pub(super) fn binder(&mut self) -> Parse<Binder> {
        let help = "range over an enum, as in `d in Door`, or over constants, as in `k in 0..=3`";
        let name = self.declare("a name", false)?;
        self.expect("in", help)?;
        let ends = |mark: &str, unless: &str| self.sees_at(1, mark) && !self.sees_at(1, unless);
        if self.word(0).is_some() && (ends(":", "::") || ends(".", "..") || self.opens(1, Delimiter::Brace)) {
            return Ok(Binder { name, domain: Domain::Enum(self.name("an enum")?) });
        }
        let low = self.arithmetic(false)?;
        if self.sees("..") && !self.sees("..=") {
            let span = self.span().to(self.tokens[self.at + 1].span);
            return Err(self.error(
                span,
                "`..` is ambiguous: Rust leaves out the upper bound, and other Kairos tools include it",
                "write `low..=high`, which includes it",
            ));
        }
        self.expect("..=", help)?;
        let outer = std::mem::replace(&mut self.dot_ends_expression, true);
        let high = self.arithmetic(false);
        self.dot_ends_expression = outer;
        Ok(Binder { name, domain: Domain::Range(Box::new(low), Box::new(high?)) })
    }
}
