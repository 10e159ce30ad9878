//! Steps a Lustre node. It panics on what Lustre leaves open: an unguarded `pre`, or a zero divisor.

use std::collections::HashMap;

use crate::parser::{Expr, Node, Program};

#[derive(Clone)]
pub struct Simulator<'p> {
    program: &'p Program,
    pub node: &'p Node,
    /// The streams on the latest tick.
    pub values: HashMap<&'p str, i128>,
    previous: Option<HashMap<&'p str, i128>>,
    /// The callee of each equation that has one.
    callees: HashMap<usize, Simulator<'p>>,
    ticks: usize,
}

impl<'p> Simulator<'p> {
    pub fn new(program: &'p Program, name: &str) -> Simulator<'p> {
        let node = &program.nodes[name];
        Simulator { program, node, values: HashMap::new(), previous: None, callees: HashMap::new(), ticks: 0 }
    }

    pub fn step(&mut self, inputs: &[i128]) -> Vec<i128> {
        assert_eq!(inputs.len(), self.node.inputs.len());
        let sampled = self.node.inputs.iter().map(String::as_str).zip(inputs.iter().copied()).collect();
        self.previous = Some(std::mem::replace(&mut self.values, sampled)).filter(|_| self.ticks > 0);
        self.ticks += 1;
        (0..self.node.equations.len()).for_each(|at| self.solve(at));
        self.node.outputs.iter().map(|output| self.values[output.as_str()]).collect()
    }

    fn solve(&mut self, at: usize) {
        let (streams, expr) = &self.node.equations[at];
        if self.values.contains_key(streams[0].as_str()) {
            return;
        }
        let values = if let Expr::Call(name, arguments) = expr {
            let arguments: Vec<i128> = arguments.iter().map(|argument| self.value(argument)).collect();
            self.callees.entry(at).or_insert_with(|| Simulator::new(self.program, name)).step(&arguments)
        } else {
            vec![self.value(expr)]
        };
        assert_eq!(streams.len(), values.len());
        self.values.extend(streams.iter().map(String::as_str).zip(values));
    }

    fn word(&mut self, word: &str) -> i128 {
        let literal = word.parse().ok().or(word.parse::<bool>().ok().map(i128::from));
        literal.or(self.program.variants.get(word).or(self.values.get(word)).copied()).unwrap_or_else(|| {
            self.solve(self.node.defined_by[word]);
            self.values[word]
        })
    }

    fn value(&mut self, expr: &Expr) -> i128 {
        let (operator, operands) = match expr {
            Expr::Word(word) => return self.word(word),
            Expr::Operator(operator, operands) => (operator.as_str(), operands.as_slice()),
            Expr::Call(..) => panic!("a call has an equation of its own"),
        };
        match (operator, operands) {
            ("pre", [Expr::Word(stream)]) => self.previous.as_ref().expect("`pre` is guarded")[stream.as_str()],
            ("not", [operand]) => 1 - self.value(operand),
            ("-", [operand]) => -self.value(operand),
            ("->", [first, later]) => self.value(if self.previous.is_none() { first } else { later }),
            ("if", [condition, then, otherwise]) => {
                let chosen = if self.value(condition) == 1 { then } else { otherwise };
                self.value(chosen)
            }
            (_, [left, right]) => infix(operator, self.value(left), self.value(right)),
            _ => panic!("a strange use of `{operator}`"),
        }
    }
}

fn infix(operator: &str, left: i128, right: i128) -> i128 {
    match operator {
        "and" => left & right,
        "or" => left | right,
        "=>" | "<=" => (left <= right).into(),
        "=" => (left == right).into(),
        "<>" => (left != right).into(),
        "<" => (left < right).into(),
        ">" => (left > right).into(),
        ">=" => (left >= right).into(),
        "+" => left + right,
        "-" => left - right,
        "*" => left * right,
        "div" => left.div_euclid(right),
        "mod" => left.rem_euclid(right),
        _ => panic!("`{operator}` is no operator"),
    }
}
