//! The clauses of a node: its contract and its state invariants.

use super::places::Place;
use super::{Checked, Checker, all};
use crate::core::{Clause, Invariant, Node, Type};
use crate::syntax::{self, Selector};

impl<'p> Checker<'p> {
    pub(super) fn contracts(&mut self, source: &'p syntax::Node, node: &mut Node) {
        let syntax::Contract { requires, ensures } = &source.contract;
        let _ = self.distinct(requires.iter().filter_map(|clause| clause.name.as_ref()));
        let _ = self.distinct(ensures.iter().filter_map(|clause| clause.name.as_ref()));
        node.requires = self.clauses(requires, Place::Requires);
        node.ensures = self.clauses(ensures, Place::Ensures);
        let ages = node.ages();
        for (selector, clauses) in &source.invariants {
            let selected = self.selected(selector, source, node);
            let states = self.salvage(selector.span, selected).unwrap_or_default();
            let youngest = states.iter().min_by_key(|&&state| ages[state]);
            let place = youngest.map_or(Place::Invariant(0, u32::MAX), |&state| Place::Invariant(state, ages[state]));
            for clause in self.clauses(clauses, place) {
                if self.spend(clause.span, states.len() / 8).is_ok() {
                    node.invariants.push(Invariant { clause, states: states.clone() });
                }
            }
        }
    }

    fn clauses(&mut self, clauses: &'p [syntax::Clause], place: Place) -> Vec<Clause> {
        let check = |clause: &'p syntax::Clause| {
            let first_sighting = self.sightings.len();
            let formula = self.expression(&clause.formula, place, Some(&Type::Bool));
            let sightings = self.sightings.take_from(first_sighting);
            let formula = self.salvage(clause.span, formula)?;
            self.check_ranges(&sightings, Some(clause.span));
            match place {
                Place::Invariant(..) => self.check_invariant_history(clause.span, formula),
                _ => self.check_first_ticks(clause, formula, &sightings),
            }
            Some(Clause {
                formula,
                name: clause.name.as_ref().map(|name| name.text.clone()),
                docs: clause.docs.clone(),
                span: clause.span,
                text: self.text(&clause.formula),
                parts: Vec::new(),
                premises: if place == Place::Ensures { self.premises(formula, &sightings) } else { Vec::new() },
            })
        };
        clauses.iter().filter_map(check).collect()
    }

    fn selected(&mut self, selector: &Selector, source: &syntax::Node, node: &Node) -> Checked<Vec<usize>> {
        let mut states = all(selector.names.iter().map(|name| self.state(name)))?;
        let named_initial = states.iter().position(|&state| state == node.initial);
        if named_initial.is_some() != selector.except && source.states.iter().any(|state| state.1) {
            let initial = &node.states[node.initial].name.text;
            let (span, help) = match named_initial {
                Some(at) => {
                    (selector.names[at].span, "start from a state of its own that is never entered again".to_owned())
                }
                None => (selector.span, format!("leave it out, as in `in states except {{{initial}}}:`")),
            };
            return Err(self.error(
                span,
                format!("`{initial}` is the initial state, which cannot have an invariant"),
                help,
            ));
        }
        states.sort_unstable();
        states.dedup();
        if selector.except {
            self.spend(selector.span, node.states.len() / 8)?;
            states = (0..node.states.len()).filter(|state| states.binary_search(state).is_err()).collect();
        }
        Ok(states)
    }
}
