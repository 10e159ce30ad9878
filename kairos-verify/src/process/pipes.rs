//! The three pipes of a child, served by the calling thread, so that a round trip wakes nobody else.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::OwnedFd;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec};

/// How much of the end of the error output is kept.
const ERROR_BYTES: usize = 4096;

/// A pipe is absent once it is closed.
pub struct Pipes {
    stdin: Option<File>,
    stdout: Option<File>,
    stderr: Option<File>,
    unsent: VecDeque<u8>,
    /// Whether the input ends with what is unsent.
    is_input_complete: bool,
    output: Vec<u8>,
    /// How much of `output` has been handed out, and how much has been searched for a line end.
    taken: usize,
    searched: usize,
    errors: Vec<u8>,
    buffer: Box<[u8]>,
}

impl Pipes {
    pub fn of(child: &mut std::process::Child) -> io::Result<Pipes> {
        fn non_blocking(pipe: Option<impl Into<OwnedFd>>) -> io::Result<Option<File>> {
            let file = pipe.map(|pipe| File::from(pipe.into()));
            file.iter().try_for_each(|file| rustix::io::ioctl_fionbio(file, true))?;
            Ok(file)
        }
        Ok(Pipes {
            stdin: non_blocking(child.stdin.take())?,
            stdout: non_blocking(child.stdout.take())?,
            stderr: non_blocking(child.stderr.take())?,
            unsent: VecDeque::new(),
            is_input_complete: false,
            output: Vec::new(),
            taken: 0,
            searched: 0,
            errors: Vec::new(),
            buffer: vec![0; 1 << 16].into(),
        })
    }

    pub fn send(&mut self, bytes: Vec<u8>) {
        self.unsent.extend(bytes);
        self.flush();
    }

    pub fn end_input(&mut self) {
        self.is_input_complete = true;
        self.flush();
    }

    fn flush(&mut self) {
        while let Some(stdin) = self.stdin.as_mut().filter(|_| !self.unsent.is_empty()) {
            match stdin.write(self.unsent.as_slices().0) {
                Ok(written) => drop(self.unsent.drain(..written)),
                Err(error) if is_passing(&error) => return,
                Err(_) => self.stdin = None,
            }
        }
        self.unsent.clear();
        self.stdin.take_if(|_| self.is_input_complete);
    }

    /// Waits at most `patience` for a pipe to be ready, and serves those that are. Says whether any was.
    pub fn exchange(&mut self, patience: Duration) -> bool {
        let stdin = self.stdin.as_ref().filter(|_| !self.unsent.is_empty());
        let wanted =
            [(stdin, PollFlags::OUT), (self.stdout.as_ref(), PollFlags::IN), (self.stderr.as_ref(), PollFlags::IN)];
        let mut polled: Vec<PollFd<'_>> =
            wanted.iter().filter_map(|&(pipe, flags)| Some(PollFd::new(pipe?, flags))).collect();
        let _ = rustix::event::poll(&mut polled, Some(&Timespec::try_from(patience).unwrap_or_default()));
        let mut events = polled.iter().map(|pipe| !pipe.revents().is_empty());
        let [stdin, stdout, stderr] = wanted.map(|(pipe, _)| pipe.is_some() && events.next() == Some(true));
        if stdin {
            self.flush();
        }
        if stdout {
            self.output.drain(..self.taken);
            self.searched -= std::mem::take(&mut self.taken);
            self.output.extend_from_slice(read(&mut self.stdout, &mut self.buffer));
        }
        if stderr {
            self.errors.extend_from_slice(read(&mut self.stderr, &mut self.buffer));
            self.errors.drain(..self.errors.len().saturating_sub(ERROR_BYTES));
        }
        stdin || stdout || stderr
    }

    /// The next whole line, or the unfinished one with which the output ended.
    pub fn take_line(&mut self) -> Option<String> {
        let end = self.output[self.searched..].iter().position(|&byte| byte == b'\n');
        self.searched = end.map_or(self.output.len(), |at| self.searched + at + 1);
        if self.searched == self.taken || (end.is_none() && !self.output_is_closed()) {
            return None;
        }
        let line = &self.output[std::mem::replace(&mut self.taken, self.searched)..self.searched];
        Some(String::from_utf8_lossy(line).trim_end_matches(['\n', '\r']).to_owned())
    }

    pub fn pending_bytes(&self) -> usize {
        self.output.len() - self.taken
    }

    pub fn output_is_closed(&self) -> bool {
        self.stdout.is_none()
    }

    /// Closes the pipes and forgets the output. `reason` stands in for the error output.
    pub fn abandon(&mut self, reason: &str) {
        (self.stdin, self.stdout, self.stderr) = (None, None, None);
        (self.output, self.taken, self.searched) = (Vec::new(), 0, 0);
        self.errors = reason.into();
    }

    pub fn errors(&self) -> String {
        String::from_utf8_lossy(&self.errors).trim().to_owned()
    }
}

fn read<'a>(pipe: &mut Option<File>, buffer: &'a mut [u8]) -> &'a [u8] {
    match pipe.as_mut().map(|pipe| pipe.read(buffer)) {
        Some(Ok(count @ 1..)) => return &buffer[..count],
        Some(Err(error)) if is_passing(&error) => {}
        _ => *pipe = None,
    }
    &[]
}

fn is_passing(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}
