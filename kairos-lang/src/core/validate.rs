//! Checks that a core read from outside is well formed, so that its readers may index and match freely.
//! It cannot tell whether the core means what its source did.

use rustc_hash::FxHashSet;

use super::{Clause, Expr, ExprId, Function, Node, NodeId, Op, Role, SiteId, Stmt, Type, Unit, Var, VarId};
use crate::limits;

/// What is known of an expression once its operands have been seen.
#[derive(Clone, Copy, Default)]
struct Shape {
    height: u32,
    temporal: bool,
    history: bool,
}

struct Validator<'u> {
    unit: &'u Unit,
    shapes: Vec<Shape>,
}

impl Unit {
    /// Names the kind of the first malformed part. Each check relies on those before it.
    pub(super) fn validate(&self, format: u64) -> Result<(), &'static str> {
        let require = |sound: bool, part| if sound { Ok(()) } else { Err(part) };
        let mut validator = Validator { unit: self, shapes: Vec::new() };
        require(self.enums.iter().all(|ty| !ty.variants.is_empty()), "enum")?;
        require(self.aliases.iter().all(|alias| validator.ty(&alias.ty)), "alias")?;
        let mut concerned = self.warnings.iter().flat_map(|warning| &warning.nodes);
        require(concerned.all(|node| node.index() < self.nodes.len()), "warning")?;
        let placed = |function: &Function| function.requires_spans.len() == function.requires.len();
        require(format == 1 || self.functions.iter().all(placed), "function")?;
        require(self.vars.iter().all(|var| validator.var(var)), "variable")?;
        let mut signatures =
            self.functions.iter().flat_map(|function| function.parameters.iter().chain([&function.result]));
        require(signatures.all(|&var| validator.has_role(var, &[Role::Parameter])), "function")?;
        for expr in &self.exprs {
            let shape = validator.shape(expr).ok_or("expression")?;
            validator.shapes.push(shape);
        }
        let sorted = self.labels.is_sorted_by(|left, right| left.0 < right.0);
        require(sorted && self.labels.iter().all(|label| validator.is(label.0, &Type::Bool)), "label")?;
        require(self.functions.iter().all(|function| validator.function(function)), "function")?;
        require(self.nodes.iter().all(|node| validator.variables(node)), "node")?;
        require(self.nodes.iter().all(|node| validator.node(node)), "node")?;
        require(self.nodes.iter().flat_map(Node::clauses).all(|clause| validator.premises(clause)), "premise")?;
        let mut sizes = vec![None; self.nodes.len()];
        require(self.node_ids().all(|node| validator.cells(node, 0, &mut sizes).is_some()), "hierarchy of instances")
    }
}

impl Validator<'_> {
    fn ty(&self, ty: &Type) -> bool {
        let variants = |id: super::EnumId| self.unit.enums.get(id.index()).map(|ty| ty.variants.len());
        match ty {
            Type::Enum(id) => variants(*id).is_some(),
            Type::Array { element, length, by } => {
                self.ty(element)
                    && (1..=limits::ARRAY).contains(&length.saturating_mul(element.cells()))
                    && by.is_none_or(|id| variants(id) == Some(*length))
            }
            _ => true,
        }
    }

    fn holds(&self, ty: &Type, value: i128) -> bool {
        let (least, greatest) = self.unit.cell_range(ty);
        (least..=greatest).contains(&value)
    }

    fn var(&self, var: &Var) -> bool {
        self.ty(&var.ty)
            && [0, var.ty.cells()].contains(&var.initial.len())
            && var.initial.iter().all(|&cell| self.holds(&var.ty, cell))
    }

    fn has_role(&self, var: VarId, roles: &[Role]) -> bool {
        self.unit.vars.get(var.index()).is_some_and(|var| roles.contains(&var.role))
    }

    fn site(&self, site: SiteId) -> bool {
        site.index() < self.unit.sites.len()
    }

    /// Whether `id` has been seen, and has the type `ty` up to the widths of integers.
    fn is(&self, id: ExprId, ty: &Type) -> bool {
        id.index() < self.shapes.len() && self.unit[id].ty.widened() == ty.widened()
    }

    /// The same for something that is evaluated on one tick, with history or without.
    fn value(&self, id: ExprId, ty: &Type, history: bool) -> bool {
        self.is(id, ty) && !self.shapes[id.index()].temporal && (history || !self.shapes[id.index()].history)
    }

    fn pass(&self, arguments: &[ExprId], parameters: &[VarId], history: bool) -> bool {
        arguments.len() == parameters.len()
            && arguments.iter().zip(parameters).all(|(&arg, &var)| self.value(arg, &self.unit[var].ty, history))
    }

    fn shape(&self, expr: &Expr) -> Option<Shape> {
        let history = matches!(expr.op, Op::Read { back: 1.., .. });
        let mut shape = Shape { height: 0, temporal: expr.op.is_temporal(), history };
        for arg in &expr.args {
            let operand = self.shapes.get(arg.index())?;
            shape.height = shape.height.max(operand.height + 1);
            shape.temporal |= operand.temporal;
            shape.history |= operand.history;
        }
        if let Op::Call(function) = expr.op {
            // A function's expressions come before every call of it, so it cannot call itself.
            for root in self.unit.functions.get(function.index())?.exprs() {
                shape.height = shape.height.max(self.shapes.get(root.index())?.height + 1);
            }
        }
        let sound = self.ty(&expr.ty) && expr.sites.iter().all(|&site| self.site(site)) && self.typed(expr);
        (sound && shape.height <= limits::HEIGHT).then_some(shape)
    }

    fn typed(&self, Expr { op, args, ty, .. }: &Expr) -> bool {
        let values = |args: &[ExprId], ty: &Type| args.iter().all(|&arg| self.value(arg, ty, true));
        let formulas = || *ty == Type::Bool && args.iter().all(|&arg| self.is(arg, ty));
        let integers = || ty.is_integer() && values(args, ty);
        let first = || &self.unit[args[0]].ty;
        match (*op, args.len()) {
            (Op::Const(value), 0) => *ty == Type::Int || (!ty.is_array() && self.holds(ty, value)),
            (Op::Read { var, back }, 0) => {
                back <= limits::HISTORY && self.unit.vars.get(var.index()).is_some_and(|var| var.ty == *ty)
            }
            (Op::Not | Op::Next | Op::Always | Op::Within(_) | Op::During(_), 1)
            | (Op::Implies | Op::WeakUntil | Op::Release, 2)
            | (Op::And | Op::Or, 2..) => formulas(),
            (Op::If, 3) => values(&args[..1], &Type::Bool) && values(&args[1..], ty),
            (Op::Eq | Op::Ne, 2) => *ty == Type::Bool && values(args, first()),
            (Op::Lt | Op::Le | Op::Gt | Op::Ge, 2) => *ty == Type::Bool && values(args, &Type::Int),
            (Op::Neg | Op::Abs, 1) | (Op::Arith(_) | Op::Div | Op::Rem | Op::Min | Op::Max, 2) | (Op::Clamp, 3) => {
                integers()
            }
            (Op::Saturating(_) | Op::Wrapping(_), 2) => *ty != Type::Int && integers(),
            (Op::Cast, 1) => ty.is_integer() && !first().is_array() && values(args, first()),
            (Op::Index, 2) => matches!(first(), Type::Array { element, by, .. }
                if **element == *ty && values(&args[1..], &by.map_or(Type::Int, Type::Enum))),
            (Op::Array, count) => {
                matches!(ty, Type::Array { element, length, .. } if *length == count && values(args, element))
            }
            (Op::Call(id), _) => {
                self.unit[self.unit[id].result].ty == *ty && self.pass(args, &self.unit[id].parameters, true)
            }
            _ => false,
        }
    }

    fn reads_only(&self, roots: impl IntoIterator<Item = ExprId>, vars: impl IntoIterator<Item = VarId>) -> bool {
        let vars: FxHashSet<VarId> = vars.into_iter().collect();
        let foreign = |id: &ExprId| matches!(self.unit[*id].op, Op::Read { var, .. } if !vars.contains(&var));
        !self.unit.reachable(roots).iter().any(foreign)
    }

    fn claims(&self, claims: &[(SiteId, ExprId)], ty: &Type) -> bool {
        claims.iter().all(|&(site, formula)| self.site(site) && self.value(formula, ty, false))
    }

    fn function(&self, function: &Function) -> bool {
        let parameters = || function.parameters.iter().copied();
        function.requires.iter().all(|&formula| self.value(formula, &Type::Bool, false))
            && self.claims(&function.ensures, &Type::Bool)
            && self.value(function.body, &self.unit[function.result].ty, false)
            && self.reads_only(function.requires.iter().copied().chain([function.body]), parameters())
            && self.reads_only(function.exprs(), parameters().chain([function.result]))
    }

    fn variables(&self, node: &Node) -> bool {
        let all = |vars: &[VarId], roles: &[Role]| vars.iter().all(|&var| self.has_role(var, roles));
        let mut seen = FxHashSet::default();
        all(&node.inputs, &[Role::Input])
            && all(&node.outputs, &[Role::Output])
            && all(&node.locals, &[Role::Local])
            && all(&node.ghosts, &[Role::Ghost])
            && all(&node.temporaries, &[Role::Temporary, Role::GhostTemporary])
            && node.instances.iter().all(|instance| all(&instance.outputs, &[Role::InstanceOutput]))
            && node.observers.iter().all(|observer| all(&[observer.var], &[Role::Observer]))
            && node.vars().all(|var| seen.insert(var))
    }

    fn node(&self, node: &Node) -> bool {
        let (unit, mut roots) = (self.unit, Vec::new());
        let is_state = |&state: &usize| state < node.states.len();
        let types = |vars: &[VarId]| vars.iter().map(|&var| &unit[var].ty).collect::<Vec<_>>();
        let instances = node.instances.iter().all(|instance| {
            roots.extend(&instance.arguments);
            unit.nodes.get(instance.node.index()).is_some_and(|child| {
                self.pass(&instance.arguments, &child.inputs, false)
                    && types(&instance.outputs) == types(&child.outputs)
            })
        });
        let transitions = node.states.iter().flat_map(|state| &state.transitions).all(|transition| {
            let guard = transition.guard.as_ref().map(|guard| guard.0);
            roots.extend(guard);
            is_state(&transition.target)
                && guard.is_none_or(|guard| self.value(guard, &Type::Bool, false))
                && self.block(&transition.body, false, &mut roots)
        });
        let observers = (node.observers.iter()).all(|observer| {
            self.block(&observer.first, false, &mut roots) && self.block(&observer.step, true, &mut roots)
        });
        let invariants = (node.invariants.iter()).all(|invariant| {
            invariant.states.iter().all(is_state) && self.value(invariant.clause.formula, &Type::Bool, true)
        });
        let assumptions = node.assumptions().into_iter().map(|part| part.1);
        let formulas = node.clauses().flat_map(|clause| clause.parts.iter().chain([&clause.formula])).copied();
        let mut formulas = formulas.chain(assumptions.clone()).inspect(|&formula| roots.push(formula));
        let contract = formulas.all(|formula| self.is(formula, &Type::Bool))
            && node.requires.iter().chain(&node.ensures).all(|clause| !clause.parts.is_empty())
            && node.joint_assumption.is_none_or(|joint| joint.0 < node.requires.len())
            && self.reads_only(assumptions, node.inputs.iter().copied());
        is_state(&node.initial)
            && instances
            && transitions
            && observers
            && invariants
            && contract
            && self.reads_only(roots, node.vars())
    }

    fn premises(&self, clause: &Clause) -> bool {
        if clause.premises.is_empty() {
            return true;
        }
        let parts = self.unit.reachable([clause.formula]);
        let belongs = |&case: &ExprId| {
            self.is(case, &Type::Bool) && (self.unit[case].op == Op::Const(0) || parts.binary_search(&case).is_ok())
        };
        clause.premises.iter().all(|premise| !premise.cases.is_empty() && premise.cases.iter().all(belongs))
    }

    fn block(&self, block: &[Stmt], history: bool, roots: &mut Vec<ExprId>) -> bool {
        let condition = |id: ExprId| self.value(id, &Type::Bool, history);
        let assigns = |&(target, value): &(ExprId, ExprId)| {
            target.index() < self.shapes.len()
                && self
                    .unit
                    .root_of(target)
                    .is_some_and(|var| !self.has_role(var, &[Role::Input, Role::InstanceOutput]))
                && [target, value].iter().all(|&id| self.value(id, &self.unit[target].ty, history))
        };
        let mut sound = true;
        Stmt::walk(block, &mut |stmt| {
            roots.extend(stmt.exprs());
            sound &= match stmt {
                Stmt::Assign(pairs) => pairs.iter().all(assigns),
                Stmt::If { arms, .. } => arms.iter().all(|arm| condition(arm.0)),
                Stmt::While { condition: id, invariants, variant, .. } => {
                    condition(*id) && self.claims(invariants, &Type::Bool) && self.claims(&[*variant], &Type::Int)
                }
                &Stmt::Assert(site, formula) => self.claims(&[(site, formula)], &Type::Bool),
            };
        });
        sound
    }

    /// The cells of a node and its instances, unless they are too many or nested too deeply, as in a cycle.
    fn cells(&self, id: NodeId, depth: usize, known: &mut [Option<usize>]) -> Option<usize> {
        if known[id.index()].is_none() && depth <= limits::NESTING {
            let mut cells = 1 + self.unit[id].vars().map(|var| self.unit[var].ty.cells()).sum::<usize>();
            for instance in &self.unit[id].instances {
                cells += self.cells(instance.node, depth + 1, known)?;
            }
            known[id.index()] = Some(cells).filter(|&cells| cells <= limits::CELLS);
        }
        known[id.index()]
    }
}
