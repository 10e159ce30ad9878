//! A node and its sections.

use super::keywords::SECTIONS;
use super::{Parse, Parser};
use crate::core::Name;
use crate::diagnostic::suggest;
use crate::syntax::{
    Action, Clause, Declaration, Expr, ExprKind, Instance, Node, Observer, Selector, Stmt, StmtKind, Transition,
};
use crate::token::Delimiter;

impl Parser<'_> {
    pub(super) fn node(&mut self, docs: Vec<String>) -> Parse<Node> {
        let options = self.options(true);
        self.at += 1;
        let name = Name { docs, ..self.name("the name of the node")? };
        let mut node = Node { name, options, ..Node::default() };
        node.inputs = self.declaration_list().unwrap_or_default();
        if self.eat("returns") {
            node.outputs = self.declaration_list().unwrap_or_default();
        }
        let errors = self.errors.len();
        while !self.eat("end") {
            if self.done() || self.at_item() {
                // Recovery from another mistake may have skipped it.
                if self.errors.len() == errors {
                    let message = format!("the node `{}` has no `end`", node.name.text);
                    self.error(node.name.span, message, "close it with `end` after its last section");
                }
                break;
            }
            let section = if self.sees("predicate") || self.sees("action") {
                self.allowing(|parser| parser.section(&mut node))
            } else {
                self.section(&mut node)
            };
            if section.is_err() {
                self.skip_until(Self::ends_section);
            }
        }
        self.eat(";");
        Ok(node)
    }

    fn ends_section(&self) -> bool {
        self.done() || self.at_section() || self.at_item()
    }

    /// Reads the entries of a section. After a mistake, it goes on from the next `;`.
    fn entries(&mut self, mut entry: impl FnMut(&mut Self) -> Parse<()>) {
        while !self.ends_entries() {
            if entry(self).is_err() {
                self.recover();
            }
        }
    }

    /// The same for a section other than `contracts`, in which a clause is out of place.
    fn declarations_of(&mut self, mut entry: impl FnMut(&mut Self) -> Parse<()>) {
        self.entries(|parser| {
            let (span, errors, clause) = (parser.span(), parser.errors.len(), parser.at_clause());
            let result = entry(parser);
            if clause && result.is_err() {
                parser.errors.truncate(errors);
                parser.error(
                    span,
                    "this clause is outside the `contracts` section",
                    "put `contracts` before the clauses",
                );
            }
            result
        });
    }

    fn ends_entries(&self) -> bool {
        self.ends_section() || self.at_misspelt_section()
    }

    fn recover(&mut self) {
        // An `end` in the middle of a line closes an `if`, not the node.
        let starts_line = |parser: &Self| parser.span().line > parser.tokens[parser.at - 1].span.end_line;
        self.skip_until(|parser| parser.sees(";") || (parser.ends_section() && starts_line(parser)));
        self.eat(";");
    }

    fn section(&mut self, node: &mut Node) -> Parse<()> {
        if self.at_trans() {
            self.error(self.span(), "there is no section `trans`", "write `transitions`");
            self.at += 1;
            self.transitions(&mut node.transitions);
            return Ok(());
        }
        let Some(keyword) = self.word(0).filter(|word| SECTIONS.contains(word)) else {
            let fallback = if self.at_clause() {
                "put `contracts` before the clauses".to_owned()
            } else {
                format!("the sections are {}", SECTIONS[..SECTIONS.len() - 1].join(", "))
            };
            let help = suggest(self.word(0).unwrap_or(""), SECTIONS.into_iter().chain(["returns"]), &fallback);
            return Err(self.unexpected("a section or `end`", &help));
        };
        let docs = self.docs();
        self.at += 1;
        match keyword {
            "locals" => self.variables(&mut node.locals),
            "ghosts" => self.variables(&mut node.ghosts),
            "observers" => self.declarations_of(|parser| {
                parser.allowing(Self::observer).map(|observer| node.observers.push(observer))
            }),
            "instances" => self.declarations_of(|parser| {
                parser.allowing(Self::instance).map(|instance| node.instances.push(instance))
            }),
            "contracts" => self.entries(|parser| parser.allowing(|parser| parser.clause(&mut node.contract))),
            "states" => self.declarations_of(|parser| parser.states(&mut node.states)),
            "invariants" => self.invariants(&mut node.invariants),
            "transitions" => self.transitions(&mut node.transitions),
            "predicate" => match self.definition().and_then(|predicate| self.semicolon().map(|()| predicate)) {
                Ok(predicate) => node.predicates.push(predicate),
                Err(_) => self.recover(),
            },
            _ => {
                let name = Name { docs, ..self.name("the name of the action")? };
                node.actions.push(Action {
                    name,
                    parameters: self.parameters()?,
                    contract: self.inline_contract()?,
                    body: self.block()?,
                });
                self.eat(";");
            }
        }
        Ok(())
    }

    fn variables(&mut self, into: &mut Vec<Declaration>) {
        self.declarations_of(|parser| {
            into.extend(parser.allowing(Self::declarations)?);
            parser.semicolon()
        });
    }

    fn observer(&mut self) -> Parse<Observer> {
        let help = "write `name: int = first -> later;` or `name: int init { ... } step { ... }`";
        let start = self.at;
        let name = self.declare("the name of an observer", false)?;
        let target = Expr { kind: ExprKind::Name(name.clone()), span: name.span, tokens: start..start + 1, height: 0 };
        let declaration = Declaration { ty: self.typing(&name, help)?, name, initial: None };
        if self.eat("init") {
            let first = self.block()?;
            self.expect("step", help)?;
            let step = self.block()?;
            self.eat(";");
            return Ok(Observer { declaration, first, step, arrow: false });
        }
        self.expect("=", help)?;
        self.in_observer = true;
        let values = self.first_and_later();
        self.in_observer = false;
        let (first, step) = values?;
        self.semicolon()?;
        let assign =
            |value: Expr| vec![Stmt { span: value.span, kind: StmtKind::Assign(vec![target.clone()], vec![value]) }];
        Ok(Observer { declaration, first: assign(first), step: assign(step), arrow: true })
    }

    /// `first -> later`, or one expression for both.
    fn first_and_later(&mut self) -> Parse<(Expr, Expr)> {
        self.arrow_ends_expression = true;
        let first = self.expression();
        self.arrow_ends_expression = false;
        let first = first?;
        let later = if self.eat("->") { self.expression()? } else { first.clone() };
        Ok((first, later))
    }

    fn instance(&mut self) -> Parse<Instance> {
        let start = self.at;
        let name = self.declare("the name of an instance", false)?;
        self.expect("=", "write `door = debounce(door_raw);`")?;
        let (node, arguments) = (self.name("the name of a node")?, self.arguments()?);
        let instance = Instance { name, span: self.span_from(start), node, arguments };
        self.semicolon().map(|()| instance)
    }

    fn states(&mut self, into: &mut Vec<(Name, bool)>) -> Parse<()> {
        let help = "mark the initial state as `Start(init)`";
        loop {
            let name = self.allowing(|parser| parser.name("the name of a state"))?;
            let initial = self.opens(0, Delimiter::Paren);
            into.push((name, initial));
            if initial {
                self.group(Delimiter::Paren, help, |parser| parser.expect("init", help))?;
            }
            if !self.eat(",") || self.sees(";") {
                return self.semicolon();
            }
        }
    }

    fn invariants(&mut self, into: &mut Vec<(Selector, Vec<Clause>)>) {
        let mut selected = false;
        while !self.ends_entries() || (selected && self.acts_as_operand()) {
            let docs = self.docs();
            let entry = self.allowing(|parser| {
                if !selected || (parser.sees("in") && !parser.acts_as_operand()) {
                    selected = true;
                    into.push((parser.selector()?, Vec::new()));
                }
                let formula = parser.allowing(Self::expression)?;
                if let Some((_, clauses)) = into.last_mut() {
                    clauses.push(Clause { name: None, docs, span: formula.span, formula });
                }
                parser.semicolon()
            });
            if entry.is_err() {
                self.recover();
            }
        }
    }

    fn selector(&mut self) -> Parse<Selector> {
        let help = "select states with `in Run:`, `in {Idle, Run}:` or `in states except {Start}:`";
        let start = self.at;
        self.expect("in", help)?;
        let except = self.eat("states");
        let names = if except && !self.eat("except") {
            Vec::new()
        } else if self.opens(0, Delimiter::Brace) {
            self.list(Delimiter::Brace, help, |parser| parser.name("a state"))?
        } else {
            vec![self.name("a state")?]
        };
        let span = self.span_from(start);
        self.expect(":", help)?;
        Ok(Selector { span, except, names })
    }

    fn at_source(&self) -> bool {
        self.word(0).is_some() && (self.sees_at(1, ":") || (self.sees("from") && self.sees_at(2, ":")))
    }

    fn transitions(&mut self, into: &mut Vec<(Name, Vec<Transition>)>) {
        let help = "write `Idle: to Run when guard { ... }`";
        while !self.ends_entries() {
            let entry = if self.at_source() {
                self.at += usize::from(!self.sees_at(1, ":"));
                self.name("a state").map(|source| into.push((source, Vec::new()))).and_then(|()| self.expect(":", help))
            } else if let (true, Some((_, transitions))) = (self.sees("to"), into.last_mut()) {
                self.allowing(Self::transition).map(|transition| transitions.push(transition))
            } else {
                let error =
                    self.unexpected(if into.is_empty() { "a state and `:`" } else { "`to`, or a state and `:`" }, help);
                self.at += self.after_tree(0);
                Err(error)
            };
            if entry.is_err() {
                self.skip_until(|parser| parser.sees("to") || parser.at_source() || parser.ends_section());
            }
        }
    }

    fn transition(&mut self) -> Parse<Transition> {
        let start = self.at;
        self.at += 1;
        let target = self.name("the target state")?;
        let guard = self.eat("when").then(|| self.expression()).transpose()?;
        let span = self.span_from(start);
        let body = if self.sees(";") { Vec::new() } else { self.block()? };
        self.eat(";");
        Ok(Transition { span, target, guard, body })
    }
}
