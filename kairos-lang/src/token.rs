//! The flat tokens that both the macro and the lexer hand to the parser.

use std::fmt::{self, Write};

use crate::source::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum TokenKind {
    /// An identifier or keyword, without any `r#`.
    Word(String),
    /// A number as written, such as `1_000`, `0xffu8` or `2.5`. A trailing `.` is a token of its own.
    Number(String),
    /// The contents of a string literal.
    Text(String),
    /// The text of an outer doc comment. `#[doc = "..."]` means the same.
    Doc(String),
    /// One character. Spacing is not kept, because `macro_rules` loses it.
    Punct(char),
    Open(Delimiter),
    Close(Delimiter),
    /// Any other Rust token, as written.
    Other(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    Paren,
    Bracket,
    Brace,
    /// The group around a `macro_rules` fragment of more than one token tree.
    Invisible,
}

impl fmt::Display for TokenKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            TokenKind::Word(text) | TokenKind::Number(text) | TokenKind::Other(text) => f.write_str(text),
            TokenKind::Text(text) => write!(f, "{text:?}"),
            TokenKind::Doc(_) => Ok(()),
            TokenKind::Punct(mark) => write!(f, "{mark}"),
            TokenKind::Open(Delimiter::Paren | Delimiter::Invisible) => f.write_str("("),
            TokenKind::Open(Delimiter::Bracket) => f.write_str("["),
            TokenKind::Open(Delimiter::Brace) => f.write_str("{"),
            TokenKind::Close(Delimiter::Paren | Delimiter::Invisible) => f.write_str(")"),
            TokenKind::Close(Delimiter::Bracket) => f.write_str("]"),
            TokenKind::Close(Delimiter::Brace) => f.write_str("}"),
        }
    }
}

/// The tokens on one line, with a space wherever the source has a gap.
pub(crate) fn spell(tokens: &[Token]) -> String {
    let mut text = String::new();
    for (at, token) in tokens.iter().enumerate() {
        if at > 0 && tokens[at - 1].span.end() != token.span.start() {
            text.push(' ');
        }
        let _ = write!(text, "{}", token.kind);
    }
    text
}
