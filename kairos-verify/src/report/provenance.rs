//! When and with what the verdicts were reached, and what they take on trust.

use std::time::{SystemTime, UNIX_EPOCH};

use kairos_lang::core::{FORMAT, SiteKind};

use super::Evidence;
use super::markup::{Text, code, prose, table};
use crate::append::append;
use crate::engine::Settings;
use crate::message::count;

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub fn byline(html: &mut String, settings: &Settings) {
    let now = || SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |elapsed| elapsed.as_secs());
    let seconds =
        std::env::var("SOURCE_DATE_EPOCH").ok().and_then(|text| text.parse::<u32>().ok()).map_or_else(now, u64::from);
    append!(html, "<p class=\"byline\">{} &middot; cargo-kairos {VERSION}", date(seconds));
    settings.tools.tools().for_each(|tool| append!(html, " &middot; {} {}", tool.name, Text(&tool.version)));
    html.push_str("</p>\n");
}

/// The moment so many seconds after the start of 1970.
fn date(seconds: u64) -> String {
    let (mut days, mut year, mut month) = (seconds / 86_400, 1970, 1);
    loop {
        let length = match month {
            2 => 28 + u64::from(year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        if days < length {
            return format!(
                "{year}-{month:02}-{:02} {:02}:{:02} UTC",
                days + 1,
                seconds / 3600 % 24,
                seconds / 60 % 60
            );
        }
        (days, year, month) = (days - length, year + month / 12, month % 12 + 1);
    }
}

/// The build that the verdicts are about, and what the run has left out or doubts.
pub fn scope(html: &mut String, evidence: &Evidence) {
    if evidence.build.is_none() && evidence.warnings.is_empty() {
        return;
    }
    html.push_str("<section id=\"scope\">\n<h2>What was verified</h2>\n");
    if let Some(build) = evidence.build {
        append!(
            html,
            "<p>The nodes are those of the build with profile {} for target {}, with these features. Another build \
             may hold other nodes.</p>\n",
            code(&build.profile),
            code(&build.target),
        );
        let rows = build.features.iter().map(|(package, features)| {
            let features: Vec<String> = features.iter().map(|feature| code(feature)).collect();
            vec![code(package), if features.is_empty() { "none".to_owned() } else { features.join(", ") }]
        });
        table(html, "features", &["Package", "Features"], rows);
    }
    for warning in evidence.warnings {
        append!(html, "<p><span class=\"badge warning\">warning</span> {}</p>\n", prose(&warning.text));
    }
    html.push_str("</section>\n");
}

pub fn trusted(html: &mut String, evidence: &Evidence) {
    let tools = &evidence.settings.tools;
    let mut items = vec![
        (
            "The assumptions",
            "A guarantee is owed only up to the tick on which the inputs break an assumption. Whether the real \
             inputs keep them, and whether the requirements are the right ones, is for the reader to judge."
                .to_owned(),
        ),
        ("The front end", "It turns the source into the core that is both proved and compiled.".to_owned()),
        (
            "The obligation generator",
            "It turns contracts into automata, and the core and those automata into the goals that are proved."
                .to_owned(),
        ),
    ];
    if let Some(why3) = &tools.why3 {
        items.push(("Why3", format!("Version {} turns the goals into queries for the solver.", Text(&why3.version))));
    }
    let solver = &tools.solver;
    items.push((
        "The solver",
        format!("A goal counts as proved when {} {} says so.", solver.name, Text(&solver.version)),
    ));
    if evidence.nodes.iter().any(|(_, outcome)| outcome.cached) {
        items
            .push(("The proof cache", "It vouches for goals that the same tools proved in an earlier run.".to_owned()));
    }
    items.push(("The macro", "<code>kairos_node!</code> generates Rust that does what the core says.".to_owned()));
    items.push((
        "The Rust compiler and the device",
        "They run that Rust as written. The firmware around the node calls <code>step</code> once a tick and \
         acts on its outputs; neither that nor the timing is verified."
            .to_owned(),
    ));
    if evidence.nodes.iter().any(|(unit, _)| unit.sites.iter().any(|site| site.kind == SiteKind::IntOverflow)) {
        items.push((
            "That <code>int</code> stays within 64 bits",
            "The proof takes <code>int</code> as unbounded, and the device runs it as a checked <code>i64</code>. \
             An overflow there is a fault, and nothing is promised after it."
                .to_owned(),
        ));
    }
    html.push_str("<section id=\"trusted\">\n<h2>What is trusted</h2>\n<dl>\n");
    items.iter().for_each(|(what, why)| append!(html, "<dt>{what}</dt><dd>{why}</dd>\n"));
    html.push_str(
        "</dl>\n<p>Inference and the search for counterexamples are not trusted. An inferred invariant is proved \
         like any other, and a counterexample is replayed on the interpreter before it is shown.</p>\n</section>\n",
    );
}

pub fn tools(html: &mut String, settings: &Settings) {
    html.push_str("<section id=\"tools\">\n<h2>Tools</h2>\n");
    let own = vec!["cargo-kairos".to_owned(), format!("{VERSION}, core format {FORMAT}"), String::new()];
    let provers = settings
        .tools
        .tools()
        .map(|tool| vec![tool.name.to_owned(), Text(&tool.version).to_string(), code(&tool.path.to_string_lossy())]);
    table(html, "tools", &["Tool", "Version", "Program"], [own].into_iter().chain(provers));
    append!(
        html,
        "<p>The backend was {}, with {} s for each node, counterexamples of up to {}, and \
         inference {}.</p>\n</section>\n",
        code(settings.tools.backend()),
        settings.timeout.as_secs_f64(),
        count(settings.depth, "tick"),
        if settings.infer { "on" } else { "off" },
    );
}

#[test]
fn dates_follow_the_calendar() {
    assert_eq!(date(0), "1970-01-01 00:00 UTC");
    assert_eq!(date(951_868_799), "2000-02-29 23:59 UTC");
    assert_eq!(date(4_107_542_400), "2100-03-01 00:00 UTC");
}
