//! The output: Markdown tables as they are measured, and then every target with whether it is met.

use crate::race::Time;
use crate::tool::Tool;

pub struct Table {
    text: String,
}

impl Table {
    pub fn new(title: &str, columns: &[&str]) -> Table {
        eprintln!("{title} ...");
        Table { text: format!("### {title}\n\n| {} |\n|{}\n", columns.join(" | "), "---|".repeat(columns.len())) }
    }

    pub fn row(&mut self, label: &str, cells: impl IntoIterator<Item = String>) {
        let cells: Vec<String> = cells.into_iter().collect();
        self.text += &format!("| {label} | {} |\n", cells.join(" | "));
    }

    pub fn print(self) {
        println!("{}", self.text);
    }
}

/// What is held against a target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Figure {
    Exactly(f64),
    /// The peers were stopped before they had an answer.
    MoreThan(f64),
    /// Kairos did not give the right answer in time.
    Failed,
    Unmeasured,
}

impl Figure {
    pub fn of(time: &Time) -> Figure {
        time.seconds().map_or(Figure::Failed, Figure::Exactly)
    }

    /// `time` as a multiple of `base`.
    pub fn ratio(time: &Time, base: &Time) -> Figure {
        time.seconds().zip(base.seconds()).map_or(Figure::Failed, |(time, base)| Figure::Exactly(time / base))
    }

    /// How many times as fast `ours` is as the fastest of `peers`.
    pub fn lead(ours: &Time, peers: &[Time]) -> Figure {
        let Some(ours) = ours.seconds() else { return Figure::Failed };
        let stopped = |time: &Time| if let Time::Over(seconds) = time { Some(*seconds) } else { None };
        match peers.iter().filter_map(Time::seconds).reduce(f64::min) {
            Some(fastest) => Figure::Exactly(fastest / ours),
            None => peers.iter().find_map(stopped).map_or(Figure::Unmeasured, |limit| Figure::MoreThan(limit / ours)),
        }
    }
}

/// A bound, and its unit.
#[derive(Clone, Copy)]
pub enum Goal {
    AtLeast(f64, &'static str),
    AtMost(f64, &'static str),
}

impl Goal {
    /// What is wanted, what was measured, and the result.
    fn cells(self, figure: Figure) -> [String; 3] {
        let (words, bound, unit) = match self {
            Goal::AtLeast(bound, unit) => ("at least", bound, unit),
            Goal::AtMost(bound, unit) => ("at most", bound, unit),
        };
        let meets = |value| if matches!(self, Goal::AtLeast(..)) { value >= bound } else { value <= bound };
        let (measured, result) = match figure {
            Figure::Exactly(value) => (format!("{}{unit}", rounded(value)), if meets(value) { "met" } else { MISSED }),
            Figure::MoreThan(value) => {
                (format!("> {}{unit}", rounded(value)), if meets(value) { "met" } else { "open" })
            }
            Figure::Failed => ("no answer".to_owned(), MISSED),
            Figure::Unmeasured => ("not measured".to_owned(), "open"),
        };
        [format!("{words} {bound}{unit}"), measured, result.to_owned()]
    }
}

const MISSED: &str = "**missed**";

#[derive(Default)]
pub struct Report {
    targets: Vec<(String, [String; 3])>,
    wrong: Vec<String>,
}

impl Report {
    pub fn target(&mut self, what: &str, goal: Goal, figure: Figure) {
        self.targets.push((what.to_owned(), goal.cells(figure)));
    }

    /// The target that each backend takes at most `factor` times as long in `row` as in `base`.
    pub fn growth(&mut self, what: &str, factor: f64, row: &[Time], base: &[Time]) {
        for ((backend, time), base) in Tool::BACKENDS.iter().zip(row).zip(base) {
            let what = format!("{what}: time of `{}`", backend.name());
            self.target(&what, Goal::AtMost(factor, "×"), Figure::ratio(time, base));
        }
    }

    /// Adds a row of times to `table`, and keeps the wrong answers among them for the end.
    pub fn times(&mut self, table: &mut Table, label: &str, times: &[Time]) {
        table.row(label, times.iter().map(Time::to_string));
        self.note_wrong(times);
    }

    pub fn note_wrong(&mut self, times: &[Time]) {
        for time in times {
            if let Time::Wrong(why) = time {
                self.wrong.push(why.clone());
            }
        }
    }

    /// Prints the targets and the wrong answers, and says whether there was none of those.
    pub fn finish(self) -> bool {
        if !self.targets.is_empty() {
            let mut table = Table::new("Targets", &["target", "wanted", "measured", "result"]);
            self.targets.into_iter().for_each(|(what, cells)| table.row(&what, cells));
            table.print();
        }
        self.wrong.iter().for_each(|why| eprintln!("wrong answer from {why}"));
        self.wrong.is_empty()
    }
}

/// To three significant digits, and to thousandths at most.
pub fn rounded(value: f64) -> String {
    let decimals = [100.0, 10.0, 1.0].into_iter().filter(|&bound| value.abs() < bound).count();
    if value.fract() == 0.0 { value.to_string() } else { format!("{value:.decimals$}") }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_target_is_met_only_on_evidence() {
        let result = |ours, peers: &[Time]| Goal::AtLeast(5.0, "×").cells(Figure::lead(&ours, peers))[2].clone();
        let wrong = Time::Wrong(String::new());
        assert_eq!(result(Time::Seconds(1.0), &[Time::Seconds(5.0), Time::Over(60.0)]), "met");
        assert_eq!(result(Time::Seconds(1.0), &[Time::Seconds(9.0), Time::Seconds(4.0)]), MISSED);
        assert_eq!(result(Time::Seconds(1.0), &[Time::Over(60.0), Time::Absent]), "met");
        assert_eq!(result(Time::Seconds(20.0), &[Time::Over(60.0)]), "open");
        assert_eq!(result(Time::Seconds(1.0), &[Time::Absent, wrong.clone()]), "open");
        assert_eq!(result(wrong, &[Time::Seconds(100.0)]), MISSED);
    }
}
