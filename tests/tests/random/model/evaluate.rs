//! Expressions, as code that can fault and as formulas that cannot.

use kairos_runtime::FaultKind;

use crate::program::*;

/// The earlier stores, the latest first.
pub type Past = Vec<Vec<i128>>;

/// A check, by its kind in the report and its line.
pub type Subject<'a> = (&'static str, &'a Line);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fault(pub FaultKind, pub u32);

pub struct Evaluator<'a> {
    pub store: Vec<i128>,
    pub past: Past,
    /// The checks that have broken on this tick.
    pub broken: Vec<Subject<'a>>,
    /// The values of parameters and bound variables. A reference has its cell instead.
    pub bindings: Vec<(usize, i128)>,
    /// The line of the code that is running. Without one, expressions are formulas.
    pub line: Option<&'a Line>,
    /// Whether a function is running outside its `requires`, so that it owes nothing.
    excused: bool,
    back: usize,
}

impl<'a> Evaluator<'a> {
    pub fn new(store: Vec<i128>, past: Past) -> Self {
        Evaluator { store, past, broken: Vec::new(), bindings: Vec::new(), line: None, excused: false, back: 0 }
    }

    pub fn formula(&mut self, expr: &'a Expr) -> i128 {
        self.on_line(None, expr).expect("formulas are total")
    }

    pub fn on_line(&mut self, line: Option<&'a Line>, expr: &'a Expr) -> Result<i128, Fault> {
        let outer = std::mem::replace(&mut self.line, line);
        let value = self.value(expr);
        self.line = outer;
        value
    }

    /// Notes a broken check unless `formula` holds.
    pub fn owe(&mut self, line: &'a Line, formula: &'a Expr) -> bool {
        let holds = self.formula(formula) != 0;
        if !holds && !self.excused {
            self.broken.push(("safety", line));
        }
        holds
    }

    /// In a formula, `value`. In code, a fault.
    fn fault(&mut self, kind: FaultKind, is_check: bool, value: i128) -> Result<i128, Fault> {
        let Some(line) = self.line else { return Ok(value) };
        if is_check && !self.excused {
            self.broken.push(("safety", line));
        }
        Err(Fault(kind, line.get()))
    }

    pub fn values(&mut self, exprs: impl IntoIterator<Item = &'a Expr>) -> Result<Vec<i128>, Fault> {
        exprs.into_iter().map(|expr| self.value(expr)).collect()
    }

    pub fn with_bindings<T>(
        &mut self,
        bindings: impl IntoIterator<Item = (usize, i128)>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.bindings.len();
        self.bindings.extend(bindings);
        let result = work(self);
        self.bindings.truncate(outer);
        result
    }

    fn bound(&self, var: &Var) -> i128 {
        self.bindings.iter().rfind(|binding| binding.0 == var.at).expect("the variable is in scope").1
    }

    /// The cell of a place, or none if a formula indexes out of range.
    pub fn cell(&mut self, Place(var, indices): &'a Place) -> Result<Option<usize>, Fault> {
        if var.role == Role::Reference {
            return Ok(Some(self.bound(var) as usize));
        }
        let mut offset = 0;
        for (domain, index) in var.dimensions.iter().zip(indices) {
            match usize::try_from(self.value(index)?) {
                Ok(index) if index < domain.size() => offset = offset * domain.size() + index,
                _ => return self.fault(FaultKind::IndexOutOfBounds, true, 0).map(|_| None),
            }
        }
        Ok(Some(var.at + offset))
    }

    fn read(&self, cell: usize) -> i128 {
        // A clause is evaluated on every tick, also before the past that it reads exists and can matter.
        self.back.checked_sub(1).map_or(self.store[cell], |at| self.past.get(at).map_or(0, |store| store[cell]))
    }

    pub fn value(&mut self, expr: &'a Expr) -> Result<i128, Fault> {
        match expr {
            Expr::Literal(value, _) => Ok(*value),
            Expr::Read(place) => match place.0.role {
                Role::Constant => Ok(place.0.initial),
                Role::Parameter | Role::Bound(_) => Ok(self.bound(&place.0)),
                _ => Ok(self.cell(place)?.map_or(0, |cell| self.read(cell))),
            },
            Expr::Pre(earlier, ticks) => {
                self.back += ticks;
                let value = self.value(earlier);
                self.back -= ticks;
                value
            }
            Expr::Equals(var, items) => {
                let items = self.values(items)?;
                Ok(var.cells().map(|cell| self.read(cell)).eq(items).into())
            }
            Expr::Quantified(word, var, body) => {
                let (Role::Bound(domain), neutral) = (var.role, i128::from(*word == "forall")) else { unreachable!() };
                for value in 0..domain.size() as i128 {
                    if self.with_bindings([(var.at, value)], |inner| inner.value(body))? != neutral {
                        return Ok(1 - neutral);
                    }
                }
                Ok(neutral)
            }
            Expr::Call(function, arguments) => {
                let bindings = function.parameters.iter().map(|var| var.at).zip(self.values(arguments)?);
                self.with_bindings(bindings, |inner| inner.call(function))
            }
            Expr::Apply(operator, ty, operands) => match (*operator, &operands[..]) {
                ("and", [left, right]) => {
                    if self.value(left)? == 0 {
                        Ok(0)
                    } else {
                        self.value(right)
                    }
                }
                ("or", [left, right]) => {
                    if self.value(left)? == 0 {
                        self.value(right)
                    } else {
                        Ok(1)
                    }
                }
                ("=>", [left, right]) => {
                    if self.value(left)? == 0 {
                        Ok(1)
                    } else {
                        self.value(right)
                    }
                }
                ("if", [test, then, otherwise]) => {
                    let chosen = if self.value(test)? == 0 { otherwise } else { then };
                    self.value(chosen)
                }
                _ => {
                    let operands = self.values(operands)?;
                    self.apply(operator, *ty, &operands)
                }
            },
        }
    }

    fn call(&mut self, function: &'a Function) -> Result<i128, Fault> {
        let Some(line) = self.line else { return self.value(&function.body) };
        let excused = self.excused;
        self.excused |= function.contract.requires.as_ref().is_some_and(|requires| !self.owe(line, requires));
        let value = self.on_line(Some(&function.line), &function.body);
        if let (Ok(value), Some(result), Some(Claim(line, ensures))) =
            (value, &function.result, &function.contract.ensures)
        {
            self.with_bindings([(result.at, value)], |inner| inner.owe(line, ensures));
        }
        self.excused = excused;
        value
    }

    fn apply(&mut self, operator: &str, ty: Scalar, operands: &[i128]) -> Result<i128, Fault> {
        let (least, greatest) = ty.range();
        let wrap = |value: i128| least + value.wrapping_sub(least).rem_euclid(greatest - least + 1);
        let exact = match (operator, operands) {
            ("not", &[value]) => 1 - value,
            ("==", [left, right]) => (left == right).into(),
            ("!=", [left, right]) => (left != right).into(),
            ("<", [left, right]) => (left < right).into(),
            ("<=", [left, right]) => (left <= right).into(),
            (">", [left, right]) => (left > right).into(),
            (">=", [left, right]) => (left >= right).into(),
            ("as", &[value]) => value,
            ("neg", &[value]) => value.saturating_neg(),
            (".abs", &[value]) => value.saturating_abs(),
            ("+", &[left, right]) => left.saturating_add(right),
            ("-", &[left, right]) => left.saturating_sub(right),
            ("*", &[left, right]) => left.saturating_mul(right),
            ("/", [_, 0]) => self.fault(FaultKind::DivisionByZero, true, 0)?,
            ("%", &[left, 0]) => self.fault(FaultKind::DivisionByZero, true, left)?,
            ("/", &[left, right]) => left.saturating_div(right),
            ("%", &[left, -1]) if left == least && least < 0 => {
                self.fault(FaultKind::Overflow, ty != Scalar::Int, 0)?
            }
            ("%", &[left, right]) => left.wrapping_rem(right),
            (".min", &[left, right]) => left.min(right),
            (".max", &[left, right]) => left.max(right),
            (".clamp", &[value, low, high]) if low <= high => value.clamp(low, high),
            (".clamp", &[value, low, high]) => {
                self.fault(FaultKind::CrossedBounds, true, if value < low { low } else { high })?
            }
            (".saturating_add", &[left, right]) => left.saturating_add(right).clamp(least, greatest),
            (".saturating_sub", &[left, right]) => left.saturating_sub(right).clamp(least, greatest),
            (".saturating_mul", &[left, right]) => left.saturating_mul(right).clamp(least, greatest),
            (".wrapping_add", &[left, right]) => wrap(left.wrapping_add(right)),
            (".wrapping_sub", &[left, right]) => wrap(left.wrapping_sub(right)),
            (".wrapping_mul", &[left, right]) => wrap(left.wrapping_mul(right)),
            _ => unreachable!("no operator {operator} takes {} operands", operands.len()),
        };
        if (least..=greatest).contains(&exact) {
            return Ok(exact);
        }
        // An `int` is unbounded in proofs, so running out of its 64 bits stops the code but breaks no check.
        let kind = if operator == "as" && ty != Scalar::Int { FaultKind::LossyCast } else { FaultKind::Overflow };
        self.fault(kind, ty != Scalar::Int, exact)
    }
}
