//! Formulas and observers as Rust, in which every integer and variant is an `i128`.
//!
//! The values of this tick are the fields of `now`, and those of earlier ticks are in `past`.

use kairos_lang::core::{Arith, ExprId, FunctionId, Op, Role, Stmt, Type, Unit, VarId};
use kairos_lang::rust_names::identifier;
use rustc_hash::FxHashMap;

use super::block;

#[derive(Clone, Copy)]
pub struct Formulas<'a> {
    pub unit: &'a Unit,
    /// Whether it reads between two ticks, as an invariant does, where `pre(x)` is the latest value.
    pub between_ticks: bool,
}

impl Formulas<'_> {
    pub fn name(self, var: VarId) -> String {
        match self.unit[var].role {
            Role::InstanceOutput | Role::Parameter => {
                format!("{}_{}", self.unit[var].name.text.replace('.', "_"), var.0)
            }
            _ => identifier(&self.unit[var].name.text),
        }
    }

    pub fn ty(self, ty: &Type) -> String {
        match ty {
            Type::Bool => "bool".to_owned(),
            Type::Array { element, length, .. } => format!("[{}; {length}]", self.ty(element)),
            _ => "i128".to_owned(),
        }
    }

    pub fn value(self, ty: &Type, cells: &[i128]) -> String {
        match ty {
            Type::Bool => (cells[0] != 0).to_string(),
            Type::Enum(_) => format!("{}_i128 /* {} */", cells[0], self.unit.value_text(ty, cells)),
            Type::Int | Type::Sized(_) => format!("{}_i128", cells[0]),
            Type::Array { element, length, .. } => {
                let items: Vec<String> = cells.chunks(element.cells()).map(|item| self.value(element, item)).collect();
                let uniform = items.iter().all(|item| *item == items[0]);
                if uniform { format!("[{}; {length}]", items[0]) } else { format!("[{}]", items.join(", ")) }
            }
        }
    }

    pub fn function(self, id: FunctionId) -> String {
        let function = &self.unit[id];
        let parameter = |&var: &VarId| format!("{}: {}", self.name(var), self.ty(&self.unit[var].ty));
        let parameters: Vec<String> = function.parameters.iter().map(parameter).collect();
        let result = self.ty(&self.unit[function.result].ty);
        let head = format!("fn {}_fn({}) -> {result}", function.name.text, parameters.join(", "));
        block(&head, [self.expr(function.body)])
    }

    /// What is used twice gets a name, so that the text is as small as the graph.
    pub fn expr(self, root: ExprId) -> String {
        let ids = self.unit.reachable([root]);
        let mut uses = FxHashMap::<ExprId, usize>::default();
        ids.iter().flat_map(|&id| &self.unit[id].args).for_each(|&arg| *uses.entry(arg).or_default() += 1);
        let (mut texts, mut bindings) = (FxHashMap::<ExprId, String>::default(), String::new());
        for id in ids {
            let operands = self.unit[id].args.iter().map(|arg| texts[arg].clone()).collect();
            let mut text = self.operation(id, operands);
            if uses.get(&id) > Some(&1) && !self.unit[id].args.is_empty() {
                bindings += &format!("let e{} = {text}; ", id.0);
                text = format!("e{}", id.0);
            }
            texts.insert(id, text);
        }
        if bindings.is_empty() { texts[&root].clone() } else { format!("({{ {bindings}{} }})", texts[&root]) }
    }

    fn operation(self, id: ExprId, args: Vec<String>) -> String {
        let expr = &self.unit[id];
        let infix = |operator: &str| format!("({})", args.join(&format!(" {operator} ")));
        let call = |function: &str| format!("{function}({})", args.join(", "));
        let exact = |op| {
            infix(match op {
                Arith::Add => "+",
                Arith::Sub => "-",
                Arith::Mul => "*",
            })
        };
        match expr.op {
            Op::Const(value) if value < 0 => format!("({})", self.value(&expr.ty, &[value])),
            Op::Const(value) => self.value(&expr.ty, &[value]),
            Op::Read { var, .. } if self.unit[var].role == Role::Parameter => self.name(var),
            Op::Read { var, back } => match back.saturating_sub(u32::from(self.between_ticks)) {
                0 => format!("now.{}", self.name(var)),
                back => format!("ago(&past, {back}).{}", self.name(var)),
            },
            Op::Not => format!("!{}", args[0]),
            Op::Neg => format!("(-{})", args[0]),
            Op::And => infix("&&"),
            Op::Or => infix("||"),
            Op::Implies => format!("(!{} || {})", args[0], args[1]),
            Op::If => format!("(if {} {{ {} }} else {{ {} }})", args[0], args[1], args[2]),
            Op::Eq => infix("=="),
            Op::Ne => infix("!="),
            Op::Lt => infix("<"),
            Op::Le => infix("<="),
            Op::Gt => infix(">"),
            Op::Ge => infix(">="),
            Op::Arith(op) => exact(op),
            Op::Div => call("div"),
            Op::Rem => call("rem"),
            Op::Saturating(op) => {
                let ty = self.unit.type_name(&expr.ty);
                format!(
                    "clamp(i128::saturating_{}({}), {ty}::MIN as i128, {ty}::MAX as i128)",
                    op.name(),
                    args.join(", ")
                )
            }
            Op::Wrapping(op) => {
                format!(
                    "(i128::wrapping_{}({}) as {} as i128)",
                    op.name(),
                    args.join(", "),
                    self.unit.type_name(&expr.ty)
                )
            }
            Op::Abs => call("i128::abs"),
            Op::Min => call("i128::min"),
            Op::Max => call("i128::max"),
            Op::Clamp => call("clamp"),
            Op::Cast => format!("({} as i128)", args[0]),
            Op::Index => format!("at(&{}, {}, {})", args[0], args[1], self.value(&expr.ty, &vec![0; expr.ty.cells()])),
            Op::Array => format!("[{}]", args.join(", ")),
            Op::Call(function) => call(&format!("{}_fn", self.unit[function].name.text)),
            Op::Next | Op::Always | Op::WeakUntil | Op::Release | Op::Within(_) | Op::During(_) => {
                unreachable!("temporal operators are left to the automata")
            }
        }
    }

    /// An observer's block, which holds only assignments and `if`.
    pub fn statements(self, statements: &[Stmt]) -> Vec<String> {
        let statement = |stmt: &Stmt| match stmt {
            Stmt::Assign(pairs) => self.assignment(pairs),
            Stmt::If { arms, otherwise, .. } => {
                let arms =
                    arms.iter().map(|(test, arm)| block(&format!("if {}", self.expr(*test)), self.statements(arm)));
                let last = block("", self.statements(otherwise)).trim_start().to_owned();
                arms.chain([last]).collect::<Vec<_>>().join(" else ")
            }
            Stmt::While { .. } | Stmt::Assert(..) => unreachable!("an observer has no loops and no contracts"),
        };
        statements.iter().map(statement).collect()
    }

    fn assignment(self, pairs: &[(ExprId, ExprId)]) -> String {
        if let [(target, value)] = *pairs
            && self.unit[target].op != Op::Index
        {
            return format!("{} = {};", self.expr(target), self.expr(value));
        }
        let (mut reads, mut writes) = (Vec::new(), Vec::new());
        for (at, &(mut target, value)) in pairs.iter().enumerate() {
            reads.push(format!("let value{at} = {};", self.expr(value)));
            let (mut indices, mut tests) = (String::new(), vec!["true".to_owned()]);
            while let (Op::Index, &[array, index]) = (self.unit[target].op, &self.unit[target].args[..]) {
                let (name, length) =
                    (format!("index{}", reads.len()), self.unit[array].ty.cells() / self.unit[target].ty.cells());
                reads.push(format!("let {name} = {};", self.expr(index)));
                tests.push(format!("within({length}, {name})"));
                (indices, target) = (format!("[{name} as usize]{indices}"), array);
            }
            writes.push(format!("if {} {{ {}{indices} = value{at}; }}", tests.join(" && "), self.expr(target)));
        }
        [reads, writes].concat().join("\n")
    }
}
