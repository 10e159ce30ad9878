//! Graphs in the DOT language of Graphviz, each in a frame of its own.

use super::graph::{Graph, Look};

const PREAMBLE: &str = r#"digraph kairos {
  graph [rankdir=LR, fontname="Helvetica", labeljust=l, color=gray70];
  node [shape=box, style=rounded, fontname="Helvetica"];
  edge [fontname="Helvetica", fontsize=10];"#;

pub fn document(graphs: &[Graph]) -> String {
    let mut lines = vec![PREAMBLE.to_owned()];
    for (g, graph) in graphs.iter().enumerate() {
        lines.push(format!("  subgraph cluster_{g} {{"));
        lines.push(format!("    label={};", quoted(&graph.title)));
        lines.push(format!("    g{g}_start [shape=point, label=\"\"];"));
        for (at, vertex) in graph.vertices.iter().enumerate() {
            lines.push(format!("    g{g}_{at} [label={}{}];", quoted(&vertex.text), attributes(vertex.look)));
        }
        lines.push(format!("    g{g}_start -> g{g}_0;"));
        for arrow in &graph.arrows {
            let (label, attributes) = (quoted(&arrow.text), attributes(arrow.look));
            lines.push(format!("    g{g}_{} -> g{g}_{} [label={label}{attributes}];", arrow.from, arrow.to));
        }
        lines.push("  }".to_owned());
    }
    lines.join("\n") + "\n}\n"
}

fn attributes(look: Look) -> &'static str {
    match look {
        Look::Plain => "",
        Look::Bad => ", color=firebrick, fontcolor=firebrick",
        Look::Faint => ", style=dashed, color=gray45, fontcolor=gray35",
    }
}

/// Graphviz reads entities even in a plain string, so `&` is escaped too.
fn quoted(lines: &[String]) -> String {
    let escaped = |line: &String| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.iter().map(escaped).collect::<Vec<_>>().join("\\n"))
}
