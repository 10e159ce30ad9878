//! Judges whether the steps between time stamps are even, given that stamps are rounded and may jitter.

/// The time from one row to the next, which is `row`.
#[derive(Clone, Copy)]
pub struct Step {
    pub length: i128,
    pub row: u64,
}

/// Two steps that do not belong to one even series, in the order of their rows.
pub struct Uneven(pub [Step; 2]);

/// Steps are even if the longest exceeds the shortest by no more than this part of it.
const JITTER: i128 = 4;

#[derive(Default)]
pub struct Steps {
    /// The first of the shortest steps, and the first of the longest.
    extremes: Option<[Step; 2]>,
    /// The finest resolution of any stamp.
    resolution: Option<i128>,
    /// The series of equal steps that the latest is in.
    latest: Option<Series>,
    /// Each length that a step has had, as long as there are no more than two.
    lengths: Vec<Length>,
}

struct Series {
    length: i128,
    count: u64,
    /// Whether another series came before it.
    has_start: bool,
}

/// How the steps of one length are spread.
struct Length {
    length: i128,
    count: u64,
    /// The fewest in a row that had other steps on both sides, and the most in a row.
    fewest: Option<u64>,
    most: u64,
}

impl Steps {
    pub fn add(&mut self, step: Step, resolution: i128) -> Result<(), Uneven> {
        let [shortest, longest] = self.extremes.get_or_insert([step; 2]);
        if step.length < shortest.length {
            *shortest = step;
        } else if step.length > longest.length {
            *longest = step;
        }
        let spread = longest.length - shortest.length;
        let resolution = *self.resolution.insert(self.resolution.map_or(resolution, |finest| finest.min(resolution)));
        let allowed = resolution.max(shortest.length / JITTER);
        self.tally(step.length);
        self.verdict(spread <= allowed)
    }

    /// Rounding to a coarse clock can double a step or make it 0, and so can a row that is lost or repeated.
    /// It passes for rounding only if it recurs, and at regular intervals.
    pub fn finish(&self) -> Result<(), Uneven> {
        let [first, second] = &self.lengths[..] else { return Ok(()) };
        let (short, long) = if first.length < second.length { (first, second) } else { (second, first) };
        let is_in_doubt = long.length >= 2 * short.length;
        let is_slow_clock = short.length == 0 && short.count > long.count;
        let recurs = is_slow_clock || short.count.min(long.count) >= 3;
        self.verdict(!is_in_doubt || (recurs && short.is_regular() && long.is_regular()))
    }

    fn verdict(&self, is_even: bool) -> Result<(), Uneven> {
        let Some(mut steps) = self.extremes.filter(|_| !is_even) else { return Ok(()) };
        steps.sort_by_key(|step| step.row);
        Err(Uneven(steps))
    }

    fn tally(&mut self, length: i128) {
        let ended = self.latest.take_if(|series| series.length != length);
        let series = self.latest.get_or_insert(Series { length, count: 0, has_start: ended.is_some() });
        series.count += 1;
        if self.lengths.len() < 2 && self.lengths.iter().all(|known| known.length != length) {
            self.lengths.push(Length { length, count: 0, fewest: None, most: 0 });
        }
        for known in &mut self.lengths {
            if known.length == length {
                known.count += 1;
                known.most = known.most.max(series.count);
            } else if let Some(ended) = ended.as_ref().filter(|ended| ended.has_start && ended.length == known.length) {
                known.fewest = Some(known.fewest.map_or(ended.count, |fewest| fewest.min(ended.count)));
            }
        }
    }
}

impl Length {
    fn is_regular(&self) -> bool {
        self.fewest.is_none_or(|fewest| self.most <= fewest + 1 + fewest / JITTER as u64)
    }
}
