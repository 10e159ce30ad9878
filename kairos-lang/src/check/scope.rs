//! What names mean. Parameters and bound variables hide a node's names, which hide the global ones.
//! Values and things that can be called have names apart, as do types, nodes and states.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::rank::Winner;
use super::statements::Writes;
use super::warnings::sightings::Sighting;
use super::{Checked, Checker};
use crate::core::{ExprId, Name, NodeId, Role, Type, VarId};
use crate::diagnostic::{Reported, suggest};
use crate::limits;
use crate::source::Span;
use crate::syntax;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Meaning<'p> {
    Var(VarId),
    /// A parameter that cannot be assigned.
    Value(ExprId),
    /// An `inout` parameter.
    Target(ExprId),
    /// An integer that takes its type from where it is used.
    Literal(i128),
    Variant(&'p str),
    Instance(usize),
    Defined(Callee),
    /// Its declaration has an error, or its value is not known.
    Poison,
}

/// A definition, by its position among those of its kind.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Callee {
    Alias(usize),
    Const(usize),
    Function(usize),
    Spec(usize),
    Predicate(usize),
    Action(usize),
}

/// How arithmetic is read.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Mode {
    /// As the device runs it, with a site wherever it can go wrong.
    #[default]
    Code,
    /// Unbounded and total.
    Math,
}

/// Names, each with where it is declared.
pub type Table<'p, T> = FxHashMap<&'p str, (T, Span)>;

#[derive(Default)]
pub struct Names<'p> {
    pub values: Table<'p, Meaning<'p>>,
    pub callables: Table<'p, Callee>,
}

#[derive(Default)]
pub struct NodeScope<'p> {
    pub id: Option<NodeId>,
    pub names: Names<'p>,
    pub states: Table<'p, usize>,
    pub predicates: &'p [syntax::Macro],
    pub actions: &'p [syntax::Action],
    pub has_ghosts: bool,
    /// The outputs of each instance, by their own names.
    pub instances: Vec<Table<'p, Meaning<'p>>>,
    /// By the parameter that they serve, the depth of the index that they hold if any, role and type.
    pub temporaries: FxHashMap<(Callee, usize, usize, bool, Type), VarId>,
    pub expansions: FxHashMap<(Callee, Mode, Option<Winner>, Vec<Meaning<'p>>), Expansion<'p>>,
    pub used: FxHashSet<Callee>,
    pub writes: Writes,
}

/// What a predicate or a spec definition gives for one list of arguments.
#[derive(Clone)]
pub struct Expansion<'p> {
    pub value: Checked<ExprId>,
    pub sightings: Rc<[Sighting<'p>]>,
}

/// The body of one definition, or the text of a node outside any.
#[derive(Default)]
pub struct Frame<'p> {
    pub definition: &'p str,
    pub bindings: FxHashMap<&'p str, Meaning<'p>>,
    /// Whether the node's names are out of sight.
    pub global: bool,
    pub mode: Mode,
    /// Set while a formula is being read.
    pub winner: Option<Winner>,
    /// Where errors go, if not to their own tokens.
    pub used_at: Option<Span>,
}

impl<'p> Checker<'p> {
    /// Enters `name` in the table that `table` picks, unless it is there already.
    pub(super) fn declare<T>(
        &mut self,
        name: &'p Name,
        meaning: T,
        table: impl FnOnce(&mut Self) -> &mut Table<'p, T>,
    ) -> Checked<()> {
        let table = table(self);
        match table.get(name.text.as_str()) {
            Some(&(_, first)) => Err(self.duplicate(name, first)),
            None => {
                table.insert(&name.text, (meaning, name.span));
                Ok(())
            }
        }
    }

    pub(super) fn duplicate(&mut self, name: &Name, first: Span) -> Reported {
        let help = format!("rename this one, or the one on {}", self.line_of(first, name.span));
        self.error(name.span, format!("`{}` is declared twice", name.text), help)
    }

    /// "line 3", with its file unless that is the one of `here`.
    pub(super) fn line_of(&self, span: Span, here: Span) -> String {
        let file = self.unit.files.get(span.file as usize).filter(|_| span.file != here.file);
        format!("line {}{}", span.line, file.map_or_else(String::new, |file| format!(" of {}", file.path)))
    }

    pub(super) fn distinct<'n>(&mut self, names: impl IntoIterator<Item = &'n Name>) -> Checked<()> {
        let mut seen = FxHashMap::default();
        let check = |name: &'n Name| {
            seen.insert(&name.text, name.span).map_or(Ok(()), |first| Err(self.duplicate(name, first)))
        };
        super::all(names.into_iter().map(check)).map(drop)
    }

    fn visible(&self) -> impl Iterator<Item = &Names<'p>> {
        (!self.frame.global).then_some(&self.node.names).into_iter().chain([&self.globals.names])
    }

    pub(super) fn find_callable(&mut self, name: &Name) -> Option<Meaning<'p>> {
        let text = name.text.as_str();
        let bound = self.frame.bindings.get(text).copied();
        if let Some(Meaning::Defined(_)) = bound {
            return bound;
        }
        let in_node = self.node.names.callables.get(text).filter(|_| !self.frame.global).map(|entry| entry.0);
        let declared = in_node.or_else(|| self.global_callable(name));
        declared.map(Meaning::Defined).or(bound.filter(|&bound| bound == Meaning::Poison))
    }

    pub(super) fn find_value(&self, name: &str) -> Option<Meaning<'p>> {
        let declared = || self.visible().find_map(|names| names.values.get(name)).map(|entry| entry.0);
        self.frame.bindings.get(name).copied().or_else(declared)
    }

    pub(super) fn lookup(&mut self, name: &Name) -> Checked<Meaning<'p>> {
        let text = name.text.as_str();
        self.bindings_read += usize::from(self.frame.bindings.contains_key(text));
        let value = self.find_value(text);
        if matches!(value, None | Some(Meaning::Variant(_))) {
            self.aliases.note_value(text);
        }
        if let Some(meaning) = value.or_else(|| self.find_callable(name)) {
            return if meaning == Meaning::Poison { Err(Reported) } else { Ok(meaning) };
        }
        if self.globals.listed_indices.contains(text) {
            return Err(Reported);
        }
        self.listening(name.span)?;
        let help = if self.frame.global && self.node.names.values.contains_key(text) {
            "a definition outside a node does not see the node's variables; pass it as a parameter".to_owned()
        } else if self.node.states.contains_key(text) {
            "a state is not a value; state a fact about it under `invariants`, or keep an output for it".to_owned()
        } else if self.globals.types.contains_key(text) {
            "a type is not a value; write a variable, a number or a variant".to_owned()
        } else if text == "result" {
            "`result` has a meaning only in the `ensures` of a function".to_owned()
        } else {
            let known = self.visible().flat_map(|names| names.values.keys()).chain(self.frame.bindings.keys());
            let fallback = if self.frame.global {
                "make it a parameter or a `const`"
            } else {
                "declare it as an input, an output or under `locals`"
            };
            suggest(text, known.copied().chain(["true", "false"]), fallback)
        };
        Err(self.error(name.span, format!("unknown name `{text}`"), help))
    }

    /// Suggests only what could be called in the same place: an action for a statement, and none for a value.
    pub(super) fn unknown_callable(&mut self, name: &Name, is_statement: bool, fallback: &str) -> Reported {
        if self.listening(name.span).is_err() {
            return Reported;
        }
        let declared = self.visible().flat_map(|names| &names.callables).chain(&self.globals.patterns);
        let fitting = declared.filter(|(_, entry)| matches!(entry.0, Callee::Action(_)) == is_statement);
        let built_in = super::calls::OPERATORS.into_iter().chain(["initially"]).filter(|_| !is_statement);
        let help = suggest(&name.text, fitting.map(|(name, _)| *name).chain(built_in), fallback);
        let kind = if is_statement { "action" } else { "function or predicate" };
        self.error(name.span, format!("unknown {kind} `{}`", name.text), help)
    }

    /// The entry for `name` in the table that `table` picks, which holds things of one `kind`.
    pub(super) fn resolve<T: Copy>(
        &mut self,
        name: &Name,
        kind: &str,
        fallback: &str,
        table: impl Fn(&Self) -> &Table<'p, T>,
    ) -> Checked<T> {
        if let Some(&(found, _)) = table(self).get(name.text.as_str()) {
            return Ok(found);
        }
        self.listening(name.span)?;
        let help = suggest(&name.text, table(self).keys().copied(), fallback);
        Err(self.error(name.span, format!("unknown {kind} `{}`", name.text), help))
    }

    /// Runs `work` with one more name in sight.
    pub(super) fn with_binding<T>(
        &mut self,
        name: &'p str,
        meaning: Meaning<'p>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let hidden = self.frame.bindings.insert(name, meaning);
        let result = work(self);
        match hidden {
            Some(hidden) => self.frame.bindings.insert(name, hidden),
            None => self.frame.bindings.remove(name),
        };
        result
    }

    pub(super) fn in_mode<T>(&mut self, mode: Mode, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.frame.mode, mode);
        let result = work(self);
        self.frame.mode = outer;
        result
    }

    /// Runs `work` in the body of `callee`, which is used at `span`.
    pub(super) fn enter<T>(
        &mut self,
        callee: Callee,
        span: Span,
        frame: Frame<'p>,
        work: impl FnOnce(&mut Self) -> Checked<T>,
    ) -> Checked<T> {
        if self.active.iter().any(|active| active.0 == callee) {
            let help = "definitions cannot be recursive; repeat with `for`, `while` or a quantifier";
            return Err(self.error(span, format!("`{}` is defined in terms of itself", frame.definition), help));
        }
        if self.active.len() >= limits::NESTING {
            let message = format!("this uses definitions that are nested more than {} deep", limits::NESTING);
            return Err(self.limit(span, message, "write some of them out in place"));
        }
        self.active.push((callee, span));
        self.node.used.insert(callee);
        let (outer, marks, read) = (std::mem::replace(&mut self.frame, frame), self.trail.len(), self.bindings_read);
        let result = work(self);
        (self.frame, self.bindings_read) = (outer, read);
        self.trail.truncate(marks);
        self.active.pop();
        result
    }
}

/// A variable of this role, as messages speak of it.
pub fn role_name(role: Role) -> &'static str {
    match role {
        Role::Input => "an input",
        Role::Output => "an output",
        Role::Local => "a local",
        Role::Ghost => "a ghost",
        Role::GhostTemporary => "a parameter that holds a ghost",
        Role::Observer => "an observer",
        Role::InstanceOutput => "the output of an instance",
        Role::Temporary | Role::Parameter => "a parameter",
    }
}
