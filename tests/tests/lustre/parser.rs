//! Reads the part of Lustre that `emit lustre` writes, with JKind's precedences.

use std::collections::HashMap;

#[derive(Default)]
pub struct Program {
    pub variants: HashMap<String, i128>,
    pub nodes: HashMap<String, Node>,
    pub main: String,
}

#[derive(Default)]
pub struct Node {
    pub inputs: Vec<String>,
    pub outputs: Vec<String>,
    pub equations: Vec<(Vec<String>, Expr)>,
    /// The equation of each stream.
    pub defined_by: HashMap<String, usize>,
    pub assertions: Vec<String>,
    pub properties: Vec<String>,
}

pub enum Expr {
    /// A number or a name.
    Word(String),
    Operator(String, Vec<Expr>),
    Call(String, Vec<Expr>),
}

const INFIX: [&[&str]; 7] =
    [&["->"], &["=>"], &["or"], &["and"], &["=", "<>", "<", "<=", ">", ">="], &["+", "-"], &["*", "div", "mod"]];

/// The tokens that are left, last first.
struct Parser(Vec<String>);

pub fn parse(text: &str) -> Program {
    let text = text.replace("--%", "%");
    let code = text.lines().map(|line| line.split("--").next().unwrap()).collect::<Vec<_>>().join(" ");
    assert!(code.is_ascii());
    let spaced = "(){}[],;:".chars().fold(code, |code, mark| code.replace(mark, &format!(" {mark} ")));
    let spaced = spaced.replace('-', " - ").replace(" - >", "->");
    let (mut parser, mut program) =
        (Parser(spaced.split_whitespace().rev().map(str::to_owned).collect()), Program::default());
    while parser.eat("type") {
        parser.until("{");
        for (value, variant) in (0..).zip(parser.names("}")) {
            assert!(program.variants.insert(variant, value).is_none(), "two variants share a name");
        }
        parser.until(";");
    }
    while parser.eat("node") {
        let name = parser.next();
        let node = parser.node(&program.variants, || program.main = name.clone());
        assert!(program.nodes.insert(name, node).is_none(), "two nodes share a name");
    }
    assert_eq!(parser.0, [""; 0]);
    program
}

impl Parser {
    fn next(&mut self) -> String {
        self.0.pop().unwrap()
    }

    fn eat(&mut self, token: &str) -> bool {
        self.0.pop_if(|next| next == token).is_some()
    }

    fn until(&mut self, end: &str) -> Vec<String> {
        std::iter::from_fn(|| Some(self.next()).filter(|token| token != end)).collect()
    }

    fn names(&mut self, end: &str) -> Vec<String> {
        self.until(end).into_iter().step_by(2).collect()
    }

    fn declarations(&mut self, end: &str) -> Vec<String> {
        let tokens = self.until(end);
        let groups = tokens.split(|token| token == ";");
        groups.flat_map(|group| group.iter().take_while(|token| *token != ":").step_by(2).cloned()).collect()
    }

    fn node(&mut self, variants: &HashMap<String, i128>, mut is_main: impl FnMut()) -> Node {
        assert!(self.eat("("));
        let inputs = self.declarations(")");
        self.until("(");
        let mut node = Node { inputs, outputs: self.declarations(")"), ..Node::default() };
        assert!(self.eat(";"));
        self.eat("var");
        let mut declared = [node.outputs.clone(), self.declarations("let")].concat();
        while !self.eat("tel") {
            if self.eat("%MAIN") {
                is_main();
            } else if self.eat("%PROPERTY") {
                node.properties.push(self.next());
            } else if self.eat("assert") {
                node.assertions.push(self.next());
            } else {
                let streams = self.names("=");
                node.defined_by.extend(streams.iter().map(|stream| (stream.clone(), node.equations.len())));
                node.equations.push((streams, self.expr(0)));
            }
            assert!(self.eat(";"));
        }
        let mut defined: Vec<String> = node.equations.iter().flat_map(|equation| equation.0.clone()).collect();
        declared.sort();
        defined.sort();
        assert_eq!(declared, defined);
        declared.extend(node.inputs.iter().chain(variants.keys()).cloned());
        declared.sort();
        assert!(declared.is_sorted_by(|a, b| a < b), "a name has two meanings");
        node
    }

    fn expr(&mut self, level: usize) -> Expr {
        let Some(symbols) = INFIX.get(level) else { return self.operand() };
        let mut left = self.expr(level + 1);
        while let Some(symbol) = self.0.pop_if(|next| symbols.contains(&next.as_str())) {
            left = Expr::Operator(symbol, vec![left, self.expr(if level < 2 { level } else { level + 1 })]);
        }
        left
    }

    fn before(&mut self, end: &str) -> Expr {
        let expr = self.expr(0);
        assert!(self.eat(end));
        expr
    }

    fn operand(&mut self) -> Expr {
        let token = self.next();
        match token.as_str() {
            "(" => self.before(")"),
            "pre" | "not" | "-" => Expr::Operator(token, vec![self.operand()]),
            "if" => Expr::Operator(token, vec![self.before("then"), self.before("else"), self.expr(0)]),
            _ if self.eat("(") => {
                let mut arguments = Vec::new();
                while !self.eat(")") {
                    arguments.push(self.expr(0));
                    self.eat(",");
                }
                Expr::Call(token, arguments)
            }
            _ => Expr::Word(token),
        }
    }
}
