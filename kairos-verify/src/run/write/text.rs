//! Ticks as CSV and as JSON Lines. Names are identifiers, so nothing needs escaping.

use kairos_lang::core::{Type, Unit};

use super::{Row, Signals};
use crate::append::append;
use crate::outcome::Fold;

pub fn csv_header(signals: &Signals, out: &mut String) {
    let unit = signals.unit;
    // A variable keeps its name, and a column of ours gives way.
    let free = |name: &str| {
        let mut name = name.to_owned();
        while signals.node.vars().any(|var| unit[var].name.text == name) {
            name.push('_');
        }
        name
    };
    let cells = signals.vars.iter().flat_map(|&var| unit.cell_names(&unit[var].name.text, &unit[var].ty));
    let first: &[&str] = if signals.has_folds { &["tick", "repeat", "period"] } else { &["tick"] };
    let columns: Vec<String> = first.iter().copied().map(free).chain(cells).chain([free("state")]).collect();
    append!(out, "{}\n", columns.join(","));
}

pub fn csv_row(signals: &Signals, row: &Row, out: &mut String) {
    tick(row, out);
    match row.fold {
        Some(Fold { times, period }) => append!(out, ",{times},{period},"),
        None if signals.has_folds => out.push_str(",,,"),
        None => out.push(','),
    }
    for &var in &signals.vars {
        let ty = &signals.unit[var].ty;
        let Some(cells) = (row.value)(var) else {
            out.extend(std::iter::repeat_n(',', ty.cells()));
            continue;
        };
        for &cell in cells {
            scalar(signals.unit, ty.scalar(), cell, "", out);
            out.push(',');
        }
    }
    out.push_str(&signals.node.states[row.state].name.text);
    out.push('\n');
}

pub fn json_row(signals: &Signals, row: &Row, out: &mut String) {
    out.push_str("{\"tick\":");
    tick(row, out);
    match row.fold {
        Some(Fold { times, period: 1 }) => append!(out, ",\"repeat\":{times}"),
        Some(Fold { times, period }) => append!(out, ",\"repeat\":{times},\"period\":{period}"),
        // This tells a reader early that there are folds to come.
        None if signals.has_folds && row.tick == 0 => out.push_str(",\"repeat\":1"),
        None => {}
    }
    for vars in signals.vars.chunk_by(|&left, &right| signals.group(left) == signals.group(right)) {
        append!(out, ",\"{}\":", signals.group(vars[0]));
        if (row.value)(vars[0]).is_none() {
            out.push_str("null");
            continue;
        }
        for (at, &var) in vars.iter().enumerate() {
            append!(out, "{}\"{}\":", if at == 0 { '{' } else { ',' }, signals.unit[var].name.text);
            json_value(signals.unit, &signals.unit[var].ty, (row.value)(var).unwrap_or_default(), out);
        }
        out.push('}');
    }
    append!(out, ",\"state\":\"{}\"}}\n", signals.node.states[row.state].name.text);
}

/// 64 bits are much faster to print.
pub fn tick(row: &Row, out: &mut String) {
    match u64::try_from(row.tick) {
        Ok(narrow) => append!(out, "{narrow}"),
        Err(_) => append!(out, "{}", row.tick),
    }
}

fn json_value(unit: &Unit, ty: &Type, cells: &[i128], out: &mut String) {
    match (ty, cells) {
        (_, []) => out.push_str("null"),
        (Type::Array { element, .. }, _) => {
            for (at, item) in cells.chunks(element.cells()).enumerate() {
                out.push(if at == 0 { '[' } else { ',' });
                json_value(unit, element, item, out);
            }
            out.push(']');
        }
        (_, [cell, ..]) => scalar(unit, ty, *cell, "\"", out),
    }
}

/// A variant goes between `quote`s.
pub fn scalar(unit: &Unit, ty: &Type, cell: i128, quote: &str, out: &mut String) {
    match ty {
        Type::Bool => out.push_str(if cell == 0 { "false" } else { "true" }),
        Type::Enum(id) => out.extend([quote, &unit[*id].variants[cell as usize].text, quote]),
        _ => match i64::try_from(cell) {
            Ok(narrow) => append!(out, "{narrow}"),
            Err(_) => append!(out, "{cell}"),
        },
    }
}
