//! Graphs as one Mermaid flowchart, each in a frame of its own.

use super::graph::{Arrow, Graph, Look};

/// What Mermaid draws unless its host allows more.
const DEFAULT_MAX_EDGES: usize = 500;
const DEFAULT_MAX_TEXT_SIZE: usize = 50_000;

pub fn document(graphs: &[Graph]) -> String {
    let mut lines = vec!["flowchart LR".to_owned()];
    let (mut links, mut bad_links) = (0, Vec::new());
    for (g, graph) in graphs.iter().enumerate() {
        // A frame has room for one line of title, so the rest is a note inside it.
        let (title, caption) = graph.title.split_at(1);
        lines.push(format!("  subgraph g{g} [{}]\n    direction LR", quoted(title)));
        if !caption.is_empty() {
            lines.push(format!("    g{g}_caption[{}]:::caption", quoted(caption)));
        }
        for (at, vertex) in graph.vertices.iter().enumerate() {
            let class = match vertex.look {
                Look::Plain => "",
                Look::Bad => ":::bad",
                Look::Faint => ":::faint",
            };
            lines.push(format!("    g{g}_{at}({}){class}", quoted(&vertex.text)));
        }
        lines.push(format!("    g{g}_start((\" \")):::start --> g{g}_0"));
        links += 1;
        for (at, Arrow { from, to, text, look }) in graph.arrows.iter().enumerate() {
            let (link, text) = (if *look == Look::Faint { "-.->" } else { "-->" }, quoted(text));
            if from == to {
                // Mermaid draws only the last loop of a vertex, and over other labels, so each goes through its text.
                lines.push(format!("    g{g}_{from} --- g{g}_loop{at}[{text}]:::caption {link} g{g}_{to}"));
                links += 1;
            } else {
                lines.push(format!("    g{g}_{from} {link}|{text}| g{g}_{to}"));
            }
            bad_links.extend((*look == Look::Bad).then(|| links.to_string()));
            links += 1;
        }
        lines.push("  end".to_owned());
    }
    if !bad_links.is_empty() {
        lines.push(format!("  linkStyle {} stroke:firebrick", bad_links.join(",")));
    }
    lines.push("  classDef start fill:black,stroke:black\n  classDef caption fill:none,stroke:none".to_owned());
    lines.push("  classDef bad stroke:firebrick,color:firebrick\n  classDef faint stroke-dasharray:4\n".to_owned());
    let mut text = lines.join("\n");
    if links > DEFAULT_MAX_EDGES || text.len() > DEFAULT_MAX_TEXT_SIZE {
        text += "  %% This is more than Mermaid draws by default: raise maxEdges and maxTextSize, or use `emit dot`.\n";
    }
    text
}

/// Mermaid reads HTML, Markdown, mathematics and directives in a label, so all their marks become entities.
fn quoted(lines: &[String]) -> String {
    let escaped = |line: &String| {
        let mut text = String::new();
        for (at, mark) in line.char_indices() {
            let is_word = |c: Option<char>| c.is_some_and(char::is_alphanumeric);
            let inside_word = is_word(line[..at].chars().next_back()) && is_word(line[at..].chars().nth(1));
            let is_special = "\"#$%&*<>\\`{|}~".contains(mark) || (mark == '_' && !inside_word);
            // A full stop after a leading number would start a list.
            let starts_list = matches!(mark, '.' | ')' | '+' | '-') && line[..at].chars().all(|c| c.is_ascii_digit());
            if is_special || starts_list {
                text += &format!("#{};", u32::from(mark));
            } else {
                text.push(mark);
            }
        }
        text
    };
    format!("\"{}\"", lines.iter().map(escaped).collect::<Vec<_>>().join("<br>"))
}
