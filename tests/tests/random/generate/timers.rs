//! Nodes with deadlines that are long enough to get timers. Random code hardly ever counts so far, so these have a
//! counter, and clauses whose lengths lie within a tick or two of it.

use std::rc::Rc;

use kairos_lang::core::IntType;
use kairos_lang::limits::LONG_DEADLINE;

use super::Generator;
use super::contracts::clause;
use super::nodes::declare;
use crate::model::temporal::Formula;
use crate::program::*;

const COUNT: Scalar = Scalar::Sized(IntType::U8);

impl Generator {
    /// A node that sets its output once its input has stayed away for long enough.
    pub(super) fn timer_node(&mut self) -> Node {
        let mut node = Node { name: self.name("node"), ranges: vec![(0, 1)], ..Node::default() };
        let ticks = LONG_DEADLINE + self.rng.u32(2..5);
        let (first, last, sign) = if self.chance(50) { (0, ticks.into(), "+") } else { (ticks.into(), 0, "-") };
        let reset = declare(&mut node, self.var("x", Scalar::Bool, Role::Input));
        let done = declare(&mut node, self.var("y", Scalar::Bool, Role::Output));
        let count = declare(&mut node, Var { initial: first, ..self.var("v", COUNT, Role::Local) });

        let transition = |guard, next: Expr, is_done: bool| {
            let place = |var: &Rc<Var>| Place(var.clone(), Vec::new());
            let pairs = vec![(place(&count), next), (place(&done), Expr::Literal(is_done.into(), Scalar::Bool))];
            Transition { line: Line::default(), target: 0, guard, body: vec![(Line::default(), Stmt::Assign(pairs))] }
        };
        let number = |value| Expr::Literal(value, COUNT);
        let after_the_end = self.pick(&[first, last]);
        node.states = vec![vec![
            transition(Some(Expr::of(&reset)), number(first), false),
            transition(Some(Expr::test("==", Expr::of(&count), number(last))), number(after_the_end), true),
            transition(None, Expr::Apply(sign, COUNT, vec![Expr::of(&count), number(1)]), false),
        ]];

        let atoms = vec![Expr::of(&reset), Expr::of(&done)];
        // The first is one tick too short.
        let answered = Formula::Or([Formula::Atom(0), Formula::Atom(1)].into());
        let missed = Formula::Always(Formula::Within(ticks - 1, answered.into()).into());
        let formulas = [missed].into_iter().chain([(); 3].map(|()| self.long_deadline(ticks)));
        node.ensures = formulas.map(|formula| clause(formula, atoms.clone(), Vec::new())).collect();
        node
    }

    /// A node that only assumes, so that its monitor has timers.
    pub(super) fn assuming_node(&mut self) -> Node {
        let mut node = Node { name: self.name("node"), ranges: vec![(0, 1); 2], ..Node::default() };
        let atoms = [(); 2].map(|()| Expr::of(&declare(&mut node, self.var("x", Scalar::Bool, Role::Input))));
        declare(&mut node, self.var("y", Scalar::Bool, Role::Output));
        node.states = vec![Vec::new()];
        node.requires = vec![clause(self.long_deadline(LONG_DEADLINE + 2), atoms.to_vec(), Vec::new())];
        node
    }

    /// A formula over two atoms, with deadlines of about so many `ticks`.
    fn long_deadline(&mut self, ticks: u32) -> Formula {
        let [n, m] = [(); 2].map(|()| ticks - 1 + self.pick(&[0, 1, 1, 2]));
        let [reset, done] = [0, 1].map(|at| Rc::new(Formula::Atom(at)));
        let not = |formula: &Rc<Formula>| Rc::new(Formula::Not(formula.clone()));
        let answered = Rc::new(Formula::Or([Formula::Atom(0), Formula::Atom(1)].into()));
        let always = |trigger, answer: Formula| Formula::Always(Formula::Implies(trigger, answer.into()).into());
        let quiet = Rc::new(Formula::During(n, not(&reset)));
        match self.rng.u8(..6) {
            0 => always(not(&reset), Formula::Within(n, answered)),
            1 => always(reset, Formula::During(n, not(&done))),
            2 => always(quiet, Formula::Within(m, done)),
            3 => always(reset, Formula::Next(Formula::Not(Formula::Within(n - 1, done).into()).into())),
            4 => Formula::During(n, Formula::Implies(not(&reset), Formula::Within(m, answered).into()).into()),
            _ => Formula::WeakUntil(Formula::Within(n, answered).into(), done),
        }
    }
}
