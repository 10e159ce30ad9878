//! Flattens the compiler's token trees into the front end's tokens.

use kairos_lang::diagnostic::Diagnostic;
use kairos_lang::source::Span;
use kairos_lang::token::{Delimiter, Token, TokenKind};
use kairos_lang::{lexer, limits};
use proc_macro::{TokenStream, TokenTree};

use crate::source_map::SourceMap;

/// Stops one token past the limit on their number, which the front end then reports.
pub fn read(input: TokenStream) -> (Result<Vec<Token>, Diagnostic>, SourceMap) {
    let mut reader = Reader::default();
    // The groups being read, each with the token that closes it. A loop copes with any depth.
    let mut open = vec![(input.into_iter(), None)];
    while let Some((trees, _)) = open.last_mut().filter(|_| reader.tokens.len() <= limits::TOKENS) {
        if let Some(last) = reader.tokens.last().filter(|_| reader.columns > limits::COLUMNS) {
            let message = "these lines are so long that rustc is too slow to tell where their tokens are";
            let help = "break them, or move the text to a `.kairos` file and `import` it";
            return (Err(Diagnostic::new(last.span, message, help)), reader.map);
        }
        match trees.next() {
            None => {
                if let Some((_, Some((kind, span)))) = open.pop() {
                    reader.push(kind, span);
                }
            }
            Some(TokenTree::Group(group)) => {
                let close = delimiter(&group).map(|delimiter| {
                    reader.push(TokenKind::Open(delimiter), group.span_open());
                    (TokenKind::Close(delimiter), group.span_close())
                });
                open.push((group.stream().into_iter(), close));
            }
            Some(TokenTree::Ident(ident)) => {
                let word = ident.to_string();
                reader.push(TokenKind::Word(word.trim_start_matches("r#").to_owned()), ident.span());
            }
            Some(TokenTree::Punct(punct)) => reader.push(TokenKind::Punct(punct.as_char()), punct.span()),
            Some(TokenTree::Literal(literal)) => reader.literal(&literal.to_string(), literal.span()),
        }
    }
    (Ok(reader.tokens), reader.map)
}

/// None for a `macro_rules` fragment that needs no grouping.
fn delimiter(group: &proc_macro::Group) -> Option<Delimiter> {
    match group.delimiter() {
        proc_macro::Delimiter::Parenthesis => Some(Delimiter::Paren),
        proc_macro::Delimiter::Bracket => Some(Delimiter::Bracket),
        proc_macro::Delimiter::Brace => Some(Delimiter::Brace),
        proc_macro::Delimiter::None => group.stream().into_iter().nth(1).map(|_| Delimiter::Invisible),
    }
}

#[derive(Default)]
struct Reader {
    tokens: Vec<Token>,
    map: SourceMap,
    columns: u64,
}

impl Reader {
    fn locate(&mut self, token: proc_macro::Span) -> Span {
        let span = self.map.add(token);
        self.columns += u64::from(span.column);
        span
    }

    fn push(&mut self, kind: TokenKind, token: proc_macro::Span) {
        let span = self.locate(token);
        if let (Some(TokenKind::Word(word)), TokenKind::Text(path)) = (self.tokens.last().map(|last| &last.kind), &kind)
            && word == "import"
        {
            self.map.add_import(path, span);
        }
        self.tokens.push(Token { kind, span });
    }

    fn literal(&mut self, text: &str, token: proc_macro::Span) {
        if let Some(magnitude) = text.strip_prefix('-') {
            self.push(TokenKind::Punct('-'), token);
            self.literal(magnitude, token);
        } else if !text.starts_with(|first: char| first.is_ascii_digit()) {
            let kind = match lexer::lex(text, 0).as_deref() {
                Ok([Token { kind: string @ TokenKind::Text(_), .. }]) => string.clone(),
                _ => TokenKind::Other(text.to_owned()),
            };
            self.push(kind, token);
        } else if let Some(whole) = text.strip_suffix('.') {
            // Rust reads the `3.` of `forall k in 0..=3. f` as a float.
            let span = self.locate(token);
            let dot = span.end_column.saturating_sub(1);
            self.tokens.extend([
                Token { kind: TokenKind::Number(whole.to_owned()), span: Span { end_column: dot, ..span } },
                Token { kind: TokenKind::Punct('.'), span: Span { column: dot, ..span } },
            ]);
        } else {
            self.push(TokenKind::Number(text.to_owned()), token);
        }
    }
}
