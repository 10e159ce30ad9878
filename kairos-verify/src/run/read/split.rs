//! Splits a row of a table into cells.
//!
//! General CSV readers want the delimiter beforehand, keep the spaces before a quote as text, and let a
//! quote that is never closed swallow the rest of the file. A trace can afford none of these.

use std::ops::Range;

use super::lines::trim;

/// The last stands for any run of blanks.
pub const DELIMITERS: [u8; 5] = *b",;\t| ";

#[derive(Default)]
pub struct Cells {
    ranges: Vec<Range<usize>>,
    /// Whether the text so far ends within quotes, so that the row goes on in the next line.
    pub open: bool,
}

impl Cells {
    /// Splits `row`. While the cells are `open`, `row` must be the same text with more after it.
    pub fn split(&mut self, row: &str, delimiter: u8) {
        let bytes = row.as_bytes();
        let parts = |byte: u8| byte == delimiter || (delimiter == b' ' && byte == b'\t');
        let pads = |byte: u8| byte == b' ' || (byte == b'\t' && delimiter != b'\t');
        let mut resumed = if self.open { self.ranges.pop() } else { None };
        if resumed.is_none() {
            self.ranges.clear();
        }
        let mut at = if row.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        self.open = false;
        while at <= bytes.len() {
            let start = resumed.as_ref().map_or_else(|| find(bytes, at, |byte| !pads(byte)), |cell| cell.start);
            at = start;
            if bytes.get(start) == Some(&b'"') {
                at = find(bytes, resumed.take().map_or(start + 1, |cell| cell.end), |byte| byte == b'"');
                while bytes.get(at + 1) == Some(&b'"') {
                    at = find(bytes, at + 2, |byte| byte == b'"');
                }
                self.open = at == bytes.len();
            }
            at = find(bytes, at, parts);
            self.ranges.push(start..at);
            at += 1;
        }
    }

    pub fn len(&self) -> usize {
        self.ranges.len()
    }

    /// The text of a cell without its quotes and blanks. A row that ends early has empty cells.
    #[inline]
    pub fn get<'r>(&self, row: &'r str, column: usize) -> &'r str {
        let text = self.ranges.get(column).map_or("", |range| trim(&row[range.clone()]));
        if let [b'"', .., b'"'] = text.as_bytes() { trim(&text[1..text.len() - 1]) } else { text }
    }

    pub fn iter<'r>(&self, row: &'r str) -> impl Iterator<Item = &'r str> {
        (0..self.len()).map(move |column| self.get(row, column))
    }
}

/// The first place from `start` on where `test` holds, or else the end.
fn find(bytes: &[u8], start: usize, test: impl Fn(u8) -> bool) -> usize {
    bytes[start..].iter().position(|&byte| test(byte)).map_or(bytes.len(), |offset| start + offset)
}
