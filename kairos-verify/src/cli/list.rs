//! `list`.

use unicode_width::UnicodeWidthStr;

use super::args::{Format, ListArgs};
use super::console::Console;
use super::workplace::Workplace;
use crate::collect;
use crate::message::{Exit, Failure, Place, count};
use crate::render::json;

pub fn list(args: &ListArgs, console: &mut Console) -> Result<Exit, Failure> {
    let sources = Workplace::open(&args.selection, console)?.sources(console)?;
    if args.format == Format::Json {
        console.print(&json::listing(&sources, console.build.as_ref(), &console.said))?;
        return Ok(Exit::Success);
    }
    console.state_build();
    let rows: Vec<[String; 3]> = collect::chosen(&sources)
        .map(|(source, id)| {
            let node = &source.unit[id];
            let Place { file, span, .. } = source.place(node.name.span);
            let size = format!("{}, {}", count(node.states.len(), "state"), count(node.ensures.len(), "guarantee"));
            [source.name(id).to_owned(), format!("{file}:{}:{}", span.line, span.column), size]
        })
        .collect();
    let widths = [0, 1].map(|column| rows.iter().map(|row| row[column].width()).max().unwrap_or(0));
    let padded =
        |row: &[String; 3], column: usize| row[column].clone() + &" ".repeat(widths[column] - row[column].width());
    let lines = rows.iter().map(|row| format!("{}  {}  {}\n", padded(row, 0), padded(row, 1), row[2]));
    console.print(&lines.collect::<String>())?;
    Ok(Exit::Success)
}
