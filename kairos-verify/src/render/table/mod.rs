//! A counterexample as a table of ticks.

mod rows;
mod series;

use anstyle::{AnsiColor, Style};
use kairos_lang::core::{ExprId, Node, Role, Unit, VarId};
use unicode_width::UnicodeWidthStr;

use self::rows::{Row, rows};
use self::series::{Series, Source};
use crate::outcome::Run;
use crate::run::vars_read;

const HEADING: Style = Style::new().bold();
const RULE: Style = AnsiColor::BrightBlue.on_default().bold();
const UNCHANGED: Style = Style::new().dimmed();
const FAILING: Style = AnsiColor::BrightRed.on_default().bold();

type Cell = (String, Style);

/// Ticks run downwards, or to the right where that is too wide. Locals, ghosts and observers are
/// shown if they fit; those that the failing `formula` reads always are.
pub fn table(unit: &Unit, node: &Node, run: &Run, formula: Option<ExprId>, width: usize) -> String {
    let source = Source { unit, run, formula };
    let group = |name, vars: &[VarId]| vars.iter().flat_map(|&var| source.variable(name, var)).collect::<Vec<_>>();
    let mut series = vec![source.ticks()];
    series.extend(group("inputs", &node.inputs));
    series.extend(node.instances.iter().flat_map(|instance| group("instances", &instance.outputs)));
    series.extend(group("outputs", &node.outputs));
    series.push(source.states(node));

    let relevant = formula.map(|formula| vars_read(unit, formula)).unwrap_or_default();
    let has_values = run.entries()[0].completes;
    let is_internal = |&var: &VarId| has_values && matches!(unit[var].role, Role::Local | Role::Ghost | Role::Observer);
    let (needed, spare): (Vec<VarId>, Vec<VarId>) =
        run.vars().filter(is_internal).partition(|var| relevant.contains(var));
    series.extend(group("internals", &needed));
    let shown = rows(run, &series);
    let essential = series.len();
    let is_narrow = |one: &Series| shown.iter().all(|row| cell(one, row).0.width() <= width / 4);
    series.extend(group("internals", &spare).into_iter().filter(is_narrow));

    let fits = |&count: &usize| line_width(&downwards(&series[..count], &shown)) <= width;
    let table = match (essential..=series.len()).take_while(fits).last() {
        Some(count) => draw(&downwards(&series[..count], &shown)),
        None => rightwards(&series, &shown, width),
    };
    [table].into_iter().chain(shown.iter().filter_map(Row::footnote)).collect::<Vec<_>>().join("\n")
}

fn cell(series: &Series, row: &Row) -> Cell {
    let (values, is_tick) = (&series.values, series.group.is_empty());
    let &Row::Entry(at) = row else { return (if is_tick { "..." } else { "" }.to_owned(), RULE) };
    let style = if is_tick && at + 1 == values.len() {
        FAILING
    } else if at > 0 && values[at] == values[at - 1] {
        UNCHANGED
    } else {
        Style::new()
    };
    (values[at].clone(), style)
}

/// The columns of a table that has a row for each tick.
fn downwards(series: &[Series], shown: &[Row]) -> Vec<Vec<Cell>> {
    let mut columns = Vec::new();
    for group in series.chunk_by(|left, right| left.group == right.group) {
        if !columns.is_empty() {
            columns.push(vec![("|".to_owned(), RULE); shown.len() + 2]);
        }
        for (at, one) in group.iter().enumerate() {
            let headings = [(if at == 0 { one.group } else { "" }.to_owned(), RULE), (one.name.clone(), HEADING)];
            columns.push(headings.into_iter().chain(shown.iter().map(|row| cell(one, row))).collect());
        }
    }
    columns
}

/// Tables that have a row for each variable, as many as it takes to stay within `width`.
fn rightwards(series: &[Series], shown: &[Row], width: usize) -> String {
    let opens_group = |at: usize| at == 0 || series[at - 1].group != series[at].group;
    let groups = series.iter().enumerate().map(|(at, one)| (if opens_group(at) { one.group } else { "" }.into(), RULE));
    let names = series.iter().map(|one| (one.name.clone(), HEADING));
    let margin: Vec<Vec<Cell>> = vec![groups.collect(), names.collect(), vec![("|".to_owned(), RULE); series.len()]];
    let (mut tables, mut columns) = (Vec::new(), margin.clone());
    for row in shown {
        let column: Vec<Cell> = series.iter().map(|one| cell(one, row)).collect();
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
