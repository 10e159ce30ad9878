//! Textual edits of the examples, which lay out each section of a node on lines of its own.

use kairos_lang::core::IntType;

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// What stands inside the `kairos_node!` invocations of formatted Rust source.
pub fn invocations(source: &str) -> String {
    let (mut nodes, mut lines) = (String::new(), source.lines());
    while let Some(line) = lines.next() {
        match line.split_once("kairos_node! {").filter(|_| !line.trim_start().starts_with("//")) {
            Some((_, "")) => {
                let closes = |inner: &str| inner.trim() == "}" && indent(inner) == indent(line);
                nodes.extend(lines.by_ref().take_while(|inner| !closes(inner)).flat_map(|inner| [inner, "\n"]));
            }
            Some((_, rest)) => nodes.extend([rest.trim_end_matches('}'), "\n"]),
            None => {}
        }
    }
    nodes
}

/// Drops each `invariants` line, and the lines under it that are indented further.
pub fn without_invariants(source: &str) -> String {
    let mut section = None;
    let kept = source.lines().filter(|line| {
        if line.split_whitespace().next() == Some("invariants") {
            section = Some(indent(line));
        } else if !line.trim().is_empty() {
            section = section.filter(|&outer| indent(line) > outer);
        }
        section.is_none()
    });
    kept.flat_map(|line| [line, "\n"]).collect()
}

/// Writes `int` for each sized type.
pub fn without_sized_types(source: &str) -> String {
    let ends_word = |letter: char| !letter.is_alphanumeric() && letter != '_';
    let replace = |piece: &str| match piece.trim_end_matches(ends_word) {
        word if IntType::named(word).is_some() => piece.replacen(word, "int", 1),
        _ => piece.to_owned(),
    };
    source.split_inclusive(ends_word).map(replace).collect()
}

pub fn without_initially(text: &str) -> String {
    text.replace("initially(", "(")
}
