//! `type Millivolts = u16;` reads as an alias and as an enum of one variant. It is an alias if the right side is
//! another type, unless the program uses that name as a value. Only checking shows such a use, so a program that has
//! one is checked again.

use rustc_hash::{FxHashMap, FxHashSet};

use super::items::global_frame;
use super::scope::Callee;
use super::types::built_in;
use super::{Checked, Checker};
use crate::core::{self, Name, Type};
use crate::source::Span;
use crate::syntax::{self, Item, Program};

#[derive(Default)]
pub struct Aliases<'p> {
    /// For each `type A = B;` that is taken for an alias, `A` and `B`.
    targets: FxHashMap<&'p str, &'p str>,
    /// The same from `B` to each `A`, until `B` is used as a value.
    by_target: FxHashMap<&'p str, Vec<&'p str>>,
    /// Those that have turned out to be enums.
    pub mistaken: Vec<&'p str>,
    declared: Vec<Alias<'p>>,
}

#[derive(Clone)]
struct Alias<'p> {
    name: &'p Name,
    written: &'p syntax::Type,
    /// Once it has been asked for.
    resolved: Option<Checked<Type>>,
}

impl<'p> Aliases<'p> {
    /// Takes every `type` for an alias that can be one, other than the known `enums`.
    pub fn new(program: &'p Program, enums: &FxHashSet<&'p str>) -> Aliases<'p> {
        let mut types = FxHashSet::default();
        let mut targets = FxHashMap::default();
        for item in &program.items {
            if let Item::Enum(syntax::Enum { name, .. }) | Item::Alias(name, _) = item {
                types.insert(name.text.as_str());
            }
            if let Item::Enum(syntax::Enum { name, as_alias: Some(syntax::Type::Named(target)), .. }) = item {
                targets.insert(name.text.as_str(), target.text.as_str());
            }
        }
        targets.retain(|name, target| !enums.contains(name) && (built_in(target).is_some() || types.contains(target)));
        remove_cycles(&mut targets);
        let mut by_target: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (&name, &target) in &targets {
            by_target.entry(target).or_default().push(name);
        }
        Aliases { targets, by_target, ..Aliases::default() }
    }

    pub fn includes(&self, name: &str) -> bool {
        self.targets.contains_key(name)
    }

    /// Adds an alias, and gives its position.
    pub fn declare(&mut self, name: &'p Name, written: &'p syntax::Type) -> usize {
        self.declared.push(Alias { name, written, resolved: None });
        self.declared.len() - 1
    }

    /// Notes that `name` stands where it could be a variant.
    pub fn note_value(&mut self, name: &str) {
        self.mistaken.extend(self.by_target.remove(name).unwrap_or_default());
    }

    /// The same for `owner::name`.
    pub fn note_path(&mut self, owner: &'p str, name: &str) {
        if self.targets.get(owner) == Some(&name) {
            self.mistaken.push(owner);
        }
    }
}

/// A name that leads back to itself, as in `type Only = Only;`, names no other type.
fn remove_cycles(targets: &mut FxHashMap<&str, &str>) {
    let mut first_met_from = FxHashMap::default();
    for start in targets.keys().copied().collect::<Vec<_>>() {
        let mut name = start;
        while let Some(&target) = targets.get(name).filter(|_| !first_met_from.contains_key(name)) {
            first_met_from.insert(name, start);
            name = target;
        }
        if first_met_from.get(name) == Some(&start) {
            while let Some(target) = targets.remove(name) {
                name = target;
            }
        }
    }
}

impl<'p> Checker<'p> {
    /// The type behind an alias that is used at `span`.
    pub(super) fn alias_type(&mut self, at: usize, span: Span) -> Checked<Type> {
        self.note_use(Callee::Alias(at));
        let Alias { name, written, resolved } = self.aliases.declared[at].clone();
        let ty = resolved
            .unwrap_or_else(|| self.enter(Callee::Alias(at), span, global_frame(name), |checker| checker.ty(written)));
        self.aliases.declared[at].resolved = Some(ty.clone());
        ty
    }

    /// Checks every alias, used or not, and adds it to the unit.
    pub(super) fn define_aliases(&mut self) {
        for at in 0..self.aliases.declared.len() {
            let name = self.aliases.declared[at].name;
            let ty = self.alias_type(at, name.span);
            if let Some(ty) = self.salvage(name.span, ty) {
                self.unit.aliases.push(core::Alias { name: name.clone(), ty });
            }
        }
    }
}
