//! Draws a message over the source that it is about, as rustc does.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use kairos_lang::source;

use crate::message::{Message, Place, Severity};

/// With terminal styles, and a line end.
pub fn draw(message: &Message, width: usize) -> String {
    if let Some(drawn) = &message.drawn {
        return format!("{}\n\n", drawn.trim_end());
    }
    let level = match message.severity {
        Severity::Error => Level::ERROR,
        Severity::Undecided => Level::WARNING.with_name("undecided"),
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let mut title = level.primary_title(&message.text);
    if let Some(code) = message.code {
        title = title.id(code.name());
    }
    let mut group = Group::with_title(title);
    let mut kind = AnnotationKind::Primary;
    for places in message.places.chunk_by(|(left, _), (right, _)| left.path == right.path) {
        let first = &places[0].0;
        group = match text_of(first) {
            Some(text) => {
                let marks: Vec<_> = (places.iter())
                    .map(|(Place { span, .. }, label)| {
                        let start = offset(&text, span.start());
                        let mark = std::mem::replace(&mut kind, AnnotationKind::Context);
                        let label = Some(label).filter(|label| !label.is_empty()).map(String::as_str);
                        mark.span(start..offset(&text, span.end()).max(start)).label(label)
                    })
                    .collect();
                group.element(Snippet::source(text).path(&first.file).annotations(marks))
            }
            None => group.elements(places.iter().map(|(Place { file, span, .. }, _)| {
                Origin::path(file).line(span.line as usize).char_column(span.column as usize)
            })),
        };
    }
    group = group.elements(message.notes.iter().map(|note| Level::NOTE.message(note)));
    group = group.elements(message.help.iter().map(|help| Level::HELP.message(help)));
    let drawn = Renderer::styled().term_width(width).render(&[group]);
    let gap = if drawn.contains('\n') { "\n" } else { "" };
    format!("{drawn}\n{gap}")
}

fn text_of(place: &Place) -> Option<String> {
    let bytes = place.path.is_file().then(|| std::fs::read(&place.path).ok())??;
    let unchanged = place.fingerprint.as_ref().is_none_or(|then| *then == source::fingerprint(&bytes));
    unchanged.then(|| source::decode(&bytes))
}

/// The byte at this line and column, or the nearest that there is.
fn offset(text: &str, (line, column): (u32, u32)) -> usize {
    let start: usize = text.split_inclusive('\n').take(line.saturating_sub(1) as usize).map(str::len).sum();
    let before = text[start..].chars().take_while(|&next| next != '\n').take(column.saturating_sub(1) as usize);
    start + before.map(char::len_utf8).sum::<usize>()
}
