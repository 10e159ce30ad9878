//! What generated code calls. Nothing here can panic, and nothing here is a stable interface.

/// An index of any integer type. One that `usize` cannot hold lies outside every array.
#[inline(always)]
pub fn position(index: impl TryInto<usize>) -> usize {
    index.try_into().unwrap_or(usize::MAX)
}

/// Puts `latest` at the front of `history`, and forgets the oldest entry.
#[inline]
pub fn remember<T>(history: &mut [T], mut latest: T) {
    for entry in history {
        core::mem::swap(entry, &mut latest);
    }
}

/// A formula needs a number beyond `i128`.
#[derive(Clone, Copy, Debug)]
pub struct TooLarge;

/// The step function of a safety automaton, as a decision diagram.
#[derive(Debug)]
pub struct Diagram {
    /// Runs of states that decide alike, in order: the last state of each, and its decision.
    pub runs: &'static [(u16, Decision)],
    /// Each is an atom, what follows if it holds, and what follows if it does not.
    pub branches: &'static [(u16, Decision, Decision)],
}

/// What a [`Diagram`] does next.
#[derive(Clone, Copy, Debug)]
pub enum Decision {
    /// Enter the bad state.
    Bad,
    /// Enter this state.
    Go(u16),
    /// Enter the state this far on, modulo 2¹⁶. All the states of a countdown share one such decision.
    Advance(u16),
    /// Take this entry of [`Diagram::branches`].
    Branch(u16),
}

impl Diagram {
    /// Moves `state` on by one tick, and tells whether the formula still stands.
    ///
    /// # Errors
    /// If an atom that decides the move cannot be evaluated.
    #[inline]
    pub fn step(&self, state: &mut u16, holds: impl Fn(u16) -> Result<bool, TooLarge>) -> Result<bool, TooLarge> {
        let run = self.runs.partition_point(|run| run.0 < *state);
        let mut decision = self.runs.get(run).map_or(Decision::Bad, |run| run.1);
        *state = loop {
            decision = match decision {
                Decision::Bad => return Ok(false),
                Decision::Go(target) => break target,
                Decision::Advance(distance) => break state.wrapping_add(distance),
                Decision::Branch(at) => match self.branches.get(usize::from(at)) {
                    Some(&(atom, then, _)) if holds(atom)? => then,
                    Some(&(_, _, otherwise)) => otherwise,
                    None => Decision::Bad,
                },
            };
        };
        Ok(true)
    }
}
