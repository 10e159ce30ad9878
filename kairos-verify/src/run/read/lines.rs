//! Splits a stream of bytes into lines of text, whatever its encoding and line ends.

use std::io::{ErrorKind, Read};

use super::mistake::Mistake;

/// Bytes of one row. It bounds the memory that a trace takes.
pub const LONGEST_ROW: usize = 8 << 20;
const CHUNK: usize = 64 << 10;

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    /// UTF-8, in which any other byte is taken as Latin-1.
    Bytes,
    /// UTF-16 or UTF-32.
    Wide { width: usize, big_endian: bool },
}

impl Encoding {
    /// By the byte-order mark, or else by the zeros beside a first character that is Latin-1.
    fn of(start: &[u8]) -> Encoding {
        let wide = |width, big_endian| Encoding::Wide { width, big_endian };
        match start {
            [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => wide(4, false),
            [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => wide(4, true),
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => wide(2, false),
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => wide(2, true),
            _ => Encoding::Bytes,
        }
    }

    fn width(self) -> usize {
        if let Encoding::Wide { width, .. } = self { width } else { 1 }
    }

    fn unit(self, bytes: &[u8]) -> u32 {
        let append = |unit: u32, &byte: &u8| unit << 8 | u32::from(byte);
        match self {
            Encoding::Wide { big_endian: false, .. } => bytes.iter().rev().fold(0, append),
            _ => bytes.iter().fold(0, append),
        }
    }

    /// The offset of the first `\r` or `\n`.
    fn line_end(self, bytes: &[u8]) -> Option<usize> {
        match self {
            Encoding::Bytes => bytes.iter().position(|&byte| byte == b'\n' || byte == b'\r'),
            Encoding::Wide { width, .. } => {
                bytes.chunks_exact(width).position(|unit| matches!(self.unit(unit), 10 | 13)).map(|at| at * width)
            }
        }
    }

    fn decode(self, bytes: &[u8], text: &mut String) {
        if self == Encoding::Bytes
            && let Ok(valid) = str::from_utf8(bytes)
        {
            return text.push_str(valid);
        }
        // A unit that the end of the file cuts short is damage, and must not pass for a character.
        let units =
            bytes.chunks(self.width()).map(|unit| if unit.len() < self.width() { 0xfffd } else { self.unit(unit) });
        match self.width() {
            1 => bytes.utf8_chunks().for_each(|chunk| {
                text.push_str(chunk.valid());
                text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
            }),
            2 => text.extend(char::decode_utf16(units.map(|unit| unit as u16)).map(|c| c.unwrap_or('\u{fffd}'))),
            _ => text.extend(units.map(|unit| char::from_u32(unit).unwrap_or('\u{fffd}'))),
        }
    }
}

pub struct Lines<R> {
    input: R,
    encoding: Encoding,
    buffer: Vec<u8>,
    /// The bytes of `buffer` that are read but not yet given out.
    start: usize,
    end: usize,
    after_return: bool,
    /// The number of the latest line, from 1.
    pub number: u64,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R) -> Result<Lines<R>, Mistake> {
        let buffer = vec![0; CHUNK];
        let mut lines =
            Lines { input, encoding: Encoding::Bytes, buffer, start: 0, end: 0, after_return: false, number: 0 };
        while lines.end < 4 && lines.fill()? {}
        let start = &lines.buffer[..lines.end];
        match start {
            [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                return Err(Mistake::new("this is a workbook or an archive, not text", "save the sheet as CSV"));
            }
            [0x1f, 0x8b, ..] => {
                return Err(Mistake::new("this file is compressed", "pipe it through `zcat` into `--inputs -`"));
            }
            _ => lines.encoding = Encoding::of(start),
        }
        Ok(lines)
    }

    /// Appends the next line to `text`, without its end. False if there is none.
    pub fn append_to(&mut self, text: &mut String) -> Result<bool, Mistake> {
        let (encoding, width) = (self.encoding, self.encoding.width());
        let mut searched = 0;
        loop {
            let pending = &self.buffer[self.start..self.end];
            if let Some(length) = encoding.line_end(&pending[searched..]).map(|at| searched + at) {
                let is_return = encoding.unit(&pending[length..][..width]) == 13;
                let completes_pair = self.after_return && length == 0 && !is_return;
                encoding.decode(&pending[..length], text);
                self.start += length + width;
                self.after_return = is_return;
                if completes_pair {
                    continue;
                }
                break;
            }
            searched = pending.len() / width * width;
            if searched > LONGEST_ROW {
                let message = format!("it is longer than {} MiB", LONGEST_ROW >> 20);
                return Err(Mistake::new(message, "a trace is text, with one line a tick").in_row(self.number + 1));
            }
            if !self.fill()? {
                if self.start == self.end {
                    return Ok(false);
                }
                encoding.decode(&self.buffer[self.start..self.end], text);
                self.start = self.end;
                break;
            }
        }
        self.number += 1;
        Ok(true)
    }

    /// The text that has been read ahead. Its last line may be cut short.
    pub fn at_hand(&self) -> String {
        let mut text = String::new();
        self.encoding.decode(&self.buffer[self.start..self.end], &mut text);
        text
    }

    /// Reads once, so that a live stream is never waited for while a whole line is at hand.
    fn fill(&mut self) -> Result<bool, Mistake> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.end == self.buffer.len() {
            self.buffer.resize(self.end + CHUNK, 0);
        }
        loop {
            match self.input.read(&mut self.buffer[self.end..]) {
                Ok(count) => {
                    self.end += count;
                    return Ok(count > 0);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Mistake::unreadable(&error)),
            }
        }
    }
}

/// White space, and the marks and padding that editors and flash loggers leave around text.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\0' | '\u{1a}' | '\u{200b}' | '\u{feff}')
}

#[inline]
pub fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => text.trim_matches(is_blank),
    }
}
