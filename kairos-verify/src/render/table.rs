//! A counterexample as a table of ticks.

use anstyle::{AnsiColor, Style};
use kairos_lang::core::{Node, Role, Unit, VarId};
use unicode_width::UnicodeWidthStr;

use crate::outcome::TickRecord;

const HEADING: Style = Style::new().bold();
const RULE: Style = AnsiColor::BrightBlue.on_default().bold();
const UNCHANGED: Style = Style::new().dimmed();
const FAILING: Style = AnsiColor::BrightRed.on_default().bold();
/// A steady stretch is folded if that hides this many ticks or more.
const FOLD: usize = 3;

/// One variable, over all ticks.
struct Series {
    /// The heading that it shares with its neighbours.
    group: &'static str,
    name: String,
    values: Vec<String>,
    /// For each tick, whether the value goes on into the next as it came from the last.
    steady: Vec<bool>,
}

impl Series {
    fn of_texts(group: &'static str, name: &str, values: Vec<String>) -> Series {
        let steady = steady(values.len(), |at| values[at - 1] == values[at] && values[at] == values[at + 1]);
        Series { group, name: name.to_owned(), values, steady }
    }

    fn of_var(unit: &Unit, group: &'static str, var: VarId, cells: Vec<Option<&Vec<i128>>>) -> Series {
        let (name, ty) = (&unit[var].name.text, &unit[var].ty);
        let text = |cells: &Option<&Vec<i128>>| cells.map_or("-".to_owned(), |cells| unit.value_text(ty, cells));
        let mut series = Series::of_texts(group, name, cells.iter().map(text).collect());
        if ty.is_integer() {
            let stride = |at: usize| cells[at + 1]?[0].checked_sub(cells[at]?[0]);
            series.steady = steady(cells.len(), |at| stride(at).is_some() && stride(at - 1) == stride(at));
        }
        series
    }

    /// `None` stands for a fold.
    fn cell(&self, tick: Option<usize>) -> Cell {
        let Some(at) = tick else { return (if self.group.is_empty() { "..." } else { "" }.to_owned(), RULE) };
        let style = match self.values[at] == self.values[at.saturating_sub(1)] {
            _ if self.name == "tick" && self.group.is_empty() && at + 1 == self.values.len() => FAILING,
            true if at > 0 => UNCHANGED,
            _ => Style::new(),
        };
        (self.values[at].clone(), style)
    }
}

fn steady(ticks: usize, is_steady: impl Fn(usize) -> bool) -> Vec<bool> {
    (0..ticks).map(|at| at > 0 && at + 1 < ticks && is_steady(at)).collect()
}

type Cell = (String, Style);

/// Ticks run downwards, or to the right where that is too wide. Locals, ghosts and observers are
/// shown if they fit; those in `relevant` always are.
pub fn table(unit: &Unit, node: &Node, ticks: &[TickRecord], relevant: &[VarId], width: usize) -> String {
    let internal = |group, var: VarId| {
        let cells = ticks.iter().map(|tick| tick.internals.iter().find(|(id, _)| *id == var).map(|(_, cells)| cells));
        Series::of_var(unit, group, var, cells.collect())
    };
    let numbers = (0..ticks.len()).map(|at| at.to_string()).collect();
    let mut series = vec![Series { steady: vec![true; ticks.len()], ..Series::of_texts("", "tick", numbers) }];
    series.extend(
        node.inputs.iter().enumerate().map(|(at, &var)| {
            Series::of_var(unit, "inputs", var, ticks.iter().map(|tick| tick.inputs.get(at)).collect())
        }),
    );
    series.extend(node.instances.iter().flat_map(|part| &part.outputs).map(|&var| internal("instances", var)));
    series.extend(node.outputs.iter().enumerate().map(|(at, &var)| {
        Series::of_var(unit, "outputs", var, ticks.iter().map(|tick| tick.outputs.as_ref()?.get(at)).collect())
    }));
    let state =
        |tick: &TickRecord| if tick.outputs.is_some() { &node.states[tick.state].name.text } else { "-" }.into();
    series.push(Series::of_texts(" ", "state", ticks.iter().map(state).collect()));

    let (needed, spare): (Vec<VarId>, Vec<VarId>) = (ticks[0].internals.iter().map(|&(var, _)| var))
        .filter(|&var| unit[var].role != Role::InstanceOutput)
        .partition(|var| relevant.contains(var));
    series.extend(needed.into_iter().map(|var| internal("internals", var)));
    let (shown, essential) = (unfolded(&series, ticks.len()), series.len());
    let is_narrow = |one: &Series| one.values.iter().all(|value| value.width() <= width / 4);
    series.extend(spare.into_iter().map(|var| internal("internals", var)).filter(is_narrow));

    if line_width(&downwards(&series[..essential], &shown)) > width {
        return rightwards(&series, &shown, width);
    }
    let fits = |&count: &usize| line_width(&downwards(&series[..count], &shown)) <= width;
    let count = (essential..=series.len()).take_while(fits).last().unwrap_or(essential);
    draw(&downwards(&series[..count], &shown))
}

/// The ticks to show, with `None` for each fold.
fn unfolded(series: &[Series], ticks: usize) -> Vec<Option<usize>> {
    let all: Vec<(usize, bool)> = (0..ticks).map(|at| (at, series.iter().all(|one| one.steady[at]))).collect();
    let stretches = all.chunk_by(|left, right| left.1 == right.1);
    stretches
        .flat_map(|stretch| match stretch {
            [(_, true), ..] if stretch.len() >= FOLD => vec![None],
            _ => stretch.iter().map(|&(at, _)| Some(at)).collect(),
        })
        .collect()
}

/// The columns of a table that has a row for each tick.
fn downwards(series: &[Series], shown: &[Option<usize>]) -> Vec<Vec<Cell>> {
    let mut columns = Vec::new();
    for group in series.chunk_by(|left, right| left.group == right.group) {
        if !columns.is_empty() {
            columns.push(vec![("|".to_owned(), RULE); shown.len() + 2]);
        }
        for (at, one) in group.iter().enumerate() {
            let headings = [(if at == 0 { one.group } else { "" }.to_owned(), RULE), (one.name.clone(), HEADING)];
            columns.push(headings.into_iter().chain(shown.iter().map(|&tick| one.cell(tick))).collect());
        }
    }
    columns
}

/// Tables that have a row for each variable, as many as it takes to stay within `width`.
fn rightwards(series: &[Series], shown: &[Option<usize>], width: usize) -> String {
    let opens_group = |at: usize| at == 0 || series[at - 1].group != series[at].group;
    let groups = series.iter().enumerate().map(|(at, one)| (if opens_group(at) { one.group } else { "" }.into(), RULE));
    let names = series.iter().map(|one| (one.name.clone(), HEADING));
    let margin: Vec<Vec<Cell>> = vec![groups.collect(), names.collect(), vec![("|".to_owned(), RULE); series.len()]];
    let (mut tables, mut columns) = (Vec::new(), margin.clone());
    for &tick in shown {
        let column: Vec<Cell> = series.iter().map(|one| one.cell(tick)).collect();
        if columns.len() > margin.len() && line_width(&columns) + column_width(&column) + 2 > width {
            tables.push(draw(&std::mem::replace(&mut columns, margin.clone())));
        }
        columns.push(column);
    }
    tables.push(draw(&columns));
    tables.join("\n\n")
}

fn column_width(column: &[Cell]) -> usize {
    column.iter().map(|(text, _)| text.width()).max().unwrap_or(0)
}

fn line_width(columns: &[Vec<Cell>]) -> usize {
    columns.iter().map(|column| column_width(column) + 2).sum::<usize>() - 2
}

fn draw(columns: &[Vec<Cell>]) -> String {
    let widths: Vec<usize> = columns.iter().map(|column| column_width(column)).collect();
    let line = |row: usize| {
        let cells = columns.iter().zip(&widths).map(|(column, width)| match &column[row] {
            (text, _) if text.trim().is_empty() => " ".repeat(*width),
            (text, style) => format!("{style}{text}{style:#}{}", " ".repeat(width - text.width())),
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    (0..columns[0].len()).map(line).collect::<Vec<_>>().join("\n")
}
