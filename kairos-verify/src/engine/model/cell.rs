//! The variables of a model, and their ranges.

use kairos_lang::core::{ExprId, Node, NodeId, Role, Type, Unit, VarId};

use crate::engine::logic::{Sort, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Life {
    /// Any value of its type, anew on each tick.
    Sampled,
    /// Kept from tick to tick.
    Stored,
    /// Written before it is read, within one tick.
    Scratch,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    /// Part of a variable; `own` if the node's source can name it.
    Var {
        var: VarId,
        own: bool,
    },
    Control(NodeId),
    /// The state of an automaton, or one of its timers.
    Automaton,
    Bookkeeping,
}

/// A scalar, or a large array that is kept whole. That has no `range`, and its values are the numbers of tables.
#[derive(Clone, Debug)]
pub struct Cell {
    pub term: Term,
    pub life: Life,
    pub meaning: Meaning,
    /// Also the value of its history at start-up, which no formula reads.
    pub initial: i128,
    pub range: Option<(i128, i128)>,
    /// The first cell of the same variable.
    pub first: Term,
    /// How many ticks back a tick reads it.
    pub depth: u32,
}

impl Cell {
    /// That it had a value of its type so many ticks back.
    pub fn in_range(&self, back: u32) -> Term {
        self.range.map_or(Term::bool(true), |range| self.term.at(back).between(range))
    }

    /// Its name, or for a cell of the verifier's own what it stands for, as in `<automaton of ensures 2>`.
    pub fn shown_name(&self, node: &Node) -> String {
        let Some((prefix, own)) = self.term.name().split_once('#') else { return self.term.name().to_owned() };
        let (kind, number) = own.split_at(own.find(|letter: char| letter.is_ascii_digit()).unwrap_or(own.len()));
        match self.meaning {
            Meaning::Automaton => {
                let (number, what) = match number.split_once("#timer") {
                    Some((number, timer)) => (number, format!("timer {timer}")),
                    None => (number, "automaton".to_owned()),
                };
                let (clause, part) = number.split_at(number.find('#').unwrap_or(number.len()));
                let clauses = if kind == "requires" { &node.requires } else { &node.ensures };
                let own = clause
                    .parse::<usize>()
                    .ok()
                    .and_then(|at| clauses.get(at - 1)?.name.as_deref())
                    .filter(|_| prefix.is_empty());
                format!("{prefix}<{what} of {kind} {}{}>", own.unwrap_or(clause), part.replace('#', ", part "))
            }
            Meaning::Var { .. } => prefix.to_owned(),
            Meaning::Control(_) | Meaning::Bookkeeping => format!("{prefix}<{own}>"),
        }
    }

    /// One of its values, as the user would write it.
    pub fn value_text(&self, unit: &Unit, value: i128) -> String {
        let state =
            |node: NodeId| unit[node].states.get(usize::try_from(value).ok()?).map(|state| state.name.text.clone());
        match self.meaning {
            Meaning::Var { var, .. } => unit.value_text(unit[var].ty.scalar(), &[value]),
            Meaning::Control(node) => state(node).unwrap_or_else(|| value.to_string()),
            Meaning::Automaton | Meaning::Bookkeeping => value.to_string(),
        }
    }
}

/// The control state of the node or instance whose names start with `prefix`.
pub fn control(prefix: &str) -> Term {
    Term::var(&format!("{prefix}#state"), Sort::Int)
}

/// True at the end of every tick, so that `started@1` is false on tick 0 alone.
pub fn started() -> Term {
    Term::var("#started", Sort::Bool)
}

/// The cell for the automaton of `parts[at]`, which belongs to a clause of this `kind`.
pub(super) fn watcher(prefix: &str, kind: &str, parts: &[(usize, ExprId)], at: usize) -> Term {
    let clause = parts[at].0;
    let name = match parts[..at].iter().filter(|part| part.0 == clause).count() {
        0 => format!("{prefix}#{kind}{}", clause + 1),
        earlier => format!("{prefix}#{kind}{}#{}", clause + 1, earlier + 1),
    };
    Term::var(&name, Sort::Int)
}

/// The sort of each cell of a type.
pub(super) fn sort_of(ty: &Type) -> Sort {
    match ty {
        Type::Bool => Sort::Bool,
        Type::Int | Type::Sized(_) | Type::Enum(_) => Sort::Int,
        Type::Array { element, .. } => sort_of(element),
    }
}

/// The range of each cell of a type, where proofs know of one.
pub(super) fn range_of(unit: &Unit, ty: &Type) -> Option<(i128, i128)> {
    matches!(ty.scalar(), Type::Sized(_) | Type::Enum(_)).then(|| unit.cell_range(ty))
}

/// That `cells` are a value of `ty`.
pub(super) fn fits(unit: &Unit, ty: &Type, cells: &[Term]) -> Term {
    Term::all(range_of(unit, ty).into_iter().flat_map(|range| cells.iter().map(move |cell| cell.between(range))))
}

/// A variable of the logic for each cell of `var`.
pub fn cells_of(unit: &Unit, prefix: &str, var: VarId) -> Vec<Term> {
    let ty = &unit[var].ty;
    unit.cell_names(&name_of(unit, prefix, var), ty).iter().map(|name| Term::var(name, sort_of(ty))).collect()
}

/// A parent's `door.stable` and the `stable` of its instance `door` have the same name.
pub(super) fn name_of(unit: &Unit, prefix: &str, var: VarId) -> String {
    let declared = &unit[var];
    let mut name = format!("{prefix}{}", declared.name.text);
    if matches!(declared.role, Role::Temporary | Role::GhostTemporary) {
        let among_its_own = |node: &Node| node.temporaries.iter().position(|&other| other == var);
        name += &format!("#{}", unit.nodes.iter().find_map(among_its_own).unwrap_or(var.index()));
    }
    name
}
