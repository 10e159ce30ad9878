//! The scalar variables of a model, and their ranges.

use kairos_lang::core::{Node, NodeId, Role, Type, Unit, VarId};

use super::Lowering;
use crate::engine::command::Owner;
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
    Automaton,
    Bookkeeping,
}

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
                let (clause, part) = number.split_at(number.find('#').unwrap_or(number.len()));
                let clauses = if kind == "requires" { &node.requires } else { &node.ensures };
                let own = clause
                    .parse::<usize>()
                    .ok()
                    .and_then(|at| clauses.get(at - 1)?.name.as_deref())
                    .filter(|_| prefix.is_empty());
                format!("{prefix}<automaton of {kind} {}{}>", own.unwrap_or(clause), part.replace('#', ", part "))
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

pub(super) fn sort_of(ty: &Type) -> Sort {
    if *ty.scalar() == Type::Bool { Sort::Bool } else { Sort::Int }
}

/// The range of each cell of a type, where proofs know of one.
pub(super) fn range_of(unit: &Unit, ty: &Type) -> Option<(i128, i128)> {
    matches!(ty.scalar(), Type::Sized(_) | Type::Enum(_)).then(|| unit.cell_range(ty))
}

/// That `cells` are a value of `ty`.
pub(super) fn fits(unit: &Unit, ty: &Type, cells: &[Term]) -> Term {
    Term::all(range_of(unit, ty).into_iter().flat_map(|range| cells.iter().map(move |cell| cell.between(range))))
}

/// The cells of a variable. A parent's `door.stable` and the `stable` of its instance `door` are the same.
pub fn cells_of(unit: &Unit, prefix: &str, var: VarId) -> Vec<Term> {
    let declared = &unit[var];
    let mut name = format!("{prefix}{}", declared.name.text);
    if matches!(declared.role, Role::Temporary | Role::GhostTemporary) {
        let among_its_own = |node: &Node| node.temporaries.iter().position(|&other| other == var);
        name += &format!("#{}", unit.nodes.iter().find_map(among_its_own).unwrap_or(var.index()));
    }
    unit.cell_names(&name, &declared.ty).iter().map(|name| Term::var(name, sort_of(&declared.ty))).collect()
}

impl Lowering<'_> {
    fn add(&mut self, cell: Cell) {
        self.spend(1);
        self.positions.entry(cell.term).or_insert_with(|| {
            self.model.cells.push(cell);
            self.model.cells.len() - 1
        });
    }

    pub(super) fn declare(&mut self, prefix: &str, var: VarId, life: Life) {
        let unit = self.job.unit;
        let (cells, range) = (cells_of(unit, prefix, var), range_of(unit, &unit[var].ty));
        let is_output = unit[var].role == Role::Output;
        let own = prefix.is_empty() || (is_output && prefix.matches('.').count() == 1);
        for (&term, initial) in cells.iter().zip(unit[var].initial_cells()) {
            let initial = if life == Life::Stored { initial } else { 0 };
            let (meaning, depth) = (Meaning::Var { var, own }, u32::from(life == Life::Stored));
            self.add(Cell { term, life, meaning, initial, range, first: cells[0], depth });
        }
    }

    /// Declares a variable of the verifier's own. An integer one may count up to, and without, `values`.
    pub(super) fn declare_own(
        &mut self,
        term: Term,
        life: Life,
        meaning: Meaning,
        initial: usize,
        values: Option<usize>,
    ) {
        let (range, depth) = (values.map(|values| (0, values as i128 - 1)), u32::from(life == Life::Stored));
        self.add(Cell { term, life, meaning, initial: initial as i128, range, first: term, depth });
    }

    /// A variable that nothing else uses.
    pub(super) fn scratch(&mut self, name: &str, sort: Sort) -> Term {
        let term = Term::var(&format!("#{name}{}", self.model.cells.len()), sort);
        self.declare_own(term, Life::Scratch, Meaning::Bookkeeping, 0, None);
        term
    }

    /// The range of a cell is a claim like any other: it is known only once the sites that feed it are proved.
    pub(super) fn claim_ranges(&mut self) {
        let cells = std::mem::take(&mut self.model.cells);
        for variable in cells.chunk_by(|a, b| a.first == b.first) {
            let history = variable.iter().flat_map(|cell| (0..cell.depth).map(|back| cell.in_range(back)));
            self.claim(Owner::Range(variable[0].first), None, Term::all(history), true);
        }
        self.model.cells = cells;
    }

    /// The ranges of `written`, as invariants of a loop.
    pub(super) fn loop_ranges(&self, written: &[Term]) -> Vec<(Owner, Term)> {
        let cells = written.iter().filter_map(|var| Some(&self.model.cells[*self.positions.get(var)?]));
        let ranged = cells.filter(|cell| cell.life == Life::Stored && cell.range.is_some());
        ranged.map(|cell| (Owner::Range(cell.first), cell.in_range(0))).filter(|range| self.alive(range.0)).collect()
    }
}
