//! The source files behind a report: their fingerprints, their text, and links into it.

use std::fs;
use std::path::Path;

use kairos_lang::core::Unit;
use kairos_lang::patterns;
use kairos_lang::source::{self, SourceFile, Span};
use sha2::{Digest, Sha256};

use super::markup::{Text, code, table};
use crate::append::append;

/// Lines of one span that are quoted beside a check.
const QUOTED_LINES: u32 = 3;

pub struct Sources(Vec<Source>);

struct Source {
    file: SourceFile,
    /// Relative to the current folder, if it is in there.
    name: String,
    /// Absent if the file is not, or is not known to be, the one that was verified.
    contents: Option<Contents>,
}

struct Contents {
    sha256: String,
    lines: Vec<String>,
}

impl Sources {
    pub fn read<'u>(units: impl Iterator<Item = &'u Unit>) -> Sources {
        let here = std::env::current_dir().unwrap_or_default();
        let mut sources: Vec<Source> = Vec::new();
        for file in units.flat_map(|unit| &unit.files) {
            if sources.iter().any(|source| source.is(file)) {
                continue;
            }
            let path = Path::new(&file.path);
            let bytes = if *file == patterns::file() {
                Some(patterns::SOURCE.into())
            } else {
                let bytes = path.is_file().then(|| fs::read(path).ok()).flatten();
                bytes.filter(|bytes| file.fingerprint == Some(source::fingerprint(bytes)))
            };
            let contents = bytes.map(|bytes| Contents {
                sha256: format!("{:x}", Sha256::digest(&bytes)),
                lines: source::decode(&bytes).lines().map(str::to_owned).collect(),
            });
            let name = path.strip_prefix(&here).unwrap_or(path).display().to_string();
            sources.push(Source { file: file.clone(), name, contents });
        }
        Sources(sources)
    }

    pub fn includes(&self, path: &Path) -> bool {
        let is = |path: &Path, source: &Source| fs::canonicalize(&source.file.path).is_ok_and(|other| other == path);
        fs::canonicalize(path).is_ok_and(|path| self.0.iter().any(|source| is(&path, source)))
    }

    fn find(&self, unit: &Unit, span: Span) -> Option<(usize, &Source)> {
        let file = unit.files.get(span.file as usize)?;
        self.0.iter().enumerate().find(|(_, source)| source.is(file))
    }

    /// `file:line`, leading to that line of the listing. The folder is left out unless it tells files apart.
    pub fn link(&self, unit: &Unit, span: Span) -> String {
        let Some((at, source)) = self.find(unit, span) else { return String::new() };
        let namesakes = self.0.iter().filter(|other| other.base_name() == source.base_name()).count();
        let name = Text(if namesakes == 1 { source.base_name() } else { &source.name });
        match source.contents {
            Some(_) => format!("<a class=\"place\" href=\"#file{at}-{0}\">{name}:{0}</a>", span.line),
            None => format!("<span class=\"place\">{name}:{}</span>", span.line),
        }
    }

    /// The lines of `span`, with the span itself marked.
    pub fn quote(&self, unit: &Unit, span: Span) -> String {
        let Some(contents) = self.find(unit, span).and_then(|(_, source)| source.contents.as_ref()) else {
            return String::new();
        };
        let quote = |number: u32| {
            let line = contents.lines.get((number as usize).checked_sub(1)?)?;
            let offset =
                |column: u32| line.char_indices().nth(column.saturating_sub(1) as usize).map_or(line.len(), |at| at.0);
            let start = if number == span.line { offset(span.column) } else { line.len() - line.trim_start().len() };
            let end = if number == span.end_line { offset(span.end_column).max(start) } else { line.len() };
            let (before, marked, after) = (line[..start].trim_start(), &line[start..end], &line[end..]);
            Some(format!("{}<mark>{}</mark>{}", Text(before), Text(marked), Text(after)))
        };
        let lines: Vec<String> = (span.line..=span.end_line).take(QUOTED_LINES as usize).filter_map(quote).collect();
        format!("<pre>{}</pre>", lines.join("\n"))
    }

    pub fn write(&self, html: &mut String) {
        html.push_str("<section id=\"sources\">\n<h2>Sources</h2>\n");
        html.push_str(
            "<p>The verdicts are for these files alone. <code>sha256sum</code> tells whether a copy is the same.</p>\n",
        );
        let rows = self.0.iter().map(|source| {
            let digest = match (&source.contents, &source.file.fingerprint) {
                _ if source.file == patterns::file() => "Built into this version of Kairos.".to_owned(),
                (Some(contents), _) => format!("<code class=\"digest\">{}</code>", contents.sha256),
                (None, Some(verified)) => format!(
                    "<strong>Changed or gone since it was compiled.</strong> Its FNV-1a fingerprint was {}.",
                    code(verified)
                ),
                (None, None) => "<strong>It could not be read.</strong>".to_owned(),
            };
            vec![code(&source.name), digest]
        });
        table(html, "files", &["File", "SHA-256"], rows);
        for (at, source) in self.0.iter().enumerate() {
            let Some(contents) = &source.contents else { continue };
            append!(
                html,
                "<details open>\n<summary>Listing of {}</summary>\n<pre class=\"listing\">",
                code(&source.name)
            );
            for (line, number) in contents.lines.iter().zip(1..) {
                append!(html, "<span id=\"file{at}-{number}\">{}\n</span>", Text(line));
            }
            html.push_str("</pre>\n</details>\n");
        }
        html.push_str("</section>\n");
    }
}

impl Source {
    fn is(&self, file: &SourceFile) -> bool {
        self.file.path == file.path && self.file.fingerprint == file.fingerprint
    }

    fn base_name(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or(&self.name)
    }
}
