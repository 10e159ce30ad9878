//! Statements and blocks.

use super::{Parse, Parser};
use crate::syntax::{Arm, Stmt, StmtKind};
use crate::token::Delimiter;

impl Parser<'_> {
    /// `{ statements }`. A mistake inside is reported, and the block goes on after it.
    pub(super) fn block(&mut self) -> Parse<Vec<Stmt>> {
        self.group(Delimiter::Brace, "write the statements in `{ ... }`, or `{ }` for none", |parser| {
            let mut block = parser.statements();
            while !parser.done() {
                parser.unexpected("a statement", "this closes no `if`, `match` or `while`; remove it");
                parser.at += 1;
                parser.eat(";");
                block.extend(parser.statements());
            }
            Ok(block)
        })
    }

    fn at_assignment(&self) -> bool {
        let mut ahead = 1;
        while self.opens(ahead, Delimiter::Bracket) {
            ahead = self.after_tree(ahead);
        }
        self.word(0).is_some() && [":=", ",", "."].iter().any(|mark| self.sees_at(ahead, mark))
    }

    fn ends_statements(&self) -> bool {
        self.done() || ((self.sees("end") || self.sees("else")) && !self.at_assignment())
    }

    fn statements(&mut self) -> Vec<Stmt> {
        let mut block = Vec::new();
        while !self.ends_statements() {
            let start = self.at;
            let compound = !self.at_assignment() && matches!(self.word(0), Some("if" | "match" | "while"));
            let statement = self.nested(Self::statement).and_then(|kind| {
                let span = self.span_from(start);
                if self.ends_statements() || matches!(kind, Some(StmtKind::For(..))) {
                    self.eat(";");
                } else {
                    self.semicolon()?;
                }
                Ok(kind.map(|kind| Stmt { kind, span }))
            });
            match statement {
                Ok(statement) => block.extend(statement),
                Err(_) if compound => self.skip_compound(start),
                Err(_) => {
                    self.skip_until(|parser| parser.sees(";"));
                    self.eat(";");
                }
            }
        }
        block
    }

    /// Skips the statement that starts at `start`, up to its own `end`.
    fn skip_compound(&mut self, start: usize) {
        self.at = start;
        let mut open = 0;
        while !self.done() {
            match self.word(0) {
                Some("if" | "match" | "while") => open += 1,
                Some("end") => open -= 1,
                _ => {}
            }
            self.at += self.after_tree(0);
            if open == 0 {
                break;
            }
        }
        self.eat(";");
    }

    /// `None` is `skip`.
    fn statement(&mut self) -> Parse<Option<StmtKind>> {
        let calls = self.opens(1, Delimiter::Paren) && {
            let after = self.after_tree(1);
            self.peek(after).is_none() || self.sees_at(after, ";")
        };
        Ok(Some(match self.word(0) {
            _ if self.at_assignment() => self.assignment()?,
            Some("if") if !calls => self.conditional()?,
            Some("match") if !calls => self.matching()?,
            Some("while") if !calls => self.repetition()?,
            Some("for") if !calls => {
                self.at += 1;
                StmtKind::For(self.binder()?, self.block()?)
            }
            Some(_) if self.opens(1, Delimiter::Paren) => StmtKind::Call(self.name("an action")?, self.arguments()?),
            Some("skip") => {
                self.at += 1;
                return Ok(None);
            }
            Some("let") if self.word(1).is_some() => {
                return Err(
                    self.unexpected("a statement", "declare the variable under `locals`, and assign to it with `:=`")
                );
            }
            Some(_) => self.assignment()?,
            None => return Err(self.unexpected("a statement", "write an assignment such as `y := x;`, or `skip;`")),
        }))
    }

    fn assignment(&mut self) -> Parse<StmtKind> {
        let targets = self.separated(",", Self::postfix)?;
        self.expect(":=", "assign with `:=`, as in `count := count + 1;`")?;
        Ok(StmtKind::Assign(targets, self.separated(",", Self::expression)?))
    }

    fn conditional(&mut self) -> Parse<StmtKind> {
        let help = "write `if condition then ... else ... end;`, with one `end` for each `if`";
        self.at += 1;
        let condition = self.expression()?;
        self.expect("then", help)?;
        let then = self.statements();
        let otherwise = if self.eat("else") { self.statements() } else { Vec::new() };
        self.expect("end", help)?;
        Ok(StmtKind::If(condition, then, otherwise))
    }

    fn matching(&mut self) -> Parse<StmtKind> {
        let help = "write `match value with | Low { ... } | _ { ... } end;`";
        self.at += 1;
        let value = self.expression()?;
        self.expect("with", help)?;
        let mut arms = Vec::new();
        while self.eat("|") {
            let start = self.at;
            let patterns = if self.eat("_") { Vec::new() } else { self.separated("|", Self::unary)? };
            arms.push(Arm { span: self.span_from(start), patterns, body: self.block()? });
        }
        self.expect("end", help)?;
        Ok(StmtKind::Match(value, arms))
    }

    fn repetition(&mut self) -> Parse<StmtKind> {
        let help = "write `while condition invariant: formula; variant: expression; do ... end;`";
        let keyword = self.span();
        self.at += 1;
        let condition = self.expression()?;
        let (mut invariants, mut variants) = (Vec::new(), Vec::new());
        while let Some(word @ ("invariant" | "variant")) = self.word(0) {
            self.at += 1;
            self.expect(":", help)?;
            if word == "variant" { &mut variants } else { &mut invariants }.push(self.expression()?);
            self.semicolon()?;
        }
        self.expect("do", help)?;
        let body = self.statements();
        self.expect("end", help)?;
        if let Some(second) = variants.get(1) {
            return Err(self.error(
                second.span,
                "a loop has exactly one variant",
                "remove this one, or add the two up",
            ));
        }
        let help = "before `do`, add `variant: e;`, where each iteration lowers `e` and none starts with it below 0";
        let variant = variants
            .pop()
            .ok_or_else(|| self.error(keyword, "this loop has no variant, so nothing shows that it ends", help))?;
        Ok(StmtKind::While { condition, invariants, variant: Box::new(variant), body })
    }
}
