//! Doc comments, `#[derive(...)]` and `#[kairos(...)]`. They are lifted out of the token stream first,
//! so that a doc comment may stand anywhere.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Parse, Parser};
use crate::core::{Name, Options, RustPath};
use crate::diagnostic::{Diagnostic, suggest};
use crate::source::Span;
use crate::syntax::Allowed;
use crate::token::{Delimiter, Token, TokenKind};
use crate::warning::Code;

/// Attributes by the index of the token that they precede.
pub type Attached = FxHashMap<usize, Attributes>;

#[derive(Default)]
pub struct Attributes {
    docs: Vec<String>,
    options: Options,
    derive: Option<Span>,
    /// A `#[kairos(...)]` with an option that only a node takes.
    kairos: Option<Span>,
    allow: Option<Span>,
}

impl Attributes {
    /// Where one of them is, other than a doc comment.
    fn span(&self) -> Option<Span> {
        self.derive.or(self.kairos).or(self.allow)
    }
}

/// Appends `input` to `output`, less its attributes.
pub fn detach_attributes(
    input: Vec<Token>,
    output: &mut Vec<Token>,
    attached: &mut Attached,
    errors: &mut Vec<Diagnostic>,
) {
    let none = Attached::default();
    let mut parser = Parser::new(&input, 0..input.len(), &none);
    let mut pending = Attributes::default();
    while let Some(kind) = parser.peek(0) {
        if let TokenKind::Doc(text) = kind {
            pending.docs.push(text.clone());
            parser.at += 1;
        } else if parser.sees("#") && parser.opens(1, Delimiter::Bracket) {
            parser.at += 1;
            let _ = parser.group(Delimiter::Bracket, "write one attribute in each `#[...]`", |parser| {
                parser.attribute(&mut pending)
            });
        } else {
            if !pending.docs.is_empty() || pending.span().is_some() {
                attached.insert(output.len(), std::mem::take(&mut pending));
            }
            output.push(input[parser.at].clone());
            parser.at += 1;
        }
    }
    if let Some(span) = pending.span() {
        parser.error(span, "nothing follows this attribute", "put it before a `node`");
    }
    errors.append(&mut parser.errors);
}

impl Parser<'_> {
    fn attribute(&mut self, into: &mut Attributes) -> Parse<()> {
        if self.opens(0, Delimiter::Invisible) {
            return self.group(Delimiter::Invisible, "write one attribute", |parser| parser.attribute(into));
        }
        let name = self.name("an attribute")?;
        match name.text.as_str() {
            "doc" => {
                self.expect("=", "write a doc comment with `///`")?;
                into.docs.push(self.string("write a doc comment with `///`")?.text);
            }
            "derive" => {
                into.derive = Some(name.span);
                into.options.derives.extend(self.list(
                    Delimiter::Paren,
                    "write `#[derive(A, b::C)]`",
                    Self::rust_path,
                )?);
            }
            "kairos" => {
                self.list(Delimiter::Paren, "write `#[kairos(monitor, name = \"Pump\")]`", |parser| {
                    if parser.sees("allow") {
                        return parser.allow(into);
                    }
                    into.kairos = Some(name.span);
                    parser.option(&mut into.options)
                })?;
            }
            "allow" => {
                let help = "for a warning of Kairos, write `#[kairos(allow(...))]`; put one for Rust on a module around the macro call";
                return Err(self.error(name.span, "unknown attribute `allow`", help));
            }
            other => {
                let help = "only doc comments, `#[derive(...)]` and `#[kairos(...)]` go here; put `#[cfg(...)]` on the macro call itself";
                return Err(self.error(name.span, format!("unknown attribute `{other}`"), help));
            }
        }
        Ok(())
    }

    fn allow(&mut self, into: &mut Attributes) -> Parse<()> {
        into.allow = Some(self.span());
        self.at += 1;
        let codes = self.list(Delimiter::Paren, "write `allow(dead_end, shadowed)`", Self::warning_code)?;
        into.options.allows.extend(codes);
        into.options.allows.sort_unstable();
        into.options.allows.dedup();
        Ok(())
    }

    fn warning_code(&mut self) -> Parse<Code> {
        if self.word(0).is_none() {
            return Err(self.unexpected("the code of a warning", "write it without quotes, as in `allow(dead_end)`"));
        }
        let Name { text, span, .. } = self.name("the code of a warning")?;
        match Code::named(&text) {
            Some(code) if code.can_be_allowed() => Ok(code),
            Some(_) => {
                let help = "remove it: that warning means a fault in the prover or in Kairos";
                Err(self.error(span, format!("`{text}` cannot be allowed"), help))
            }
            None => {
                let known: Vec<&str> =
                    Code::ALL.iter().filter(|code| code.can_be_allowed()).map(|code| code.name()).collect();
                let fallback = format!("the codes are `{}`", known.join("`, `"));
                Err(self.error(span, format!("unknown warning `{text}`"), suggest(&text, known, &fallback)))
            }
        }
    }

    fn option(&mut self, options: &mut Options) -> Parse<()> {
        let key = self.name("an option")?;
        let repeated = match key.text.as_str() {
            "monitor" => std::mem::replace(&mut options.monitor, true),
            "crate" => {
                self.expect("=", "write `crate = path::to::kairos_runtime`")?;
                options.runtime.replace(self.rust_path()?).is_some()
            }
            "name" => {
                self.expect("=", "write `name = \"Pump\"`")?;
                let name = self.string("write `name = \"Pump\"`")?;
                let mut letters = name.text.chars();
                if !(letters.next().is_some_and(unicode_ident::is_xid_start)
                    && letters.all(unicode_ident::is_xid_continue))
                {
                    return Err(self.error(
                        name.span,
                        format!("{:?} cannot name a Rust type", name.text),
                        "use letters and digits, as in \"Pump2\"",
                    ));
                }
                options.name.replace(name).is_some()
            }
            other => {
                let help = suggest(
                    other,
                    ["monitor", "crate", "name", "allow"],
                    "the options are `name = \"...\"`, `crate = path`, `monitor` and `allow(...)`",
                );
                return Err(self.error(key.span, format!("unknown option `{other}`"), help));
            }
        };
        if repeated {
            Err(self.error(key.span, format!("`{}` is given twice", key.text), "remove one"))
        } else {
            Ok(())
        }
    }

    pub(super) fn string(&mut self, help: &str) -> Parse<Name> {
        let Some(TokenKind::Text(text)) = self.peek(0) else { return Err(self.unexpected("a string", help)) };
        let name = Name { text: text.clone(), span: self.span(), docs: Vec::new() };
        self.at += 1;
        Ok(name)
    }

    fn rust_path(&mut self) -> Parse<RustPath> {
        if self.opens(0, Delimiter::Invisible) {
            return self.group(Delimiter::Invisible, "write a plain path", Self::rust_path);
        }
        if let Some(TokenKind::Text(_)) = self.peek(0) {
            return Err(self.unexpected("a path", "write the path without quotes"));
        }
        let absolute = self.eat("::");
        Ok(RustPath { absolute, segments: self.separated("::", |parser| parser.name("a path"))? })
    }

    /// The doc comment before the next token.
    pub(super) fn docs(&self) -> Vec<String> {
        self.attributes.get(&self.at).map(|attributes| attributes.docs.clone()).unwrap_or_default()
    }

    /// Takes the attributes before the next token, which starts a node or a type.
    pub(super) fn options(&mut self, of_node: bool) -> Options {
        self.used_attributes.insert(self.at);
        let Some(attributes) = self.attributes.get(&self.at) else { return Options::default() };
        if let (false, Some(span)) = (of_node, attributes.kairos) {
            self.error(span, "`#[kairos(...)]` applies only to a node", "move it before `node`");
        }
        attributes.options.clone()
    }

    /// Reads something that an `allow` may stand before.
    pub(super) fn allowing<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        let start = self.at;
        let result = parse(self);
        if let Some(attributes) = self.attributes.get(&start).filter(|attributes| attributes.allow.is_some()) {
            self.allowed.push(Allowed { codes: attributes.options.allows.clone(), tokens: start..self.at });
        }
        result
    }

    pub(super) fn reject_unused_attributes(&mut self, range: Range<usize>) {
        let allowed: FxHashSet<usize> = self.allowed.iter().map(|allowed| allowed.tokens.start).collect();
        for (at, attributes) in self.attributes.iter().filter(|(at, _)| range.contains(at)) {
            let unused = !self.used_attributes.contains(at);
            if let Some(span) = attributes.allow.filter(|_| unused && !allowed.contains(at)) {
                let help = "move it before the clause, declaration, transition, node or item that holds this";
                self.error(span, "`allow` has no effect here", help);
            }
            if let (true, Some(span)) = (unused, attributes.derive.or(attributes.kairos)) {
                self.error(
                    span,
                    "this attribute has no effect here",
                    "move it before `node`, or a derive before `type`",
                );
            }
        }
    }
}
