//! Constructors of terms over arrays. They resolve a read of a cell that is known to have just been written.

use super::table::Table;
use super::term::{Kind, Sort, Term};

/// A read at a constant index looks through so many choices, and leaves any more to the solver.
const CHOICES_LOOKED_THROUGH: u32 = 6;

impl Term {
    /// Stores into a constant array, which is all that a [`Kind::Const`] of this sort can be.
    pub(super) fn table(table: Table) -> Term {
        let filled = Term::intern(Kind::Const(Table::filled(table.background()).number()), Sort::Array, &[]);
        table.cells().into_iter().fold(filled, |array, (index, value)| array.store(Term::int(index), Term::int(value)))
    }

    pub fn select(self, index: Term) -> Term {
        self.select_through(index, if index.value().is_some() { CHOICES_LOOKED_THROUGH } else { 0 })
    }

    fn select_through(mut self, index: Term, choices: u32) -> Term {
        let through = |array: Term| array.select_through(index, choices - 1);
        loop {
            match (self.kind(), self.args()) {
                (Kind::Const(number), _) => return Term::int(Table::numbered(number).background()),
                (Kind::Store, &[_, written, value]) if written == index => return value,
                (Kind::Store, &[before, written, _]) if are_apart(written, index) => self = before,
                (Kind::Store, &[before, written, value]) if choices > 0 => {
                    return written.equals(index).ite(value, through(before));
                }
                (Kind::Ite, &[condition, a, b]) if choices > 0 => return condition.ite(through(a), through(b)),
                _ => return Term::intern(Kind::Select, Sort::Int, &[self, index]),
            }
        }
    }

    pub fn store(self, index: Term, value: Term) -> Term {
        match (self.kind(), self.args()) {
            _ if value.kind() == Kind::Select && value.args() == [self, index] => self,
            (Kind::Const(_), _) if value == self.select(index) => self,
            (Kind::Store, &[before, written, _]) if written == index => before.store(index, value),
            _ => Term::intern(Kind::Store, Sort::Array, &[self, index, value]),
        }
    }

    /// A choice between an array and one store into it becomes a store of a choice, which keeps a run of
    /// conditional writes a plain chain.
    pub(super) fn choose_array(self, then: Term, otherwise: Term) -> Term {
        let store_into = |array: Term, before: Term| match (array.kind(), array.args()) {
            (Kind::Store, &[target, index, value]) if target == before => Some((index, value)),
            _ => None,
        };
        match (store_into(then, otherwise), store_into(otherwise, then)) {
            (Some((index, value)), _) => otherwise.store(index, self.ite(value, otherwise.select(index))),
            (_, Some((index, value))) => then.store(index, self.ite(then.select(index), value)),
            (None, None) => Term::intern(Kind::Ite, Sort::Array, &[self, then, otherwise]),
        }
    }
}

fn are_apart(a: Term, b: Term) -> bool {
    a != b && a.value().is_some() && b.value().is_some()
}
