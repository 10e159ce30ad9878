//! Source files and positions in them.

use serde::{Deserialize, Serialize};

/// A stretch of source. Lines and columns count characters from 1, and the end is exclusive.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "[u32; 5]", into = "[u32; 5]")]
pub struct Span {
    /// An index into the unit's files.
    pub file: u32,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

impl Span {
    /// From the start of `self` to the end of `last`. Tokens pasted by `macro_rules` can come in any
    /// order and from any file; then this is `self` alone.
    pub fn to(self, last: Span) -> Span {
        if self.file == last.file && self.end() <= last.end() {
            Span { end_line: last.end_line, end_column: last.end_column, ..self }
        } else {
            self
        }
    }

    pub fn start(self) -> (u32, u32) {
        (self.line, self.column)
    }

    pub fn end(self) -> (u32, u32) {
        (self.end_line, self.end_column)
    }
}

impl From<[u32; 5]> for Span {
    fn from([file, line, column, end_line, end_column]: [u32; 5]) -> Span {
        Span { file, line, column, end_line, end_column }
    }
}

impl From<Span> for [u32; 5] {
    fn from(span: Span) -> [u32; 5] {
        [span.file, span.line, span.column, span.end_line, span.end_column]
    }
}

/// A file that a unit was compiled from.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct SourceFile {
    /// Absolute, or relative to the folder that the compiler ran in.
    pub path: String,
    /// The [`fingerprint`] of its bytes, where they could be read.
    pub fingerprint: Option<String>,
    /// Whether the front end read it, rather than the Rust compiler.
    pub loaded: bool,
}

/// 64-bit FNV-1a in hexadecimal. It notices an edit; it is no defence against a forger.
pub fn fingerprint(bytes: &[u8]) -> String {
    let hash = bytes
        .iter()
        .fold(0xcbf2_9ce4_8422_2325_u64, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3));
    format!("{hash:016x}")
}

/// The text of a file saved as UTF-8, UTF-16 or Latin-1, with `\n` line ends and no byte-order mark.
pub fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect();
        String::from_utf16_lossy(&units)
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes),
        _ => {
            let mut text = String::new();
            for chunk in bytes.utf8_chunks() {
                text.push_str(chunk.valid());
                text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
            }
            text
        }
    };
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n")
}
