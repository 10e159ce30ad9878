//! The pieces of HTML that the page repeats. Whatever a user wrote goes through [`Text`].

use std::fmt::{self, Display, Write};

use unicode_width::UnicodeWidthStr;

use crate::append::append;
use crate::outcome::Verdict;

/// Shows as itself, in an element or in a quoted attribute.
pub struct Text<'a>(pub &'a str);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            '\n' | '\t' => f.write_char(c),
            // These would hide, or would reorder the text around them before a reviewer's eyes.
            '\0'..='\u{1f}' | '\u{7f}'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                write!(f, "{}", c.escape_unicode())
            }
            _ => f.write_char(c),
        })
    }
}

pub fn code(text: &str) -> String {
    format!("<code>{}</code>", Text(text))
}

/// A message of the verifier, in which backticks mark code.
pub fn prose(message: &str) -> String {
    message
        .split('`')
        .enumerate()
        .map(|(at, part)| if at % 2 == 1 { code(part) } else { Text(part).to_string() })
        .collect()
}

/// A doc comment, paragraph by paragraph. It is not read as Markdown.
pub fn docs(lines: &[String]) -> String {
    let lines: Vec<&str> = lines.iter().map(|line| line.trim()).collect();
    let paragraphs = lines.split(|line| line.is_empty()).filter(|paragraph| !paragraph.is_empty());
    paragraphs.map(|paragraph| format!("<p class=\"docs\">{}</p>", Text(&paragraph.join(" ")))).collect()
}

pub fn word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Proved => "proved",
        Verdict::Undecided => "undecided",
        Verdict::Vacuous => "vacuous",
        Verdict::Refuted => "refuted",
    }
}

pub fn badge(verdict: Verdict) -> String {
    format!("<span class=\"badge {0}\">{0}</span>", word(verdict))
}

/// The cells of `rows` are HTML already.
pub fn table(html: &mut String, class: &str, headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
    append!(html, "<div class=\"wide\"><table class=\"{class}\">\n<thead><tr>");
    headings.iter().for_each(|heading| append!(html, "<th>{heading}</th>"));
    html.push_str("</tr></thead>\n<tbody>\n");
    for row in rows {
        append!(html, "<tr><td>{}</td></tr>\n", row.join("</td><td>"));
    }
    html.push_str("</tbody>\n</table></div>\n");
}

/// About how wide `text` is in the diagrams' font, in pixels.
pub fn width(text: &str) -> f64 {
    text.width() as f64 * 7.3
}
