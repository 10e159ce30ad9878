//! A counterexample as a timing diagram, in as many strips as it takes to fit the page.

use std::cmp::Reverse;

use kairos_lang::core::{ExprId, Node, Role, Type, Unit, VarId};

use super::markup::{Text, width};
use crate::append::append;
use crate::message::count;
use crate::outcome::Run;
use crate::run::vars_read;

const PAGE: f64 = 800.0;
const ROW: f64 = 26.0;
const WAVE: f64 = 16.0;
/// The most cells of one array that get a row.
const CELLS: usize = 16;
/// So many equal ticks in a row, or more, share one column.
const FOLD: usize = 5;
/// A diagram with more columns than twice this keeps only so many at either end.
const ENDS: usize = 200;

struct Signal {
    name: String,
    /// Its class in the style sheet.
    role: &'static str,
    is_bit: bool,
    is_read: bool,
    /// One for each entry of the run; absent where the tick stopped.
    values: Vec<Option<String>>,
}

struct Column {
    /// The entry whose values it shows. Without one, it stands for ticks whose values are not shown.
    entry: Option<usize>,
    label: String,
    width: f64,
}

/// The variables that `formula` reads stand out.
pub fn write(html: &mut String, unit: &Unit, node: &Node, run: &Run, formula: Option<ExprId>) {
    let (signals, hidden) = signals(unit, node, run, formula);
    let columns = columns(&signals, run);
    let margin = signals.iter().map(|signal| width(&signal.name)).fold(40.0, f64::max) + 16.0;
    html.push_str("<figure class=\"timing wide\">\n");
    let mut rest = &columns[..];
    while !rest.is_empty() {
        let mut right = margin;
        let fitting = rest.iter().take_while(|column| {
            right += column.width;
            right <= PAGE
        });
        let (strip, later) = rest.split_at(fitting.count().max(1));
        draw(html, &signals, strip, margin, later.is_empty());
        rest = later;
    }
    html.push_str(
        "<figcaption><span class=\"input\">Inputs</span>, <span \
     class=\"output\">outputs</span> and <span class=\"internal\">the rest</span>.",
    );
    if signals.iter().any(|signal| signal.is_read) {
        html.push_str(" The formula reads the names in bold.");
    }
    if run.is_folded() {
        html.push_str(" A column marked &#x21bb; repeats the inputs of the ticks before it.");
    }
    if hidden > 0 {
        append!(
            html,
            " Left out: {} of long arrays; <code>--emit-traces</code> saves them all.",
            count(hidden, "cell")
        );
    }
    html.push_str("</figcaption>\n</figure>\n");
}

/// With the number of cells that get no row.
fn signals(unit: &Unit, node: &Node, run: &Run, formula: Option<ExprId>) -> (Vec<Signal>, usize) {
    let read = formula.map(|formula| vars_read(unit, formula)).unwrap_or_default();
    let (mut signals, mut hidden) = (Vec::new(), 0);
    let entries = 0..run.entries().len();
    for var in run.vars() {
        let ty = &unit[var].ty;
        let names = unit.cell_names(&unit[var].name.text, ty);
        let shown = cells_shown(unit, run, var, formula);
        hidden += names.len() - shown.len();
        signals.extend(shown.into_iter().map(|cell| Signal {
            name: names[cell].clone(),
            role: match unit[var].role {
                Role::Input => "input",
                Role::Output => "output",
                _ => "internal",
            },
            is_bit: *ty.scalar() == Type::Bool,
            is_read: read.contains(&var),
            values: entries.clone().map(|at| Some(unit.value_text(ty.scalar(), &[run.cell(at, var, cell)?]))).collect(),
        }));
    }
    let values = run.entries().iter().map(|entry| Some(node.states[entry.state].name.text.clone())).collect();
    signals.push(Signal { name: "state".to_owned(), role: "internal", is_bit: false, is_read: false, values });
    (signals, hidden)
}

/// Of a long array, those that `formula` reads and then those that changed last.
fn cells_shown(unit: &Unit, run: &Run, var: VarId, formula: Option<ExprId>) -> Vec<usize> {
    let changes = run.changes(var);
    if changes.len() <= CELLS {
        return (0..changes.len()).collect();
    }
    let mut shown = formula.map(|formula| run.cells_read(unit, formula, var)).unwrap_or_default();
    shown.truncate(CELLS);
    let mut changed: Vec<usize> =
        (0..changes.len()).filter(|cell| !changes[*cell].is_empty() && !shown.contains(cell)).collect();
    changed.sort_by_key(|&cell| Reverse(changes[cell].last().map(|change| change.entry)));
    shown.extend(changed);
    shown.truncate(CELLS);
    shown.sort_unstable();
    shown
}

fn columns(signals: &[Signal], run: &Run) -> Vec<Column> {
    let entries = run.entries();
    let column = |entry: Option<usize>, label: String| {
        let words = signals.iter().filter(|signal| !signal.is_bit).filter_map(|signal| signal.values[entry?].as_ref());
        let width = words.chain([&label]).map(|text| width(text)).fold(26.0, f64::max).ceil() + 16.0;
        Column { entry, label, width }
    };
    let mut columns = Vec::new();
    let mut at = 0;
    while let Some(entry) = entries.get(at) {
        let skipped = entry.skipped();
        if !skipped.is_empty() {
            columns.push(column(None, format!("\u{21bb} {}\u{2013}{}", skipped.start, skipped.end - 1)));
        }
        let repeats = |&later: &usize| {
            entries[later].fold.is_none() && signals.iter().all(|signal| signal.values[later] == signal.values[at])
        };
        // The failing tick always has a column of its own.
        let equal = 1 + (at + 1..entries.len() - 1).take_while(repeats).count();
        let (count, label) = match equal {
            FOLD.. => (equal, format!("{}\u{2013}{}", entry.tick, entries[at + equal - 1].tick)),
            _ => (1, entry.tick.to_string()),
        };
        columns.push(column(Some(at), label));
        at += count;
    }
    if columns.len() > 2 * ENDS + 1 {
        columns.splice(ENDS..columns.len() - ENDS, [column(None, "left out".to_owned())]);
    }
    columns
}

fn draw(html: &mut String, signals: &[Signal], columns: &[Column], margin: f64, is_last: bool) {
    let mut edges = vec![margin.ceil()];
    columns.iter().for_each(|column| edges.push(edges[edges.len() - 1] + column.width));
    let (right, bottom) = (edges[columns.len()] + 1.0, ROW * (signals.len() + 1) as f64);
    append!(
        html,
        "<svg role=\"img\" aria-label=\"Timing diagram\" width=\"{right}\" viewBox=\"0 0 {right} {bottom}\">\n"
    );
    if is_last {
        let (left, width) = (edges[columns.len() - 1], columns[columns.len() - 1].width);
        append!(html, "<rect class=\"failing\" x=\"{left}\" width=\"{width}\" height=\"{bottom}\"/>\n");
    }
    append!(html, "<text class=\"name tick\" x=\"{}\" y=\"13\">tick</text>\n", edges[0] - 10.0);
    for (column, left) in columns.iter().zip(&edges) {
        append!(html, "<text class=\"tick\" x=\"{}\" y=\"13\">{}</text>\n", left + column.width / 2.0, column.label);
    }
    let grid: String = edges.iter().map(|x| format!("M{x} 0V{bottom}")).collect();
    append!(html, "<path class=\"grid\" d=\"{grid}\"/>\n");
    for (signal, row) in signals.iter().zip(1..) {
        let (name, bold) = (Text(&signal.name), if signal.is_read { " read" } else { "" });
        append!(html, "<g class=\"signal {}\" transform=\"translate(0 {})\">", signal.role, ROW * f64::from(row) + 4.0);
        append!(html, "<text class=\"name{bold}\" x=\"{}\" y=\"8\">{name}</text>", edges[0] - 10.0);
        wave(html, signal, columns, &edges);
        html.push_str("</g>\n");
    }
    html.push_str("</svg>\n");
}

fn wave(html: &mut String, signal: &Signal, columns: &[Column], edges: &[f64]) {
    let (mut at, mut line) = (0, String::new());
    let value = |column: &Column| column.entry.map(|entry| signal.values[entry].as_deref());
    let mut pen = 'M';
    for steady in columns.chunk_by(|left, right| value(left) == value(right)) {
        let (left, right) = (edges[at], edges[at + steady.len()]);
        at += steady.len();
        let middle = (left + right) / 2.0;
        let Some(value) = value(&steady[0]) else {
            append!(html, "<text class=\"absent\" x=\"{middle}\" y=\"8\">&hellip;</text>");
            pen = 'M';
            continue;
        };
        match value {
            None => append!(html, "<text class=\"absent\" x=\"{middle}\" y=\"8\">&ndash;</text>"),
            Some(value) if signal.is_bit => {
                let is_high = value == "true";
                append!(
                    line,
                    "{}{left} {}H{right}",
                    std::mem::replace(&mut pen, 'L'),
                    if is_high { 0.0 } else { WAVE }
                );
                append!(html, "<text class=\"level\" x=\"{middle}\" y=\"8\">{}</text>", u8::from(is_high));
                if is_high {
                    append!(html, "<rect class=\"high\" x=\"{left}\" width=\"{}\" height=\"{WAVE}\"/>", right - left);
                }
            }
            Some(value) => {
                append!(html, "<path class=\"bus\" d=\"M{left} 8l4 -8H{}l4 8l-4 8H{}z\"/>", right - 4.0, left + 4.0);
                append!(html, "<text x=\"{middle}\" y=\"8\">{}</text>", Text(value));
            }
        }
    }
    if !line.is_empty() {
        append!(html, "<path class=\"bit\" d=\"{line}\"/>");
    }
}
