//! Reads and writes of arrays that are kept whole.
//!
//! A read may take its cell to be in range, because each write has the goal that what it stores is. If that goal is
//! dropped, as it is when an overflow that feeds it is not ruled out, reads of that array know nothing.

use kairos_lang::core::{ExprId, Op, Type, VarId};

use super::lowering::{Lowering, Purpose, Scope, Value};
use super::operation::as_integer;
use crate::engine::logic::{Kind, Sort, Term};
use crate::engine::model::array::{Elements, whole};
use crate::engine::model::cell::fits;
use crate::engine::model::command::{self, Block};
use crate::engine::model::goal::{Owner, Role};

/// An element of an array, under any number of indices.
pub(super) struct Place {
    /// The outermost array.
    pub root: ExprId,
    /// Where the first cell of the element is in the root.
    pub offset: Term,
    /// That every index is within its own dimension.
    pub exists: Term,
}

impl Lowering<'_> {
    /// The variables that hold `var`.
    pub(super) fn variables(&mut self, prefix: &str, var: VarId) -> Vec<Term> {
        let variables = self.model.layout.variables(self.task.unit, prefix, var);
        self.trust_range(&variables, var);
        variables
    }

    /// From now on, reads of the array in `variables`, if there is one, know the range of `var`, and writes owe it.
    pub(super) fn trust_range(&mut self, variables: &[Term], var: VarId) {
        let is_proof = matches!(self.purpose, Purpose::Proof(_));
        if let Some(array) = whole(variables).filter(|&array| is_proof && self.alive(Owner::Range(array))) {
            let word = self.word_of(var).map(|(least, greatest)| Elements::Between(least, greatest));
            self.model.elements.insert(array, word.unwrap_or(Elements::of(self.task.unit, &self.task.unit[var].ty)));
        }
    }

    fn elements_of(&self, array: Term) -> Elements {
        array.is_var().then(|| self.model.elements.get(&array.at(0)).copied()).flatten().unwrap_or(Elements::Integers)
    }

    /// The place that `id` names, if it is in an array that is kept whole.
    pub(super) fn place(&mut self, scope: &mut Scope, id: ExprId) -> Option<Place> {
        let unit = self.task.unit;
        let expr = &unit[id];
        if expr.op != Op::Index {
            let is_whole = self.model.layout.keeps_whole(&expr.ty) && whole(&self.value(scope, id)).is_some();
            return is_whole.then(|| Place { root: id, offset: Term::int(0), exists: Term::bool(true) });
        }
        let outer = self.place(scope, expr.args[0])?;
        let index = self.scalar(scope, expr.args[1]);
        let length = unit[expr.args[0]].ty.cells() / expr.ty.cells();
        Some(Place {
            root: outer.root,
            offset: outer.offset + index * Term::index(expr.ty.cells()),
            exists: outer.exists & index.between((0, length as i128 - 1)),
        })
    }

    /// The cells of the element at `place`, which has the type `ty`. They are 0 if it does not exist.
    pub(super) fn read_place(&mut self, scope: &mut Scope, place: &Place, ty: &Type) -> Value {
        let array = self.value(scope, place.root)[0];
        let cell = |at: usize| {
            let cell = self.read(array, place.offset + Term::index(at), ty);
            place.exists.ite(cell, Term::constant(0, cell.sort()))
        };
        (0..ty.cells()).map(cell).collect()
    }

    fn read(&mut self, array: Term, index: Term, ty: &Type) -> Term {
        match (array.kind(), array.args()) {
            (Kind::Ite, &[condition, a, b]) if self.spend(1) => {
                condition.ite(self.read(a, index, ty), self.read(b, index, ty))
            }
            _ if *ty.scalar() == Type::Bool => Elements::Booleans.read(array, index),
            _ => self.elements_of(array).read(array, index),
        }
    }

    /// States that the cell which `id` reads is in range as the logic holds it. That lets a solver see that the
    /// read gives that very cell, as it must where whole arrays are compared.
    pub(super) fn assume_in_range(&mut self, scope: &mut Scope, id: ExprId, block: &mut Block) {
        if let Some(place) = self.place(scope, id) {
            let array = self.value(scope, place.root)[0];
            command::state(block, Role::Assume, self.elements_of(array).admit(array.select(place.offset)));
        }
    }

    /// `value`, of the type `ty`, with a term for each cell.
    pub(super) fn unpacked(&mut self, value: &Value, ty: &Type) -> Value {
        let Some(array) = whole(value) else { return value.clone() };
        self.spend(ty.cells());
        (0..ty.cells()).map(|at| self.read(array, Term::index(at), ty)).collect()
    }

    /// `value` as one array.
    pub(super) fn packed(&mut self, value: &[Term]) -> Term {
        self.spend(value.len());
        let cells = value.iter().enumerate().filter(|(_, cell)| !cell.is(false));
        let store = |array: Term, (at, &cell): (usize, &Term)| array.store(Term::index(at), as_integer(cell));
        whole(value).unwrap_or_else(|| cells.fold(Term::constant(0, Sort::Array), store))
    }

    /// That `value` is one of the type `ty`.
    pub(super) fn is_of_type(&mut self, value: &[Term], ty: &Type) -> Term {
        let unit = self.task.unit;
        let Some(array) = whole(value) else { return fits(unit, ty, value) };
        let wanted = Elements::of(unit, ty);
        match (array.kind(), array.args()) {
            _ if matches!(wanted, Elements::Booleans | Elements::Integers) || self.elements_of(array) == wanted => {
                Term::bool(true)
            }
            (Kind::Ite, &[condition, a, b]) if self.spend(1) => {
                condition.ite(self.is_of_type(&[a], ty), self.is_of_type(&[b], ty))
            }
            _ => fits(unit, ty, &self.unpacked(&value.into(), ty)),
        }
    }

    /// The goal of a write of `value` into the variable `array`.
    fn owe_range(&mut self, array: Term, when: Term, value: &[Term], ty: &Type, block: &mut Block) {
        if self.model.elements.contains_key(&array) {
            let in_range = self.is_of_type(value, ty);
            command::state(block, Role::Assert(Owner::Range(array)), when.implies(in_range));
        }
    }

    /// What the variable `array` becomes when it is set to `value`, of the type `ty`.
    pub(super) fn replaced(&mut self, array: Term, value: &[Term], ty: &Type, block: &mut Block) -> Term {
        self.owe_range(array, Term::bool(true), value, ty, block);
        self.packed(value)
    }

    /// What `before`, the value of the variable `array`, becomes when the element at `place` is set to `value`.
    pub(super) fn updated(&mut self, write: Write, before: Term, block: &mut Block) -> Term {
        let Write { array, place, value, ty } = write;
        if self.task.unit[place.root].ty == *ty {
            return self.replaced(array, value, ty, block);
        }
        self.owe_range(array, place.exists, value, ty, block);
        let store = |array: Term, (at, &cell): (usize, &Term)| {
            let index = place.offset + Term::index(at);
            array.store(index, place.exists.ite(as_integer(cell), array.select(index)))
        };
        self.unpacked(value, ty).iter().enumerate().fold(before, store)
    }
}

/// That the element at `place` in the variable `array`, which has the type `ty`, is set to `value`.
pub(super) struct Write<'a> {
    pub array: Term,
    pub place: &'a Place,
    pub value: &'a Value,
    pub ty: &'a Type,
}
