//! Inputs that repeat, and how to find the repeats among inputs that are written out.

/// A block of ticks that runs so many times over. A tick is the cells of all its inputs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Stretch {
    pub block: Vec<Vec<i128>>,
    pub times: u128,
}

/// The mark on the first row of a block of `period` rows that runs so many `times`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub times: u128,
    pub period: usize,
}

impl Fold {
    /// The ticks before those of the last time.
    pub fn skipped(self) -> u128 {
        (self.times - 1) * self.period as u128
    }
}

/// The longest block that is looked for.
const LONGEST_BLOCK: usize = 256;
/// A fold must save so many ticks, besides the first and last times through its block.
const LEAST_SAVING: u128 = 16;

impl Stretch {
    pub fn ticks(&self) -> u128 {
        self.times.saturating_mul(self.block.len() as u128)
    }

    fn is_worth_folding(period: usize, times: u128) -> bool {
        times > 3 && (times - 2).saturating_mul(period as u128) >= LEAST_SAVING
    }

    /// The same ticks with the shortest block.
    fn reduced(&self) -> Stretch {
        let length = self.block.len();
        let tiles =
            |&period: &usize| length.is_multiple_of(period) && self.block[period..] == self.block[..length - period];
        let period = (1..length).find(tiles).unwrap_or(length);
        Stretch { block: self.block[..period].to_vec(), times: self.times * (length / period) as u128 }
    }
}

/// The same ticks, with each repeat that is worth it in a stretch of its own, and the rest in stretches
/// that run once. There must be fewer than 2^128 of them.
pub(super) fn refolded(stretches: &[Stretch]) -> Vec<Stretch> {
    let mut folded = Folded::default();
    for stretch in stretches.iter().filter(|stretch| stretch.ticks() > 0) {
        if Stretch::is_worth_folding(stretch.block.len(), stretch.times) {
            folded.push(stretch.reduced());
        } else {
            (0..stretch.times).for_each(|_| folded.loose.extend_from_slice(&stretch.block));
        }
    }
    folded.fold_loose_ticks();
    folded.stretches
}

#[derive(Default)]
struct Folded {
    stretches: Vec<Stretch>,
    /// The ticks after them, not yet searched for repeats.
    loose: Vec<Vec<i128>>,
}

impl Folded {
    fn push(&mut self, mut stretch: Stretch) {
        while self.loose.ends_with(&stretch.block) {
            self.loose.truncate(self.loose.len() - stretch.block.len());
            stretch.times += 1;
        }
        self.fold_loose_ticks();
        match self.stretches.last_mut().filter(|last| last.block == stretch.block) {
            Some(last) => last.times += stretch.times,
            None => self.stretches.push(stretch),
        }
    }

    fn fold_loose_ticks(&mut self) {
        let loose = std::mem::take(&mut self.loose);
        let mut rest = &loose[..];
        while let Some(last) = self.stretches.last_mut().filter(|last| rest.starts_with(&last.block)) {
            rest = &rest[last.block.len()..];
            last.times += 1;
        }
        while let Some(tick) = rest.first() {
            let next = longest_repeat(rest).unwrap_or_else(|| Stretch { block: vec![tick.clone()], times: 1 });
            rest = &rest[next.ticks() as usize..];
            match self.stretches.last_mut().filter(|last| last.times == 1 && next.times == 1) {
                Some(last) => last.block.extend(next.block),
                None => self.stretches.push(next),
            }
        }
    }
}

/// The stretch that covers the most of the start of `ticks`, if any is worth folding.
fn longest_repeat(ticks: &[Vec<i128>]) -> Option<Stretch> {
    let fold = |period: usize| {
        let again = ticks.iter().zip(&ticks[period..]).take_while(|(earlier, later)| earlier == later).count();
        Fold { times: (again / period + 1) as u128, period }
    };
    let folds = (1..=LONGEST_BLOCK.min(ticks.len())).map(fold);
    let worthy = folds.filter(|fold| Stretch::is_worth_folding(fold.period, fold.times));
    let best = worthy.min_by_key(|fold| std::cmp::Reverse(fold.skipped()))?;
    Some(Stretch { block: ticks[..best.period].to_vec(), times: best.times })
}

#[cfg(test)]
mod tests {
    use super::{Stretch, refolded};

    fn stretch(block: &[i128], times: u128) -> Stretch {
        Stretch { block: block.iter().map(|&input| vec![input]).collect(), times }
    }

    fn written_out(stretches: &[Stretch]) -> Vec<i128> {
        stretches.iter().flat_map(|stretch| stretch.block.concat().repeat(stretch.times as usize)).collect()
    }

    #[test]
    fn repeats_are_found_among_ticks_that_are_written_out() {
        let expected = [stretch(&[7, 8], 1), stretch(&[1], 500), stretch(&[2, 3, 3], 40), stretch(&[2, 9], 1)];
        assert_eq!(refolded(&[stretch(&written_out(&expected), 1)]), expected);
    }

    #[test]
    fn neighbours_join_a_stretch() {
        let parts = [stretch(&[5, 1], 1), stretch(&[1, 1], 1 << 70), stretch(&[1], 100), stretch(&[1, 6], 1)];
        assert_eq!(refolded(&parts), [stretch(&[5], 1), stretch(&[1], (1 << 71) + 102), stretch(&[6], 1)]);
    }

    #[test]
    fn no_tick_is_changed() {
        let blocks: [&[i128]; 5] = [&[], &[0], &[0, 1], &[1, 0, 1, 0], &[0, 0, 1]];
        let parts: Vec<Stretch> = blocks.iter().flat_map(|block| [0, 1, 3, 20].map(|n| stretch(block, n))).collect();
        for (first, second) in parts.iter().flat_map(|first| parts.iter().map(move |second| (first, second))) {
            let run = [first.clone(), second.clone(), first.clone()];
            assert_eq!(written_out(&refolded(&run)), written_out(&run));
        }
    }
}
