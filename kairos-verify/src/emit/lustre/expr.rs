//! The values of core expressions, with a term for each cell.

use std::rc::Rc;

use kairos_lang::core::{Arith, Expr, ExprId, FunctionId, Op, Role, Type, VarId};
use rustc_hash::FxHashMap;

use super::program::{Equation, Program, sort_of};
use super::term::{Infix, Term};

pub type Cells = Rc<[Term]>;
/// The value of each variable, by how many ticks back it is read.
pub type Store = FxHashMap<(VarId, u32), Cells>;
pub type Values = FxHashMap<ExprId, Cells>;

#[derive(Clone, Copy, PartialEq)]
pub enum Reading {
    /// Values lie within their types, unless a site fails.
    Code,
    Formula,
}

impl Program<'_> {
    /// The values of `roots` and of all their operands.
    pub fn values(&mut self, store: &Store, roots: &[ExprId], reading: Reading) -> Values {
        let mut values = Values::default();
        for id in self.unit.reachable(roots.iter().copied()) {
            let expr = &self.unit[id];
            let args: Vec<Cells> = expr.args.iter().map(|arg| values[arg].clone()).collect();
            let cells = match expr.op {
                Op::Read { var, back } => store[&(var, back)].clone(),
                Op::Array => args.concat().into(),
                Op::Index => self.element(&args[0], args[1][0], expr.ty.cells()),
                Op::Call(function) => self.call(function, args.concat()).into(),
                Op::If => self.choose_cells(args[0][0], &args[1], &args[2]),
                Op::Eq | Op::Ne if args[0].len() > 1 => [self.compare_arrays(expr.op, &args[0], &args[1])].into(),
                _ => [self.scalar(expr, &args.concat(), reading)].into(),
            };
            values.insert(id, cells);
        }
        values
    }

    pub fn formula(&mut self, store: &Store, formula: ExprId) -> Term {
        self.values(store, &[formula], Reading::Formula)[&formula][0]
    }

    pub fn choose_cells(&mut self, condition: Term, then: &[Term], otherwise: &[Term]) -> Cells {
        then.iter().zip(otherwise).map(|(&then, &otherwise)| self.terms.choose(condition, then, otherwise)).collect()
    }

    /// The positions below `length` that `index` can have, each with the condition for it.
    pub fn positions(&mut self, index: Term, length: usize) -> Vec<(usize, Term)> {
        let candidates = match self.terms.value(index).map(usize::try_from) {
            Some(Ok(at)) if at < length => at..at + 1,
            Some(_) => 0..0,
            None => 0..length,
        };
        candidates.map(|at| (at, self.terms.with(Infix::Eq, index, at as i128))).collect()
    }

    fn element(&mut self, array: &[Term], index: Term, width: usize) -> Cells {
        let positions = self.positions(index, array.len() / width);
        let default = self.terms.constant(self.terms.sort(array[0]), 0);
        let cases = |cell: usize| positions.iter().map(move |&(at, here)| (here, array[at * width + cell]));
        (0..width).map(|cell| self.terms.select(cases(cell), default)).collect()
    }

    fn compare_arrays(&mut self, op: Op, left: &[Term], right: &[Term]) -> Term {
        let cells: Vec<Term> = left.iter().zip(right).map(|(&a, &b)| self.terms.infix(Infix::Eq, a, b)).collect();
        let equal = self.terms.all(cells);
        if op == Op::Eq { equal } else { self.terms.not(equal) }
    }

    fn call(&mut self, id: FunctionId, arguments: Vec<Term>) -> Vec<Term> {
        let key = (id, arguments);
        if let Some(results) = self.draft.calls.get(&key) {
            return results.clone();
        }
        let (unit, callee) = (self.unit, self.functions[&id].clone());
        let streams = self.streams(&format!("{callee}_result"), &unit[unit[id].result].ty);
        self.add(Equation { comment: None, streams: streams.clone(), callee: Some(callee), values: key.1.clone() });
        self.draft.calls.insert(key, streams.clone());
        streams
    }

    fn scalar(&mut self, expr: &Expr, args: &[Term], reading: Reading) -> Term {
        let (unit, terms) = (self.unit, &mut self.terms);
        let fits = |id: ExprId| match unit[id].op {
            Op::Read { var, .. } if unit[var].role != Role::Parameter => true,
            _ => reading == Reading::Code,
        };
        let natural = |id: ExprId| fits(id) && matches!(unit[id].ty, Type::Sized(ty) if !ty.signed());
        let count = || unit.cell_range(&unit[expr.args[0]].ty).1 + 1;
        let sized = || expr.ty.machine().expect("the operation is on integers");
        let mut order = |op| {
            let (left, right) = (terms.number(args[0], count()), terms.number(args[1], count()));
            terms.infix(op, left, right)
        };
        match expr.op {
            Op::Lt => order(Infix::Lt),
            Op::Le => order(Infix::Le),
            Op::Gt => order(Infix::Gt),
            Op::Ge => order(Infix::Ge),
            Op::Const(value) => terms.constant(sort_of(&expr.ty), value),
            Op::Not => terms.not(args[0]),
            Op::And => terms.all(args.iter().copied()),
            Op::Or => terms.any(args.iter().copied()),
            Op::Implies => terms.infix(Infix::Implies, args[0], args[1]),
            Op::Eq => terms.infix(Infix::Eq, args[0], args[1]),
            Op::Ne => terms.infix(Infix::Ne, args[0], args[1]),
            Op::Neg => terms.neg(args[0]),
            Op::Arith(op) => terms.exact(op, args[0], args[1]),
            Op::Div => terms.truncating(Infix::Div, args[0], args[1], natural(expr.args[0])),
            Op::Rem => terms.truncating(Infix::Mod, args[0], args[1], natural(expr.args[0])),
            Op::Saturating(op) => {
                let exact = terms.exact(op, args[0], args[1]);
                terms.saturate(exact, sized())
            }
            Op::Wrapping(op) => {
                let exact = terms.exact(op, args[0], args[1]);
                terms.wrap(exact, sized(), op != Arith::Mul && reading == Reading::Code)
            }
            Op::Abs => terms.abs(args[0]),
            Op::Min => terms.min(args[0], args[1]),
            Op::Max => terms.max(args[0], args[1]),
            Op::Clamp => terms.clamp(args[0], args[1], args[2]),
            Op::Cast => terms.number(args[0], count()),
            op => unreachable!("{op:?} is temporal, or works on whole arrays"),
        }
    }
}
