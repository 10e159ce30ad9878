//! The state diagram, and the table of transitions that its numbers refer to.

use std::collections::BTreeMap;

use kairos_lang::core::Node;

use super::geometry::{Curve, Point, Rect};
use super::layout::{Arrow, Layout};
use super::markup::{Text, code, docs, width};
use super::node::Section;
use crate::append::append;

/// Beyond this, a drawing tells nothing that the table does not tell better.
const MOST_STATES: usize = 24;
/// With no more transitions than this, the arrows have room for their guards.
const MOST_WORDED: usize = 8;

pub fn write(html: &mut String, section: &Section) {
    let node = section.node;
    html.push_str("<h3>States and transitions</h3>\n");
    if node.states.len() <= MOST_STATES {
        diagram(html, node);
    } else {
        append!(
            html,
            "<p>With {} states, the node is too large to draw here; <code>cargo kairos emit \
             dot</code> exports its graph.</p>\n",
            node.states.len()
        );
    }
    html.push_str(
        "<p class=\"lead\">On each tick the node takes the first transition of its state whose guard holds. If there \
         is none, it stays and runs nothing.</p>\n<div class=\"wide\"><table class=\"transitions\">\n\
         <thead><tr><th>From</th><th>No.</th><th>To</th><th>When</th><th>Source</th></tr></thead>\n",
    );
    let mut number = 0;
    for (at, state) in node.states.iter().enumerate() {
        let initial = if at == node.initial { " <span class=\"faint\">(initial)</span>" } else { "" };
        append!(html, "<tbody>\n<tr><td rowspan=\"{}\">", state.transitions.len().max(1));
        append!(html, "{}{initial}{}</td>", code(&state.name.text), docs(&state.name.docs));
        if state.transitions.is_empty() {
            html.push_str("<td colspan=\"4\" class=\"faint\">It never leaves.</td></tr>\n");
        }
        for (rank, transition) in state.transitions.iter().enumerate() {
            number += 1;
            let unguarded = if rank == 0 { "always" } else { "otherwise" };
            append!(
                html,
                "{}<td class=\"number\">{number}</td><td>{}</td><td>{}</td><td>{}</td></tr>\n",
                if rank == 0 { "" } else { "<tr>" },
                code(&node.states[transition.target].name.text),
                transition.guard.as_ref().map_or_else(|| unguarded.to_owned(), |guard| code(&guard.1)),
                section.link(transition.span),
            );
        }
        html.push_str("</tbody>\n");
    }
    html.push_str("</table></div>\n");
}

/// An arrow's words: a label, and a line about each of its transitions.
struct Caption {
    label: String,
    tooltip: Vec<String>,
}

/// The numbers and guards of the transitions from one state to another.
type Bundle<'n> = Vec<(usize, Option<&'n str>)>;

fn arrows(node: &Node) -> (Vec<Arrow>, Vec<Caption>) {
    let mut bundles: BTreeMap<(usize, usize), Bundle> = BTreeMap::new();
    let mut count = 0;
    for (from, state) in node.states.iter().enumerate() {
        for transition in &state.transitions {
            count += 1;
            let guard = transition.guard.as_ref().map(|guard| guard.1.as_str());
            bundles.entry((from, transition.target)).or_default().push((count, guard));
        }
    }
    let arrow = |((from, to), bundle): ((usize, usize), Bundle)| {
        let numbers: Vec<String> = bundle.iter().map(|(number, _)| number.to_string()).collect();
        let label = match bundle[..] {
            [(number, Some(guard))] if count <= MOST_WORDED && width(guard) < 180.0 => format!("{number}: {guard}"),
            [_, _, _, _, _, ..] => format!("{},...", numbers[..3].join(",")),
            _ => numbers.join(","),
        };
        let ends = format!("{} to {}", node.states[from].name.text, node.states[to].name.text);
        let line = |(number, guard): (usize, Option<&str>)| match guard {
            Some(guard) => format!("{number}: {ends} when {guard}"),
            None => format!("{number}: {ends}"),
        };
        let arrow = Arrow { from, to, label_width: width(&label) * 0.88 + 9.0 };
        (arrow, Caption { label, tooltip: bundle.into_iter().map(line).collect() })
    };
    bundles.into_iter().map(arrow).unzip()
}

fn diagram(html: &mut String, node: &Node) {
    let widths: Vec<f64> = node.states.iter().map(|state| (width(&state.name.text) + 28.0).max(64.0)).collect();
    let (arrows, captions) = arrows(node);
    let layout = Layout::new(&widths, node.initial, &arrows);
    let entry = layout.states[node.initial].centre - Point(widths[node.initial] / 2.0, 0.0);
    let start = entry - Point(28.0, 0.0);

    let corners = layout
        .states
        .iter()
        .chain(&layout.labels)
        .flat_map(|rect| [rect.centre - rect.size * 0.5, rect.centre + rect.size * 0.5]);
    let points = corners.chain(layout.curves.iter().map(|curve| curve.at(0.5)));
    let (low, high) = points.fold((start, start), |(low, high), point| {
        (Point(low.0.min(point.0), low.1.min(point.1)), Point(high.0.max(point.0), high.1.max(point.1)))
    });
    let (corner, size) = (low - Point(12.0, 12.0), high - low + Point(24.0, 24.0));
    append!(
        html,
        "<figure class=\"states\">\n<svg role=\"img\" aria-label=\"State diagram\" width=\"{2:.0}\" \
         viewBox=\"{0:.0} {1:.0} {2:.0} {3:.0}\">\n",
        corner.0,
        corner.1,
        size.0,
        size.1
    );
    append!(html, "<g class=\"start\"><circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"5\"/>", start.0, start.1);
    line(html, Curve([start, start, start, entry]));
    // Neighbours in the source get hues far apart.
    let hue = |state: usize| (state * 137 + 250) % 360;
    for ((curve, caption), arrow) in layout.curves.iter().zip(&captions).zip(&arrows) {
        open(html, "arrow", hue(arrow.to), &caption.tooltip);
        line(html, *curve);
    }
    for ((label, caption), arrow) in layout.labels.iter().zip(&captions).zip(&arrows) {
        open(html, "label", hue(arrow.to), &caption.tooltip);
        boxed(html, *label, &caption.label);
    }
    for (at, (rect, state)) in layout.states.iter().zip(&node.states).enumerate() {
        open(html, "state", hue(at), &state.name.docs);
        boxed(html, *rect, &state.name.text);
    }
    html.push_str("</svg>\n");
    if node.states.len() > 1 {
        html.push_str(
            "<figcaption>An arrow has the colour of its target, and the numbers of its transitions.</figcaption>\n",
        );
    }
    html.push_str("</figure>\n");
}

/// Opens a group, which [`line`] or [`boxed`] fills and closes.
fn open(html: &mut String, class: &str, hue: usize, tooltip: &[String]) {
    append!(html, "<g class=\"{class}\" style=\"--hue:{hue}\">");
    if !tooltip.is_empty() {
        append!(html, "<title>{}</title>", Text(&tooltip.join("\n")));
    }
}

fn line(html: &mut String, curve: Curve) {
    let text = |point: Point| format!("{:.1} {:.1}", point.0, point.1);
    let [start, first, second, tip] = curve.0;
    let along = (tip - second).direction();
    let (base, wing) = (tip - along * 9.0, along.turned() * 3.4);
    append!(html, "<path d=\"M{}C{} {} {}\"/>", text(start), text(first), text(second), text(tip - along * 2.0));
    append!(html, "<path class=\"head\" d=\"M{}L{}L{}z\"/></g>\n", text(tip), text(base + wing), text(base - wing));
}

fn boxed(html: &mut String, Rect { centre, size }: Rect, text: &str) {
    let corner = centre - size * 0.5;
    append!(
        html,
        "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{}\" rx=\"7\"/>",
        corner.0,
        corner.1,
        size.0,
        size.1
    );
    append!(html, "<text x=\"{:.1}\" y=\"{:.1}\">{}</text></g>\n", centre.0, centre.1, Text(text));
}
