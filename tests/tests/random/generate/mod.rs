//! Random, well-typed programs over the whole language. One seed always gives one program.

mod arrays;
mod contracts;
mod denials;
mod expressions;
mod nodes;
mod statements;
mod timers;

use std::rc::Rc;

use fastrand::Rng;
use kairos_lang::core::IntType;

use crate::program::*;

/// Finding guarantees and invariants takes most of the time, and running code has no use for them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Run,
    Verify,
    /// Both, but of a few nodes with long deadlines.
    Timers,
}

pub fn program(seed: u64, purpose: Purpose) -> Program {
    let mut rng = Rng::with_seed(seed);
    let mut integer = || rng.choice(IntType::ALL).filter(|_| rng.u8(..4) > 0).map_or(Scalar::Int, Scalar::Sized);
    let integers = [integer(), integer()];
    let mut generator = Generator { rng, integers, has_large_arrays: seed % 3 == 1, names: 0, samples: Vec::new() };
    if purpose == Purpose::Timers {
        let nodes = vec![Rc::new(generator.timer_node()), Rc::new(generator.assuming_node())];
        return Program { constants: Vec::new(), functions: Vec::new(), nodes };
    }

    let scalar = generator.integer_type();
    let limit = Var { initial: generator.rng.i128(1..5), ..generator.var("LIMIT", scalar, Role::Constant) };
    let mut scope = Scope { vars: vec![Rc::new(limit)], ..Scope::default() };
    for _ in 0..generator.rng.u8(..3) {
        let function = generator.function(&scope);
        scope.functions.push(function);
    }
    let mut nodes = Vec::new();
    for _ in 0..generator.pick(&[1, 1, 1, 2, 2, 3]) {
        nodes.push(Rc::new(generator.lively_node(&scope, &nodes, purpose)));
    }
    Program { constants: scope.vars, functions: scope.functions, nodes }
}

/// A value of this type, often a small one or one near an end of its range.
pub fn value(rng: &mut Rng, scalar: Scalar) -> i128 {
    let (least, greatest) = scalar.range();
    match rng.u8(..10) {
        _ if !scalar.is_integer() => rng.i128(least..=greatest),
        0 => least + rng.i128(0..2),
        1 => greatest - rng.i128(0..2),
        _ => rng.i128(least.max(-3)..6),
    }
}

struct Generator {
    rng: Rng,
    /// Two types only, so that values of one type often meet.
    integers: [Scalar; 2],
    has_large_arrays: bool,
    names: usize,
    /// Stores that the node is known to reach, for comparisons that are nearly always true.
    samples: Vec<Vec<i128>>,
}

#[derive(Clone, Default)]
struct Scope {
    vars: Vec<Rc<Var>>,
    functions: Vec<Rc<Function>>,
    actions: Vec<Rc<Action>>,
    /// What statements may assign.
    targets: Vec<Rc<Var>>,
    ghosts: Vec<Rc<Var>>,
    /// The locals that a `while` may count with, one for each level of nesting.
    counters: Vec<Rc<Var>>,
    reading: Reading,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Reading {
    #[default]
    Code,
    /// With so many ticks of history.
    Formula(usize),
    /// In states that are at least so many ticks old.
    Invariant(usize),
}

impl Scope {
    fn with(&self, vars: &[Rc<Var>]) -> Scope {
        Scope { vars: [&self.vars, vars].concat(), ..self.clone() }
    }

    fn read_as(&self, reading: Reading) -> Scope {
        Scope { reading, ..self.clone() }
    }
}

impl Generator {
    fn chance(&mut self, percent: u8) -> bool {
        self.rng.u8(..100) < percent
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    fn find<T: Clone>(&mut self, items: &[T], fits: impl Fn(&T) -> bool) -> Option<T> {
        self.rng.choice(items.iter().filter(|item| fits(item)).collect::<Vec<_>>()).cloned()
    }

    fn integer_type(&mut self) -> Scalar {
        self.integers[usize::from(self.chance(30))]
    }

    fn scalar(&mut self) -> Scalar {
        let integer = self.integer_type();
        self.pick(&[Scalar::Bool, Scalar::Bool, Scalar::Kind, integer, integer, integer])
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn var(&mut self, prefix: &str, scalar: Scalar, role: Role) -> Var {
        Var { name: self.name(prefix), scalar, dimensions: Vec::new(), role, at: self.names, initial: 0 }
    }

    fn parameters(&mut self, count: usize) -> Vec<Rc<Var>> {
        let parameter = |_| {
            let scalar = self.scalar();
            Rc::new(self.var("p", scalar, Role::Parameter))
        };
        (0..count).map(parameter).collect()
    }

    fn function(&mut self, outer: &Scope) -> Rc<Function> {
        let (count, scalar) = (self.rng.usize(1..3), self.scalar());
        let parameters = self.parameters(count);
        let result = Rc::new(Var { name: "result".to_owned(), ..self.var("", scalar, Role::Parameter) });
        let scope = outer.with(&parameters);
        let body = self.expr(&scope, scalar, 2);
        let scope = scope.read_as(Reading::Formula(0));
        let requires = self.chance(35).then(|| self.mild_claim(&scope));
        let ensures = self.chance(60).then(|| {
            let relation = self.pick(if scalar.is_integer() { &["==", "<=", ">="] } else { &["=="] });
            let claim = match self.chance(75) {
                true => Expr::test(relation, Expr::of(&result), body.clone()),
                false => self.mild_claim(&scope.with(std::slice::from_ref(&result))),
            };
            Claim(Line::default(), claim)
        });
        let (name, contract) = (self.name("f"), Contract { requires, ensures });
        Rc::new(Function { name, parameters, result: Some(result), contract, line: Line::default(), body })
    }
}
