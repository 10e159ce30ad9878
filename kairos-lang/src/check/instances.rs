//! Instances of nodes inside nodes, and the limits on a whole hierarchy.

use rustc_hash::FxHashMap;

use super::operators::is_method;
use super::places::Place;
use super::scope::{Meaning, Table};
use super::{Checked, Checker, all};
use crate::core::{Instance, Name, Node, NodeId, Op, Role, Stmt, VarId};
use crate::diagnostic::Reported;
use crate::limits;
use crate::syntax::{self, Expr, ExprKind};

/// What a node amounts to, with all that it contains.
#[derive(Clone, Copy)]
struct Size {
    levels: usize,
    cells: usize,
}

#[derive(Clone, Copy)]
enum Visit {
    NotYet,
    Open,
    Done(Checked<Size>),
}

impl<'p> Checker<'p> {
    pub(super) fn instances(&mut self, sources: &'p [syntax::Instance]) -> Checked<Vec<Instance>> {
        let declare = |source| (VarId::new(self.unit.vars.len()), self.declare_instance(source));
        let declared: Vec<_> = sources.iter().map(declare).collect();
        all(sources.iter().zip(declared).map(|(source, (first_output, instance))| {
            let mut instance = instance?;
            let types = self.globals.inputs[instance.node.index()].clone();
            self.arity(&source.node, types.len(), source.arguments.len())?;
            let argument =
                |(argument, ty): (_, Checked<_>)| self.expression(argument, Place::Argument(first_output), Some(&ty?));
            instance.arguments = all(source.arguments.iter().zip(types).map(argument))?;
            instance.arguments.iter().try_for_each(|&argument| self.write_out(source.span, argument))?;
            Ok(instance)
        }))
    }

    /// An instance, still without its arguments.
    fn declare_instance(&mut self, source: &'p syntax::Instance) -> Checked<Instance> {
        let node = self
            .resolve(&source.node, "node", "define it, or import the file that does", |checker| &checker.globals.nodes);
        let node =
            node.and_then(|node| self.spend(source.span, self.globals.outputs[node.index()].len()).map(|()| node));
        let meaning = node.map_or(Meaning::Poison, |_| Meaning::Instance(self.node.instances.len()));
        self.check_variable_name(&source.name, self.owner());
        self.declare(&source.name, meaning, |checker| &mut checker.node.names.values)?;
        let (node, mut outputs, mut names) = (node?, Vec::new(), Table::default());
        for (name, mut meaning) in self.globals.outputs[node.index()].clone() {
            if let Meaning::Var(output) = meaning {
                let text = format!("{}.{}", source.name.text, name.text);
                let (name, ty) =
                    (Name { text, span: source.name.span, docs: Vec::new() }, self.unit[output].ty.clone());
                let var = self.add_var(name, ty, Role::InstanceOutput);
                if self.spend(source.span, self.unit[output].initial.len() / 8).is_ok() {
                    self.unit.vars[var.index()].initial = self.unit[output].initial.clone();
                }
                outputs.push(var);
                meaning = Meaning::Var(var);
            }
            names.entry(name.text.as_str()).or_insert((meaning, name.span));
        }
        self.node.instances.push(names);
        Ok(Instance { name: source.name.clone(), span: source.span, node, arguments: Vec::new(), outputs })
    }

    pub(super) fn instance_output(&mut self, instance: &Expr, output: &Name) -> Checked<VarId> {
        let meaning = if let ExprKind::Name(name) = &instance.kind { Some(self.lookup(name)?) } else { None };
        let Some(Meaning::Instance(at)) = meaning else {
            let message = format!("{} is not an instance, so it has no `{}`", self.quote(instance), output.text);
            let help = if is_method(&output.text) {
                format!("a method needs brackets: `.{}(...)`", output.text)
            } else {
                "only an instance has fields, which are its outputs; an element of an array is `a[index]`".to_owned()
            };
            return Err(self.error(output.span, message, help));
        };
        match self.resolve(output, "output", "only the outputs of an instance can be read", |checker| {
            &checker.node.instances[at]
        })? {
            Meaning::Var(var) => Ok(var),
            _ => Err(Reported),
        }
    }

    /// Refuses a node that contains itself, or that is too deep or too large.
    pub(super) fn hierarchy(&mut self) {
        let mut visits = vec![Visit::NotYet; self.unit.nodes.len()];
        for node in self.unit.node_ids() {
            let _ = self.measure(node, 0, &mut visits);
        }
    }

    fn measure(&mut self, id: NodeId, depth: usize, visits: &mut [Visit]) -> Checked<Size> {
        if let Visit::Done(size) = visits[id.index()] {
            return size;
        }
        visits[id.index()] = Visit::Open;
        let children: Vec<_> = self.unit[id].instances.iter().map(|instance| (instance.node, instance.span)).collect();
        let children = all(children.into_iter().map(|(child, span)| {
            if matches!(visits[child.index()], Visit::Open) {
                let message = format!("with this instance, `{}` contains itself", self.unit[child].name.text);
                return Err(self.error(span, message, "remove it; move what both levels need into a node of its own"));
            }
            let size = if depth < limits::NESTING { Some(self.measure(child, depth + 1, visits)?) } else { None };
            size.filter(|size| size.levels < limits::NESTING).ok_or_else(|| {
                let message = format!("instances are nested more than {} deep", limits::NESTING);
                self.error(span, message, "put some of them side by side in one node")
            })
        }));
        let size = children.and_then(|children| {
            let levels = children.iter().map(|child| child.levels + 1).max().unwrap_or(0);
            let cells = self.own_cells(&self.unit[id]) + children.iter().map(|child| child.cells).sum::<usize>();
            if cells <= limits::CELLS {
                return Ok(Size { levels, cells });
            }
            let name = &self.unit[id].name;
            let message =
                format!("`{}` holds more than {} values, with its history and instances", name.text, limits::CELLS);
            Err(self.error(name.span, message, "use smaller arrays, less history or fewer instances"))
        });
        visits[id.index()] = Visit::Done(size);
        size
    }

    /// The control state, and each variable as far back as it is read.
    fn own_cells(&self, node: &Node) -> usize {
        let mut roots: Vec<_> = node.clauses().map(|clause| clause.formula).collect();
        for observer in &node.observers {
            Stmt::walk(&observer.step, &mut |stmt| roots.extend(stmt.exprs()));
        }
        roots.retain(|&root| self.facts(root).back > 0);
        let mut depths = FxHashMap::default();
        for id in self.unit.reachable(roots) {
            if let Op::Read { var, back } = self.unit[id].op {
                depths.entry(var).and_modify(|depth| *depth = back.max(*depth)).or_insert(back);
            }
        }
        let cells = |var: VarId| self.unit[var].ty.cells() * (1 + depths.get(&var).map_or(0, |&depth| depth as usize));
        1 + node.vars().map(cells).sum::<usize>()
    }
}
