//! Random nodes, whose inputs take few enough values for all of them to be tried.

use std::rc::Rc;

use super::{Generator, Purpose, Reading, Scope};
use crate::model::explore::{Graph, TICKS, alphabet};
use crate::program::*;

/// The most valuations of a node's inputs.
const ALPHABET: usize = 24;

impl Generator {
    /// A node that gets somewhere before it faults.
    pub(super) fn lively_node(&mut self, globals: &Scope, children: &[Rc<Node>], purpose: Purpose) -> Node {
        let mut tolerated = usize::from(self.chance(40));
        for attempt in 1.. {
            tolerated += usize::from(attempt % 40 == 0);
            let (mut node, scope) = self.node(globals, children);
            self.assume(&mut node, globals);
            let glance = Graph::new(&node, 5 * alphabet(&node).len());
            if glance.is_complete || glance.broken.iter().filter(|broken| broken.1 == 1).count() > tolerated {
                continue;
            } else if purpose == Purpose::Run {
                return node;
            }
            let graph = Graph::new(&node, TICKS);
            // What comes after a refuted fault is often left undecided, which tests nothing.
            if graph.broken.len() <= tolerated && (graph.is_complete || self.chance(30)) {
                (node.ensures, node.invariants) = self.promises(&node, &scope, &graph);
                return node;
            }
        }
        unreachable!("the attempts do not run out")
    }

    fn node(&mut self, globals: &Scope, children: &[Rc<Node>]) -> (Node, Scope) {
        let mut node = Node { name: self.name("node"), ..Node::default() };
        self.inputs(&mut node);
        let mut scope = globals.clone();
        for role in [Role::Output, Role::Output, Role::Output, Role::Local, Role::Local] {
            if scope.targets.is_empty() || self.chance(55) {
                let scalar = self.scalar();
                let mut var = self.var(if role == Role::Output { "y" } else { "v" }, scalar, role);
                var.initial = if self.chance(35) { super::value(&mut self.rng, scalar) } else { 0 };
                if self.chance(20) {
                    let (kind, two, three) = (Domain::Kind, Domain::Below(2), Domain::Below(3));
                    var.dimensions = self
                        .pick(&[&[kind][..], &[kind], &[two], &[two], &[three], &[kind, kind], &[two, three]])
                        .to_vec();
                }
                if self.has_large_arrays && self.chance(40) {
                    self.enlarge(&mut var, &scope.targets);
                }
                scope.targets.push(declare(&mut node, var));
            }
        }
        for _ in 0..self.pick(&[0, 0, 0, 1, 2]) {
            let scalar = self.integer_type();
            scope.counters.push(declare(&mut node, self.var("i", scalar, Role::Local)));
        }
        scope.vars.extend(node.vars.clone());
        for _ in 0..if children.is_empty() { 0 } else { self.rng.usize(1..3) } {
            let child = self.pick(children);
            self.instance(&mut node, &mut scope, child);
        }
        if self.chance(30) {
            scope.ghosts.push(declare(&mut node, self.var("g", Scalar::Int, Role::Ghost)));
        }
        for _ in 0..self.rng.u8(..3) {
            let count = self.rng.usize(..2);
            let (name, parameters) = (self.name("is"), self.parameters(count));
            let body = self.expr(&scope.with(&parameters), Scalar::Bool, 2);
            let (contract, line) = Default::default();
            node.predicates.push(Rc::new(Function { name, parameters, result: None, contract, line, body }));
            scope.functions.extend(node.predicates.last().cloned());
        }
        for _ in 0..self.pick(&[0, 0, 1, 2]) {
            node.actions.push(self.action(&scope));
            scope.actions = node.actions.clone();
        }
        let states = self.rng.usize(1..5);
        node.initial = self.rng.usize(..states);
        node.states = (0..states).map(|state| self.transitions(&scope, state, states)).collect();
        for _ in 0..self.pick(&[0, 0, 1, 2]) {
            self.observer(&mut node, &mut scope);
        }
        (node, scope)
    }

    fn inputs(&mut self, node: &mut Node) {
        for _ in 0..self.rng.u8(2..5) {
            let scalar = self.scalar();
            let (least, greatest) = scalar.range();
            let mut var = self.var("x", scalar, Role::Input);
            let range = if scalar.is_integer() {
                let width = self.rng.i128(1..4);
                let low = match self.rng.u8(..8) {
                    0 if scalar != Scalar::Int => least,
                    1 if scalar != Scalar::Int => greatest - width,
                    _ => self.rng.i128(least.max(-3)..3),
                };
                (low, low + width)
            } else {
                var.dimensions.extend(self.chance(15).then(|| self.pick(&[Domain::Below(2), Domain::Kind])));
                (least, greatest)
            };
            let values = ((range.1 - range.0 + 1) as usize).pow(var.cells().len() as u32);
            if alphabet(node).len() * values <= ALPHABET {
                node.ranges.extend(var.cells().map(|_| range));
                declare(node, var);
            }
        }
        if node.vars.is_empty() {
            self.inputs(node);
        }
    }

    fn instance(&mut self, node: &mut Node, scope: &mut Scope, child: Rc<Node>) {
        let argument = |(scalar, &(low, high)): (Scalar, &(i128, i128))| {
            let value = self.expr(scope, scalar, 1);
            if !scalar.is_integer() || self.chance(15) {
                return value;
            }
            Expr::Apply(".clamp", scalar, vec![value, Expr::Literal(low, scalar), Expr::Literal(high, scalar)])
        };
        let arguments = child.cell_types().zip(&child.ranges).map(argument).collect();
        let (name, outputs_at) = (self.name("part"), node.cell_types().count());
        for output in child.with_role(Role::Output) {
            let (name, dimensions) = (format!("{name}.{}", output.name), output.dimensions.clone());
            scope.vars.push(declare(node, Var { name, dimensions, role: Role::InstanceOutput, ..**output }));
        }
        node.instances.push(Instance { line: Line::default(), name, node: child, arguments, outputs_at });
    }

    fn transitions(&mut self, scope: &Scope, state: usize, states: usize) -> Vec<Transition> {
        let count = self.pick(&[0, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3]);
        let transition = |at: usize| Transition {
            line: Line::default(),
            target: if at == 0 { (state + 1) % states } else { self.rng.usize(..states) },
            guard: self.chance(if at + 1 == count { 55 } else { 97 }).then(|| self.expr(scope, Scalar::Bool, 2)),
            body: if self.chance(10) { Vec::new() } else { self.block(scope, 3, 2) },
        };
        (0..count).map(transition).collect()
    }

    fn observer(&mut self, node: &mut Node, scope: &mut Scope) {
        let scalar = self.pick(&[Scalar::Int, Scalar::Int, Scalar::Bool, Scalar::Kind]);
        let var = declare(node, self.var("o", scalar, Role::Observer));
        let (now, later) = (scope.read_as(Reading::Formula(0)), scope.read_as(Reading::Formula(1)));
        let (first, change) = (self.operand(&now, scalar, 1), self.bounded(&later, scalar));
        let earlier = Expr::Pre(Expr::of(&var).into(), 1);
        let literal = |value| Expr::Literal(value, scalar);
        let step = match scalar {
            Scalar::Int if self.chance(60) => {
                let sum = Expr::Apply("+", scalar, vec![earlier, change]);
                Expr::Apply(".clamp", scalar, vec![sum, literal(-1), literal(4)])
            }
            _ => Expr::Apply("if", scalar, vec![self.expr(&later, Scalar::Bool, 1), earlier, change]),
        };
        let when = self.chance(30).then(|| self.expr(&later, Scalar::Bool, 1));
        scope.vars.push(var.clone());
        node.observers.push(Observer { var, first, when, step });
    }
}

pub(super) fn declare(node: &mut Node, var: Var) -> Rc<Var> {
    let var = Rc::new(Var { at: node.cell_types().count(), ..var });
    node.vars.push(var.clone());
    var
}
