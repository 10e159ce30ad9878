//! Formulas built straight into a core, at random or one operator at a time, and what they mean on a word.

use std::collections::HashMap;

use fastrand::Rng;
use kairos_lang::core::{Expr, ExprId, Name, Op, Role, Type, Unit, Var, VarId};

/// A valuation of the variables `v0`, `v1` ..., one bit each.
pub type Letter = u64;

#[derive(Default)]
pub struct Formulas {
    pub unit: Unit,
    known: HashMap<Expr, ExprId>,
}

impl Formulas {
    pub fn op(&mut self, op: Op, args: &[ExprId]) -> ExprId {
        let expr = Expr { op, args: args.to_vec(), ty: Type::Bool, sites: Vec::new() };
        *self.known.entry(expr).or_insert_with_key(|expr| {
            self.unit.exprs.push(expr.clone());
            ExprId::new(self.unit.exprs.len() - 1)
        })
    }

    pub fn var(&mut self, index: usize) -> ExprId {
        for at in self.unit.vars.len()..=index {
            let name = Name { text: format!("v{at}"), ..Name::default() };
            self.unit.vars.push(Var { name, ty: Type::Bool, role: Role::Input, initial: Vec::new() });
        }
        self.op(Op::Read { var: VarId::new(index), back: 0 }, &[])
    }

    /// `G (trigger => op(operand))`.
    pub fn response(&mut self, trigger: ExprId, op: Op, operand: ExprId) -> ExprId {
        let answer = self.op(op, &[operand]);
        let implication = self.op(Op::Implies, &[trigger, answer]);
        self.op(Op::Always, &[implication])
    }

    /// A safety formula over `vars` variables. Unless `unbounded`, it has no `G`, `W` or `R`.
    pub fn random(&mut self, rng: &mut Rng, vars: usize, depth: u32, unbounded: bool) -> ExprId {
        if depth == 0 || rng.u8(..10) == 0 {
            return if rng.u8(..20) == 0 {
                self.op(Op::Const(rng.i128(0..2)), &[])
            } else {
                self.var(rng.usize(..vars))
            };
        }
        // Each operator, and whether each of its operands stands in positive position only.
        let operators: [(Op, &[bool]); 13] = [
            (Op::Not, &[false]),
            (Op::And, &[true, true]),
            (Op::Or, &[true, true]),
            (Op::Implies, &[false, true]),
            (Op::If, &[false, true, true]),
            (Op::Eq, &[false, false]),
            (Op::Ne, &[false, false]),
            (Op::Next, &[true]),
            (Op::Within(rng.u32(..4)), &[true]),
            (Op::During(rng.u32(..4)), &[true]),
            (Op::Always, &[true]),
            (Op::WeakUntil, &[true, true]),
            (Op::Release, &[true, true]),
        ];
        let (op, positive) = operators[rng.usize(..if unbounded { 13 } else { 10 })];
        let args: Vec<_> = positive.iter().map(|&sign| self.random(rng, vars, depth - 1, unbounded && sign)).collect();
        self.op(op, &args)
    }

    /// Whether `formula` holds at the start of the word that runs through `letters`, then repeats from `again`.
    pub fn holds_on(&self, formula: ExprId, letters: &[Letter], again: usize) -> bool {
        self.truth(formula, letters, again)[0]
    }

    pub fn holds_now(&self, formula: ExprId, letter: Letter) -> bool {
        self.holds_on(formula, &[letter], 0)
    }

    fn truth(&self, formula: ExprId, letters: &[Letter], again: usize) -> Vec<bool> {
        let expr = &self.unit[formula];
        let args: Vec<_> = expr.args.iter().map(|&arg| self.truth(arg, letters, again)).collect();
        let next = |at: &usize| Some(if at + 1 < letters.len() { at + 1 } else { again });
        let ahead = |at, ticks: usize| std::iter::successors(Some(at), next).take(ticks + 1);
        let ever = |at| ahead(at, letters.len());
        let value = |at: usize| match expr.op {
            Op::Const(value) => value != 0,
            Op::Read { var, .. } => letters[at] >> var.index() & 1 == 1,
            Op::Not => !args[0][at],
            Op::And => args.iter().all(|arg| arg[at]),
            Op::Or => args.iter().any(|arg| arg[at]),
            Op::Implies => !args[0][at] || args[1][at],
            Op::If => args[if args[0][at] { 1 } else { 2 }][at],
            Op::Eq => args[0][at] == args[1][at],
            Op::Ne => args[0][at] != args[1][at],
            Op::Next => args[0][next(&at).unwrap()],
            Op::Within(ticks) => ahead(at, ticks as usize).any(|at| args[0][at]),
            Op::During(ticks) => ahead(at, ticks as usize).all(|at| args[0][at]),
            Op::Always => ever(at).all(|at| args[0][at]),
            Op::WeakUntil => ever(at).take_while(|&at| !args[1][at]).all(|at| args[0][at]),
            Op::Release => ever(at).find(|&at| args[0][at] || !args[1][at]).is_none_or(|at| args[1][at]),
            op => panic!("{op:?} is not Boolean"),
        };
        (0..letters.len()).map(value).collect()
    }
}
