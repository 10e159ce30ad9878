//! Top-level items, and the declarations, types and contracts that they share with nodes.

use std::rc::Rc;

use super::dimensions::Dimensions;
use super::{Declared, Parse, Parser};
use crate::core::Name;
use crate::syntax::{Clause, Const, Contract, Declaration, Enum, Function, Item, Macro, Parameter, Type};
use crate::token::{Delimiter, TokenKind};

impl Parser<'_> {
    pub(super) fn items(&mut self) -> Vec<Item> {
        let mut items = Vec::new();
        while !self.done() {
            let (start, errors, allowed) = (self.at, self.errors.len(), self.allowed.len());
            self.locals = Declared::default();
            let mut item = self.item();
            if !self.locals.is_empty() {
                self.at = start;
                self.errors.truncate(errors);
                self.allowed.truncate(allowed);
                item = self.item();
            }
            match item {
                Ok(item) => items.push(item),
                Err(_) => {
                    self.at = self.at.max(start + 1);
                    self.skip_until(Self::at_item);
                }
            }
        }
        items
    }

    pub(super) fn at_item(&self) -> bool {
        match self.word(0) {
            Some("node" | "function") => self.word(1).is_some() && self.opens(2, Delimiter::Paren),
            Some("type") => self.word(1).is_some() && self.sees_at(2, "="),
            Some("const") => self.word(1).is_some() && (self.sees_at(2, ":") || self.opens(2, Delimiter::Bracket)),
            Some("spec") => self.sees_at(1, "def"),
            Some("import") => matches!(self.peek(1), Some(TokenKind::Text(_))),
            _ => false,
        }
    }

    fn item(&mut self) -> Parse<Item> {
        if self.sees("node") {
            self.node(self.docs()).map(|node| Item::Node(Box::new(node)))
        } else if self.eat("import") {
            let path = self.string("write `import \"patterns.kairos\";`")?;
            self.semicolon().map(|()| Item::Import(path))
        } else {
            self.allowing(Self::shared_item)
        }
    }

    /// An item that nodes can use.
    fn shared_item(&mut self) -> Parse<Item> {
        let docs = self.docs();
        let item = if self.sees("type") {
            self.type_item(docs)?
        } else if self.eat("const") {
            let help = "write `const LIMIT: int = 30;`";
            let name = self.declare_global("the name of the constant", false)?;
            let ty = self.typing(&name, help)?;
            self.expect("=", help)?;
            Item::Const(Const { name, ty, value: self.expression()? })
        } else if self.eat("function") {
            Item::Function(self.function(docs)?)
        } else if self.eat("spec") {
            self.expect("def", "write `spec def name(p: Formula) = ...;`")?;
            let definition = self.definition()?;
            self.globals.add(&definition.name.text, true);
            Item::Spec(definition)
        } else {
            let help = if self.at_section() {
                "sections go inside a node, before its `end`"
            } else {
                "an item starts with `node`, `type`, `const`, `function`, `spec def` or `import`"
            };
            return Err(self.unexpected("an item", help));
        };
        self.semicolon()?;
        Ok(item)
    }

    fn type_item(&mut self, docs: Vec<String>) -> Parse<Item> {
        let derives = self.options(false).derives;
        self.at += 1;
        let name = Name { docs, ..self.declare("the name of the type", false)? };
        self.expect("=", "write `type Gear = Park | Low;` or `type Millivolts = u16;`")?;
        if self.opens(0, Delimiter::Bracket) {
            return Ok(Item::Alias(name, self.ty()?));
        }
        let mut leading = self.docs();
        let starts_with_bar = self.eat("|");
        if !starts_with_bar {
            leading.clear();
        }
        let mut variants = Vec::new();
        loop {
            let mut variant = self.declare_global("a variant", false)?;
            variant.docs.splice(..0, leading);
            variants.push(variant);
            leading = self.docs();
            if !self.eat("|") {
                break;
            }
        }
        let as_alias = (variants.len() == 1 && !starts_with_bar).then(|| Type::Named(variants[0].clone()));
        Ok(Item::Enum(Enum { name, variants, derives, as_alias }))
    }

    fn function(&mut self, docs: Vec<String>) -> Parse<Function> {
        let help = "write `function twice(n: int): int = n + n;`";
        let name = Name { docs, ..self.declare_global("the name of the function", true)? };
        let parameters = self.declaration_list()?;
        self.expect(":", help)?;
        let result = self.ty()?;
        let contract = self.inline_contract()?;
        self.expect("=", help)?;
        Ok(Function { name, parameters, result, contract, body: self.expression()? })
    }

    /// What follows `predicate` or `spec def`, up to the `;`.
    pub(super) fn definition(&mut self) -> Parse<Macro> {
        let name = self.declare("the name of the definition", true)?;
        let parameters = self.parameters()?;
        self.expect("=", "write `name(parameters) = body;`")?;
        for parameter in parameters.iter().filter(|parameter| parameter.ty.is_none()) {
            self.untyped.add(&parameter.name.text, true);
        }
        let body = self.expression();
        self.untyped = Declared::default();
        Ok(Macro { name, parameters, body: body? })
    }

    pub(super) fn parameters(&mut self) -> Parse<Vec<Parameter>> {
        self.list(Delimiter::Paren, "write parameters as `(name: type, ...)`, or `()` for none", |parser| {
            let inout = parser.word(1).is_some() && parser.eat("inout");
            let name = parser.allowing(|parser| parser.declare("a parameter", false))?;
            let typed = parser.sees(":") || parser.opens(0, Delimiter::Bracket);
            let ty = typed.then(|| parser.typing(&name, "write `name: type`")).transpose()?;
            Ok(Parameter { name, inout, ty })
        })
    }

    pub(super) fn declaration_list(&mut self) -> Parse<Vec<Declaration>> {
        let groups = self.list(Delimiter::Paren, "write `(name: type, ...)`, or `()` for none", |parser| {
            parser.allowing(Self::declarations)
        })?;
        Ok(groups.into_iter().flatten().collect())
    }

    /// `a, b[Door]: type = initial`.
    pub(super) fn declarations(&mut self) -> Parse<Vec<Declaration>> {
        let names = self.separated(",", |parser| Ok((parser.declare("a name", false)?, parser.dimensions()?)))?;
        self.expect(":", "give it a type, as in `count: int`")?;
        let ty = self.ty()?;
        let initial = self.eat("=").then(|| self.expression().map(Rc::new)).transpose()?;
        let declare = |(name, dimensions): (Name, Dimensions)| Declaration {
            ty: dimensions.of(&name, ty.clone()),
            name,
            initial: initial.clone(),
        };
        Ok(names.into_iter().map(declare).collect())
    }

    /// What follows a declared name: `: type` or `[Door]: type`.
    pub(super) fn typing(&mut self, name: &Name, help: &str) -> Parse<Type> {
        let dimensions = self.dimensions()?;
        self.expect(":", help)?;
        Ok(dimensions.of(name, self.ty()?))
    }

    pub(super) fn ty(&mut self) -> Parse<Type> {
        let (start, help) = (self.at, "write an array type as `[i16; 4]`");
        if !self.opens(0, Delimiter::Bracket) {
            return self.name("a type").map(Type::Named);
        }
        let (element, size) = self.group(Delimiter::Bracket, help, |parser| {
            let element = parser.ty()?;
            parser.expect(";", help)?;
            Ok((Rc::new(element), Rc::new(parser.expression()?)))
        })?;
        Ok(Type::Array { element, size, span: self.span_from(start) })
    }

    /// The contract of a function or an action.
    pub(super) fn inline_contract(&mut self) -> Parse<Contract> {
        let mut contract = Contract::default();
        self.eat("contracts");
        while self.at_clause() {
            self.allowing(|parser| parser.clause(&mut contract))?;
        }
        Ok(contract)
    }

    pub(super) fn at_clause(&self) -> bool {
        matches!(self.word(0), Some("requires" | "assume" | "ensures" | "guarantee"))
    }

    pub(super) fn clause(&mut self, contract: &mut Contract) -> Parse<()> {
        let help = "a clause is `requires: formula;`, `ensures: formula;` or `ensures name: formula;`";
        if !self.at_clause() {
            return Err(self.unexpected("`requires` or `ensures`", help));
        }
        let (start, docs) = (self.at, self.docs());
        let clauses =
            if self.sees("requires") || self.sees("assume") { &mut contract.requires } else { &mut contract.ensures };
        self.at += 1;
        let name = (self.word(0).is_some() && self.sees_at(1, ":")).then(|| self.name("a name")).transpose()?;
        self.expect(":", help)?;
        let formula = self.expression()?;
        clauses.push(Clause { name, docs, span: self.span_from(start), formula });
        self.semicolon()
    }
}
