//! Standard output, in large blocks but never behind a live input.

use std::cell::RefCell;
use std::io::{self, Read, Write};

const BLOCK: usize = 64 << 10;

#[derive(Default)]
pub struct Output {
    pub text: String,
    /// Once it is set, nothing more is written.
    pub error: Option<io::Error>,
}

impl Output {
    pub fn flush_if_full(&mut self) {
        if self.text.len() >= BLOCK {
            self.flush();
        }
    }

    pub fn flush(&mut self) {
        if self.error.is_none() {
            let mut stdout = io::stdout().lock();
            self.error = stdout.write_all(self.text.as_bytes()).and_then(|()| stdout.flush()).err();
        }
        self.text.clear();
    }
}

/// Flushes the output before each read, since a read may wait for a device.
pub struct Paced<'a, R> {
    pub input: R,
    pub output: &'a RefCell<Output>,
}

impl<R: Read> Read for Paced<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.output.borrow_mut().flush();
        self.input.read(buffer)
    }
}
