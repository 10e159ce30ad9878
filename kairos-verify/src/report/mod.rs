//! `cargo kairos report`: one HTML page that needs no network and no script, to be filed as evidence.

mod checks;
mod geometry;
mod layout;
mod markup;
mod node;
mod provenance;
mod sources;
mod states;
mod timing;

use std::path::{Path, PathBuf};

use kairos_lang::core::Unit;
use kairos_lang::diagnostic::Diagnostic;

use self::markup::{Text, badge, table};
use self::node::Section;
use self::sources::Sources;
use crate::append::append;
use crate::collect::Build;
use crate::engine::Settings;
use crate::message::{Message, count};
use crate::outcome::{NodeOutcome, Verdict};

#[derive(Clone, Debug, clap::Args)]
pub struct ReportArgs {
    /// Where to write the page [default: kairos/report.html in the target folder]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// What was found, and with what.
pub struct Evidence<'a> {
    pub nodes: &'a [(&'a Unit, &'a NodeOutcome)],
    /// What each of the nodes is called.
    pub names: &'a [&'a str],
    pub settings: &'a Settings,
    /// Absent for files.
    pub build: Option<&'a Build>,
    /// Those that are about the whole run.
    pub warnings: &'a [Message],
}

impl ReportArgs {
    /// Writes the page, and gives its path.
    pub fn write(&self, evidence: &Evidence, default_folder: &Path) -> Result<PathBuf, Diagnostic> {
        let path = match &self.output {
            Some(folder) if folder.is_dir() => folder.join("report.html"),
            Some(file) => file.clone(),
            None => default_folder.join("report.html"),
        };
        let sources = Sources::read(evidence.nodes.iter().map(|entry| entry.0));
        if sources.includes(&path) {
            let message = format!("{} is a source of this report", path.display());
            return Err(Diagnostic { span: None, message, help: "give `--output` another file".to_owned() });
        }
        crate::run::write_file(&path, &page(evidence, &sources))?;
        Ok(path)
    }
}

/// Each kind of check, as [`crate::outcome::Subject::kind`] names it, with its heading.
const KINDS: [(&str, &str); 4] =
    [("ensures", "Guarantees"), ("invariant", "Invariants"), ("safety", "Safety"), ("call", "Calls")];

/// For a reviewer who has never written a node.
const NOTATION: &str = "<p class=\"notation faint\">In a formula, <code>G f</code> means that <code>f</code> holds on \
    every tick from here on, <code>X f</code> that it holds on the next, and <code>f W g</code> that it holds until \
    <code>g</code> does, if ever. <code>pre(x)</code> is <code>x</code> one tick earlier. Ticks count from 0.</p>\n";

fn page(evidence: &Evidence, sources: &Sources) -> String {
    let sections: Vec<Section> = evidence
        .nodes
        .iter()
        .zip(evidence.names)
        .zip(1..)
        .map(|((&(unit, outcome), name), number)| Section::new(unit, outcome, name, number, sources))
        .collect();
    let is_part = |section: &Section| {
        let mut siblings = sections.iter().filter(|other| std::ptr::eq(other.unit, section.unit));
        siblings.any(|other| other.node.instances.iter().any(|instance| instance.node == section.outcome.node))
    };
    let tops = sections.iter().filter(|section| !is_part(section));
    let names: Vec<&str> = tops.map(|section| section.name).collect();
    let subject = if names.len() <= 3 { names.join(", ") } else { count(sections.len(), "node") };

    let mut html = String::new();
    append!(
        html,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <title>Verification report: {0}</title>\n<style>\n{1}</style>\n</head>\n<body>\n\
         <header>\n<p class=\"kicker\">Kairos verification report</p>\n<h1>{0}</h1>\n",
        Text(&subject),
        include_str!("page.css"),
    );
    provenance::byline(&mut html, evidence.settings);
    html += "</header>\n<main>\n";
    summary(&mut html, &sections);
    provenance::scope(&mut html, evidence);
    sections.iter().for_each(|section| section.write(&mut html));
    provenance::trusted(&mut html, evidence);
    provenance::tools(&mut html, evidence.settings);
    sources.write(&mut html);
    html += "</main>\n</body>\n</html>\n";
    html
}

fn summary(html: &mut String, sections: &[Section]) {
    let verdict = sections.iter().map(|section| section.outcome.verdict()).max().unwrap_or(Verdict::Undecided);
    let checks = || sections.iter().flat_map(|section| &section.outcome.checks);
    let with = |verdict| checks().filter(|check| check.verdict() == verdict).count();
    let all = count(checks().count(), "check");
    let tally = format!(
        "{all}: {}&nbsp;proved, {}&nbsp;refuted, {}&nbsp;undecided.",
        with(Verdict::Proved),
        with(Verdict::Refuted),
        with(Verdict::Undecided)
    );
    let meaning = match verdict {
        Verdict::Proved if checks().next().is_none() => {
            "There was nothing to prove: no guarantee, no invariant, and no operation that can fault.".to_owned()
        }
        Verdict::Proved => format!(
            "Every check holds on every tick of every run, for as long as the inputs keep the \
             assumptions. {all} in all."
        ),
        Verdict::Refuted => format!("Some inputs keep the assumptions and still break a requirement. {tally}"),
        Verdict::Vacuous => {
            "No inputs can keep the assumptions of a node, so its guarantees promise nothing.".to_owned()
        }
        Verdict::Undecided => format!("Nothing is refuted, but not everything is proved. {tally}"),
    };
    append!(
        html,
        "<section id=\"summary\">\n<p class=\"outcome {}\">{} <span>{meaning}</span></p>\n",
        markup::word(verdict),
        badge(verdict)
    );

    let headings: Vec<&str> = ["Node", "Verdict"].into_iter().chain(KINDS.map(|kind| kind.1)).collect();
    let rows = sections.iter().map(|section| {
        let name = format!("<a href=\"#{}\"><code>{}</code></a>", section.id, Text(section.name));
        let share = KINDS.map(|(kind, _)| {
            let proved = section.checks(kind).filter(|check| section.verdict(check) == Verdict::Proved).count();
            match section.checks(kind).count() {
                0 => "<span class=\"faint\">none</span>".to_owned(),
                all if all == proved => format!("{proved} of {all} proved"),
                all => format!("<strong>{proved} of {all} proved</strong>"),
            }
        });
        [name, badge(section.outcome.verdict())].into_iter().chain(share).collect()
    });
    table(html, "nodes", &headings, rows);

    let open: String = sections.iter().map(Section::open_items).collect();
    if !open.is_empty() {
        append!(html, "<h3>Needs attention</h3>\n<ul class=\"attention\">\n{open}</ul>\n");
    }
    *html += "<nav>The verdicts rest on <a href=\"#trusted\">what is trusted</a>, and are for these \
              <a href=\"#tools\">tools</a> and <a href=\"#sources\">sources</a>.</nav>\n";
    *html += NOTATION;
    *html += "</section>\n";
}
