//! The items of a program, which may come in any order: types, constants, functions, definitions, nodes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::constants::Weight;
use super::places::Place;
use super::scope::{Callee, Frame, Meaning, Names, Table};
use super::types::built_in;
use super::{Checked, Checker, all};
use crate::core::{Enum, EnumId, ExprId, Function, FunctionId, Name, NodeId, Role, RustPath, SiteKind, Type};
use crate::source::Span;
use crate::syntax::{self, Item};
use crate::{limits, patterns};

/// What a `type` declares.
#[derive(Clone, Copy)]
pub enum Declared {
    Enum(EnumId),
    /// By its position among the aliases.
    Alias(usize),
}

#[derive(Default)]
pub struct Globals<'p> {
    pub names: Names<'p>,
    /// Those of the library, which are apart from `names` because an item may have the name of one.
    pub patterns: Table<'p, Callee>,
    pub types: Table<'p, Declared>,
    /// The enums that have a variant of each name, in order, with its value in each.
    pub variants: FxHashMap<&'p str, Vec<(EnumId, i128)>>,
    /// The indices that were listed in the declaration of an array. That is an error, and their uses are its echoes.
    pub listed_indices: FxHashSet<&'p str>,
    pub nodes: Table<'p, NodeId>,
    /// The outputs of each node, with poison for those whose declarations have errors.
    pub outputs: Vec<Vec<(&'p Name, Meaning<'p>)>>,
    /// The types of the inputs of each node.
    pub inputs: Vec<Vec<Checked<Type>>>,
    /// Each with its value, once that has been asked for.
    pub consts: Vec<(&'p syntax::Const, Option<Checked<ExprId>>)>,
    functions: Vec<(&'p syntax::Function, Option<Checked<FunctionId>>)>,
    /// One for each function of the unit.
    pub weights: Vec<Weight>,
    pub specs: Vec<&'p syntax::Macro>,
}

impl<'p> Checker<'p> {
    pub(super) fn items(&mut self) {
        let mut nodes = Vec::new();
        for item in &self.program.items {
            let _ = self.declare_item(item, &mut nodes);
        }
        self.check_item_names();
        self.define_aliases();
        for at in 0..self.globals.consts.len() {
            let _ = self.const_value(at, self.globals.consts[at].0.name.span);
        }
        for at in 0..self.globals.functions.len() {
            let span = self.globals.functions[at].0.name.span;
            let function = self.function(at, span);
            self.salvage(span, function);
        }
        let scopes: Vec<_> = nodes.iter().map(|node| self.interface(node)).collect();
        for (at, (node, scope)) in nodes.into_iter().zip(scopes).enumerate() {
            self.node = scope;
            self.node_body(NodeId::new(at), node);
        }
        self.rehearse(|checker| {
            (0..checker.globals.specs.len()).for_each(|at| checker.rehearse_definition(Callee::Spec(at)));
        });
        self.hierarchy();
        if self.errors.is_empty() {
            self.watch_contracts();
        }
    }

    fn declare_item(&mut self, item: &'p Item, nodes: &mut Vec<&'p syntax::Node>) -> Checked<()> {
        let globals = &mut self.globals;
        match item {
            Item::Import(_) => Ok(()),
            Item::Enum(syntax::Enum { name, as_alias: Some(ty), .. }) if self.aliases.includes(&name.text) => {
                self.declare_alias(name, ty)
            }
            Item::Enum(syntax::Enum { name, variants, derives, .. }) => self.declare_enum(name, variants, derives),
            Item::Alias(name, ty) => self.declare_alias(name, ty),
            Item::Const(constant) => {
                let meaning = Meaning::Defined(Callee::Const(globals.consts.len()));
                globals.consts.push((constant, None));
                self.declare(&constant.name, meaning, |checker| &mut checker.globals.names.values)
            }
            Item::Function(function) => {
                let callee = Callee::Function(globals.functions.len());
                globals.functions.push((function, None));
                self.declare(&function.name, callee, |checker| &mut checker.globals.names.callables)
            }
            Item::Spec(definition) => {
                let callee = Callee::Spec(globals.specs.len());
                globals.specs.push(definition);
                if patterns::holds(&self.unit.files, definition.name.span) {
                    self.declare(&definition.name, callee, |checker| &mut checker.globals.patterns)
                } else {
                    self.declare(&definition.name, callee, |checker| &mut checker.globals.names.callables)
                }
            }
            Item::Node(node) => {
                self.declare(&node.name, NodeId::new(nodes.len()), |checker| &mut checker.globals.nodes)?;
                nodes.push(node);
                Ok(())
            }
        }
    }

    fn check_item_names(&mut self) {
        for at in 0..self.globals.functions.len() {
            self.check_callable_name(&self.globals.functions[at].0.name, Callee::Function(at));
        }
        for at in 0..self.globals.specs.len() {
            let name = &self.globals.specs[at].name;
            if !patterns::holds(&self.unit.files, name.span) {
                self.check_callable_name(name, Callee::Spec(at));
            }
        }
    }

    fn declare_type(&mut self, name: &'p Name, declared: Declared) -> Checked<()> {
        if built_in(&name.text).is_some() {
            return Err(self.error(name.span, format!("`{}` is a built-in type", name.text), "choose another name"));
        }
        self.declare(name, declared, |checker| &mut checker.globals.types)
    }

    fn declare_alias(&mut self, name: &'p Name, written: &'p syntax::Type) -> Checked<()> {
        let at = self.aliases.declare(name, written);
        self.declare_type(name, Declared::Alias(at))
    }

    fn declare_enum(&mut self, name: &'p Name, written: &'p [Name], derives: &[RustPath]) -> Checked<()> {
        let id = EnumId::new(self.unit.enums.len());
        self.declare_type(name, Declared::Enum(id))?;
        let mut variants: Vec<Name> = Vec::new();
        for variant in written {
            let owners = self.globals.variants.entry(&variant.text).or_default();
            if let Some(&(_, first)) = owners.last().filter(|owner| owner.0 == id) {
                self.duplicate(variant, variants[first as usize].span);
                continue;
            }
            owners.push((id, variants.len() as i128));
            variants.push(variant.clone());
            if owners.len() == 1 {
                let _ =
                    self.declare(variant, Meaning::Variant(&variant.text), |checker| &mut checker.globals.names.values);
            }
        }
        self.unit.enums.push(Enum { name: name.clone(), variants, derives: derives.to_vec() });
        Ok(())
    }

    /// The value of a constant that is used at `span`.
    pub(super) fn const_value(&mut self, at: usize, span: Span) -> Checked<ExprId> {
        self.note_use(Callee::Const(at));
        let (constant, known) = self.globals.consts[at];
        let value = known.unwrap_or_else(|| {
            self.enter(Callee::Const(at), span, global_frame(&constant.name), |checker| {
                let ty = checker.ty(&constant.ty)?;
                let first_sighting = checker.sightings.len();
                let cells = checker.constant(&constant.value, &ty)?;
                checker.check_ranges_from(first_sighting);
                checker.spell_out(constant.value.span, &cells, &ty)
            })
        });
        self.globals.consts[at].1 = Some(value);
        value
    }

    /// A function that is used at `span`. It comes after those that it calls.
    pub(super) fn function(&mut self, at: usize, span: Span) -> Checked<FunctionId> {
        self.note_use(Callee::Function(at));
        let (function, known) = self.globals.functions[at];
        let id = known.unwrap_or_else(|| {
            self.enter(Callee::Function(at), span, global_frame(&function.name), |checker| checker.define(function))
        });
        self.globals.functions[at].1 = Some(id);
        id
    }

    fn define(&mut self, function: &'p syntax::Function) -> Checked<FunctionId> {
        let syntax::Function { name, contract, .. } = function;
        let first_sighting = self.sightings.len();
        let distinct = self.distinct(function.parameters.iter().map(|parameter| &parameter.name));
        let parameters: Vec<_> =
            function.parameters.iter().map(|parameter| self.variable(parameter, Role::Parameter)).collect();
        let ty = self.ty(&function.result);
        for (parameter, var) in function.parameters.iter().zip(&parameters) {
            self.frame.bindings.insert(&parameter.name.text, var.map_or(Meaning::Poison, Meaning::Var));
            if parameter.name.text == "result" && !contract.ensures.is_empty() {
                self.error(
                    parameter.name.span,
                    "in `ensures`, `result` means the function's value",
                    "rename the parameter",
                );
            }
        }
        let formula = |checker: &mut Self, clause: &'p syntax::Clause| {
            checker.expression(&clause.formula, Place::Annotation, Some(&Type::Bool))
        };
        let requires = all(contract.requires.iter().map(|clause| formula(self, clause)));
        let body = self.expression(&function.body, Place::Code, ty.as_ref().ok());
        let result_name = Name { text: "result".to_owned(), span: name.span, docs: Vec::new() };
        let result = ty.map(|ty| self.add_var(result_name, ty, Role::Parameter));
        self.frame.bindings.insert("result", result.map_or(Meaning::Poison, Meaning::Var));
        let ensures = all(contract.ensures.iter().map(|clause| {
            let failure = format!("`{}` does not keep its `ensures` {}", name.text, self.quote(&clause.formula));
            Ok((self.site(SiteKind::Postcondition, clause.span, failure), formula(self, clause)?))
        }));
        self.check_ranges_from(first_sighting);
        distinct?;
        let (parameters, result, requires, ensures, body) = (all(parameters)?, result?, requires?, ensures?, body?);
        let requires_spans = contract.requires.iter().map(|clause| clause.span).collect();
        let function = Function { name: name.clone(), parameters, result, requires, requires_spans, ensures, body };
        let weight = self.weigh(&function.exprs().collect::<Vec<_>>());
        if weight.operations > limits::EXPANSION {
            let message = format!("one call of `{}` takes more than {} operations", name.text, limits::EXPANSION);
            return Err(self.error(name.span, message, "make it call other functions less often"));
        }
        self.spend(name.span, weight.operations.min(self.unit.exprs.len()) / 8)?;
        self.globals.weights.push(weight);
        self.unit.functions.push(function);
        Ok(FunctionId::new(self.unit.functions.len() - 1))
    }
}

pub fn global_frame(name: &Name) -> Frame<'_> {
    Frame { definition: &name.text, global: true, ..Frame::default() }
}
