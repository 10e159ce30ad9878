//! Notes, while a formula is expanded, what expansion and folding leave no trace of, and warnings need.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::check::Checker;
use crate::core::ExprId;
use crate::limits;
use crate::syntax::Expr;

/// Definitions that are built on one another can have exponentially many uses. Past this many sightings in one
/// program, the warnings that rest on them are given up.
const MOST: usize = 2 * limits::EXPANSION;

#[derive(Clone, Copy)]
pub enum Seen<'p> {
    /// The left side of a `=>`.
    Premise(ExprId),
    /// Its source is the lower bound.
    Range { high: &'p Expr, is_empty: bool },
    /// The operand of `initially`.
    Initially(ExprId),
    /// An `and` that stands for an `if` or an `==` over temporal formulas.
    Choice(ExprId),
}

#[derive(Clone, Copy)]
pub struct Sighting<'p> {
    pub seen: Seen<'p>,
    pub source: &'p Expr,
    /// The outermost use of a definition that it came through.
    pub through: Option<&'p Expr>,
    /// Stands for `source` and all the uses that it came through. The cases of a quantifier share it.
    route: usize,
}

#[derive(Default)]
pub struct Sightings<'p> {
    list: Vec<Sighting<'p>>,
    /// Numbers each route, by its outermost expression and the rest of it.
    routes: FxHashMap<(*const Expr, Option<usize>), usize>,
    count: usize,
}

impl<'p> Sightings<'p> {
    pub fn len(&self) -> usize {
        self.list.len()
    }

    pub fn add(&mut self, source: &'p Expr, seen: Seen<'p>) {
        if self.has_room_for(1) {
            let route = self.route(source, None);
            self.list.push(Sighting { seen, source, through: None, route });
        }
    }

    /// Adds what was seen in the body of a definition, for its use at `call`.
    pub fn add_through(&mut self, call: &'p Expr, body: &[Sighting<'p>]) {
        if self.has_room_for(body.len()) {
            for &sighting in body {
                let route = self.route(call, Some(sighting.route));
                self.list.push(Sighting { through: Some(call), route, ..sighting });
            }
        }
    }

    /// Removes those from `first` on, and gives them.
    pub fn take_from(&mut self, first: usize) -> Rc<[Sighting<'p>]> {
        self.list.drain(first..).collect()
    }

    /// Whether none has been left out.
    pub fn are_complete(&self) -> bool {
        self.count <= MOST
    }

    fn has_room_for(&mut self, more: usize) -> bool {
        self.count = self.count.saturating_add(more);
        self.are_complete()
    }

    fn route(&mut self, outermost: &Expr, rest: Option<usize>) -> usize {
        let next = self.routes.len();
        *self.routes.entry((outermost, rest)).or_insert(next)
    }
}

/// Groups the sightings that differ only in the values of quantifiers, in the order of the source.
pub fn by_route<'s, 'p>(sightings: &'s [Sighting<'p>]) -> Vec<Vec<&'s Sighting<'p>>> {
    let mut positions = FxHashMap::default();
    let mut groups: Vec<Vec<&Sighting>> = Vec::new();
    for sighting in sightings {
        let position = *positions.entry(sighting.route).or_insert(groups.len());
        groups.resize_with(groups.len().max(position + 1), Vec::new);
        groups[position].push(sighting);
    }
    groups
}

impl<'p> Checker<'p> {
    /// Moves the premises seen from `first` on into the past, as `pre` has done with the formula around them.
    pub(in crate::check) fn shift_premises(&mut self, first: usize, ticks: u32) {
        for sighting in &mut self.sightings.list[first..] {
            if let Seen::Premise(case) = &mut sighting.seen {
                *case = self.graph.shifted.get(&(*case, ticks)).copied().unwrap_or(*case);
            }
        }
    }
}
