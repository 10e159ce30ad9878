//! A run from start-up with its values, in little memory however long it is and however large its arrays.

use std::ops::Range;

use kairos_lang::core::{Node, Role, Unit, VarId};

use super::stretch::{Fold, Stretch, refolded};

/// A run that the interpreter has replayed.
#[derive(Clone, Debug)]
pub struct Counterexample {
    /// From start-up to the failing tick. Empty if a function fails for `arguments` and no run was found
    /// that calls it so.
    pub ticks: Run,
    /// Names and values, as the user would write them.
    pub arguments: Vec<(String, String)>,
}

/// The ticks whose values are kept. The others are inside a [`Fold`]. The last tick is never in one.
#[derive(Clone, Debug, Default)]
pub struct Run {
    /// The inputs, the outputs, and then the locals, ghosts, outputs of instances and observers.
    tracks: Vec<Track>,
    entries: Vec<Entry>,
}

/// A tick whose values are kept.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// Counts from 0, folded ticks included.
    pub tick: u128,
    /// Set on the first entry of a block that runs many times. Its entries are those of the last time.
    pub fold: Option<Fold>,
    /// False if the tick faults or does not end. Then only its inputs have values.
    pub completes: bool,
    /// The control state after the tick.
    pub state: usize,
}

/// One variable, over all entries.
#[derive(Clone, Debug)]
struct Track {
    var: VarId,
    is_input: bool,
    initial: Vec<i128>,
    /// For each cell.
    changes: Vec<Vec<Change>>,
}

/// A cell has another value than on the entry before, or than at start-up.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    /// An index into [`Run::entries`].
    pub entry: usize,
    pub value: i128,
}

impl Entry {
    /// The ticks just before it that have no entry.
    pub fn skipped(&self) -> Range<u128> {
        self.tick - self.fold.map_or(0, Fold::skipped)..self.tick
    }
}

impl Run {
    pub(super) fn new(unit: &Unit, node: &Node) -> Run {
        let is_kept = |&var: &VarId| !matches!(unit[var].role, Role::Temporary | Role::GhostTemporary);
        let track = |var: VarId| Track {
            var,
            is_input: unit[var].role == Role::Input,
            initial: unit[var].initial_cells(),
            changes: vec![Vec::new(); unit[var].ty.cells()],
        };
        Run { tracks: node.vars().filter(is_kept).map(track).collect(), entries: Vec::new() }
    }

    /// `value` gives each variable other than the `inputs`.
    pub(super) fn push<'v>(&mut self, entry: Entry, mut inputs: &'v [i128], value: impl Fn(VarId) -> &'v [i128]) {
        for track in &mut self.tracks {
            let cells = if track.is_input { inputs.split_off(..track.initial.len()) } else { Some(value(track.var)) };
            for ((changes, &initial), &value) in track.changes.iter_mut().zip(&track.initial).zip(cells.unwrap_or(&[]))
            {
                if changes.last().map_or(initial, |change| change.value) != value {
                    changes.push(Change { entry: self.entries.len(), value });
                }
            }
        }
        self.entries.push(entry);
    }

    /// How many ticks it has, folded ones included.
    pub fn len(&self) -> u128 {
        self.entries.last().map_or(0, |last| last.tick + 1)
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn is_folded(&self) -> bool {
        self.len() > self.entries.len() as u128
    }

    /// Whether its last tick faults or does not end.
    pub fn stops(&self) -> bool {
        self.entries.last().is_some_and(|last| !last.completes)
    }

    /// The inputs, the outputs, and then the rest.
    pub fn vars(&self) -> impl Iterator<Item = VarId> {
        self.tracks.iter().map(|track| track.var)
    }

    /// The cells of `var` after an entry. Absent if the tick stopped before `var` had a value.
    pub fn value(&self, entry: usize, var: VarId) -> Option<Vec<i128>> {
        let track = self.track(entry, var)?;
        Some((0..track.initial.len()).map(|cell| track.cell(entry, cell)).collect())
    }

    /// One cell of the same.
    pub fn cell(&self, entry: usize, var: VarId, cell: usize) -> Option<i128> {
        Some(self.track(entry, var)?.cell(entry, cell))
    }

    /// The changes of each cell of `var`.
    pub fn changes(&self, var: VarId) -> &[Vec<Change>] {
        self.tracks.iter().find(|track| track.var == var).map_or(&[], |track| &track.changes)
    }

    /// The inputs of all its ticks.
    pub fn stretches(&self) -> Vec<Stretch> {
        let inputs = |entry: usize| {
            let tracks = self.tracks.iter().filter(|track| track.is_input);
            tracks.flat_map(|track| (0..track.initial.len()).map(move |cell| track.cell(entry, cell))).collect()
        };
        let mut stretches = Vec::new();
        let mut start = 0;
        while let Some(first) = self.entries.get(start) {
            let unfolded = || self.entries[start..].iter().take_while(|entry| entry.fold.is_none()).count();
            let Fold { times, period } = first.fold.unwrap_or_else(|| Fold { times: 1, period: unfolded() });
            stretches.push(Stretch { block: (start..start + period).map(inputs).collect(), times });
            start += period;
        }
        refolded(&stretches)
    }

    fn track(&self, entry: usize, var: VarId) -> Option<&Track> {
        self.tracks
            .iter()
            .find(|track| track.var == var)
            .filter(|track| track.is_input || self.entries[entry].completes)
    }
}

impl Track {
    fn cell(&self, entry: usize, cell: usize) -> i128 {
        let changes = &self.changes[cell];
        let so_far = &changes[..changes.partition_point(|change| change.entry <= entry)];
        so_far.last().map_or(self.initial[cell], |change| change.value)
    }
}
