//! Splits the text of a `.kairos` file into Rust's tokens, and skips `(* ... *)` as well as Rust's comments.

use unicode_ident::{is_xid_continue, is_xid_start};

use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::source::Span;
use crate::token::{Delimiter, Token, TokenKind};

/// The tokens of `text`, with balanced delimiters, or the first reason why there are none.
pub fn lex(text: &str, file: u32) -> Result<Vec<Token>, Diagnostic> {
    let mut lexer = Lexer { rest: text, here: Span { file, line: 1, column: 1, end_line: 1, end_column: 1 } };
    let mut tokens: Vec<Token> = Vec::new();
    let mut open: Vec<(Delimiter, Span)> = Vec::new();
    while !lexer.rest.is_empty() {
        (lexer.here.line, lexer.here.column) = lexer.here.end();
        let Some(kind) = lexer.token()? else { continue };
        match kind {
            TokenKind::Open(delimiter) => open.push((delimiter, lexer.here)),
            TokenKind::Close(delimiter) => match open.pop() {
                Some((opened, _)) if opened == delimiter => {}
                Some((opened, at)) => {
                    let (opener, closer) = (TokenKind::Open(opened), TokenKind::Close(opened));
                    return Err(lexer.error(
                        format!("this `{kind}` does not match the `{opener}` on line {}", at.line),
                        format!("close that one first, with `{closer}`"),
                    ));
                }
                None => return Err(lexer.error(format!("this `{kind}` closes nothing"), "remove it")),
            },
            _ => {}
        }
        tokens.push(Token { kind, span: lexer.here });
        if tokens.len() > limits::TOKENS {
            return Err(too_many_tokens(lexer.here));
        }
    }
    match open.pop() {
        None => Ok(tokens),
        Some((delimiter, span)) => Err(Diagnostic::new(
            span,
            format!("this `{}` is never closed", TokenKind::Open(delimiter)),
            format!("add the `{}`", TokenKind::Close(delimiter)),
        )),
    }
}

pub(crate) fn too_many_tokens(span: Span) -> Diagnostic {
    let message = format!("here the program passes {} tokens, with its imports", limits::TOKENS);
    Diagnostic::new(span, message, "split it into several invocations or root files")
}

struct Lexer<'a> {
    rest: &'a str,
    /// The token being read, so far.
    here: Span,
}

impl<'a> Lexer<'a> {
    fn error(&self, message: impl Into<String>, help: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.here, message, help)
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        for character in taken.chars() {
            if character == '\n' {
                self.here.end_line += 1;
                self.here.end_column = 0;
            }
            self.here.end_column += 1;
        }
        taken
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|character| !keep(character)).unwrap_or(self.rest.len()))
    }

    /// Reads one token, or one stretch of space or comment.
    fn token(&mut self) -> Result<Option<TokenKind>, Diagnostic> {
        let starts_word = |character| character == '_' || is_xid_start(character);
        let first = self.rest.chars().next().unwrap_or(' ');
        if first.is_whitespace() || matches!(first, '\u{1a}' | '\u{feff}') {
            self.take(first.len_utf8());
            return Ok(None);
        }
        if self.rest.starts_with("//") {
            let doc = self.take_while(|character| character != '\n').strip_prefix("///");
            return Ok(doc.filter(|text| !text.starts_with('/')).map(|text| TokenKind::Doc(text.to_owned())));
        }
        if self.rest.starts_with("/*") {
            let doc = self.comment("/*", "*/")?.strip_prefix('*');
            return Ok(doc
                .filter(|text| !text.is_empty() && !text.starts_with('*'))
                .map(|text| TokenKind::Doc(text.to_owned())));
        }
        if self.rest.starts_with("(*") {
            return self.comment("(*", "*)").map(|_| None);
        }
        if self.rest.strip_prefix("r#").is_some_and(|rest| rest.starts_with(starts_word)) {
            self.take(2);
        } else if first == '"'
            || self.rest.strip_prefix('r').is_some_and(|rest| rest.trim_start_matches('#').starts_with('"'))
        {
            return self.string().map(|text| Some(TokenKind::Text(text)));
        }
        if starts_word(first) {
            return Ok(Some(TokenKind::Word(self.take_while(is_xid_continue).to_owned())));
        }
        if first.is_ascii_digit() {
            let mut number = self.take_while(is_xid_continue).to_owned();
            if self.rest.strip_prefix('.').is_some_and(|rest| rest.starts_with(|digit: char| digit.is_ascii_digit())) {
                number += self.take(1);
                number += self.take_while(is_xid_continue);
            }
            return Ok(Some(TokenKind::Number(number)));
        }
        self.take(first.len_utf8());
        Ok(Some(match first {
            '(' => TokenKind::Open(Delimiter::Paren),
            '[' => TokenKind::Open(Delimiter::Bracket),
            '{' => TokenKind::Open(Delimiter::Brace),
            ')' => TokenKind::Close(Delimiter::Paren),
            ']' => TokenKind::Close(Delimiter::Bracket),
            '}' => TokenKind::Close(Delimiter::Brace),
            _ if first.is_ascii_punctuation() => TokenKind::Punct(first),
            _ => {
                return Err(self.error(
                    format!("the character {first:?} (U+{:04X}) has no meaning here", u32::from(first)),
                    "operators and quotes are plain ASCII; retype it, or move it into a comment",
                ));
            }
        }))
    }

    /// The inside of a comment that nests.
    fn comment(&mut self, open: &str, close: &str) -> Result<&'a str, Diagnostic> {
        self.take(2);
        let (mut depth, mut at) = (1, 0);
        while at < self.rest.len() {
            let ahead = &self.rest.as_bytes()[at..];
            if ahead.starts_with(close.as_bytes()) {
                depth -= 1;
                if depth == 0 {
                    return Ok(&self.take(at + 2)[..at]);
                }
                at += 2;
            } else if ahead.starts_with(open.as_bytes()) {
                depth += 1;
                at += 2;
            } else {
                at += 1;
            }
        }
        Err(self.error("this comment never ends", format!("close it with `{close}`; such comments nest")))
    }

    fn string(&mut self) -> Result<String, Diagnostic> {
        let prefix = self.take_while(|character| character != '"');
        self.take(1);
        let unclosed = self.error("this string never ends", "close it with `\"`");
        if let Some(hashes) = prefix.strip_prefix('r') {
            let length = self.rest.find(&format!("\"{hashes}")).ok_or(unclosed)?;
            return Ok(self.take(length + 1 + hashes.len())[..length].to_owned());
        }
        let mut text = String::new();
        loop {
            text += self.take_while(|character| !matches!(character, '"' | '\\'));
            if self.rest.is_empty() {
                return Err(unclosed);
            }
            if self.take(1) == "\"" {
                return Ok(text);
            }
            text.extend(self.escape()?);
        }
    }

    /// The character that follows a backslash; none for a line continuation.
    fn escape(&mut self) -> Result<Option<char>, Diagnostic> {
        let code = |digits: &str| u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
        let length = self.rest.chars().next().map_or(0, char::len_utf8);
        let character = match self.take(length) {
            "n" => Some('\n'),
            "r" => Some('\r'),
            "t" => Some('\t'),
            "0" => Some('\0'),
            same @ ("\\" | "\"" | "'") => same.chars().next(),
            "x" if self.rest.is_char_boundary(2) => code(self.take(2)),
            "u" if self.rest.starts_with('{') => {
                self.take(1);
                let digits = self.take_while(|digit| digit.is_ascii_hexdigit());
                code(digits).filter(|_| self.rest.starts_with('}') && self.take(1) == "}")
            }
            "\n" => {
                self.take_while(char::is_whitespace);
                return Ok(None);
            }
            _ => None,
        };
        character.map(Some).ok_or_else(|| {
            self.error("unknown escape in this string", "write a backslash as `\\\\`, or use `/` in paths")
        })
    }
}
