//! The list of what must not outlive this process, and the thread that works it off on a signal.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io, thread};

use rustix::io::Errno;
use rustix::process::{Pid, Signal, WaitOptions};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use signal_hook::iterator::Signals;

pub enum Duty {
    /// Kill this process group, whose leader is a child that nobody has reaped.
    Group(Pid),
    /// Ask this child to end.
    Foreground(Pid),
    /// Remove this folder.
    Folder(PathBuf),
}

impl Duty {
    fn interrupt(&self) {
        let _ = match *self {
            Duty::Group(leader) => rustix::process::kill_process_group(leader, Signal::KILL),
            Duty::Foreground(child) => rustix::process::kill_process(child, Signal::TERM),
            Duty::Folder(_) => Ok(()),
        };
    }

    /// After [`Duty::interrupt`].
    fn complete(&self) {
        match self {
            Duty::Group(leader) => {
                while let Ok(_) | Err(Errno::INTR) = rustix::process::waitpgid(*leader, WaitOptions::empty()) {}
            }
            Duty::Foreground(_) => {}
            Duty::Folder(folder) => drop(fs::remove_dir_all(folder)),
        }
    }
}

struct Duties {
    open: BTreeMap<u64, Duty>,
    issued: u64,
    watching: bool,
}

/// The signal thread takes this lock and keeps it, so that nothing starts or reports after a signal.
fn duties() -> MutexGuard<'static, Duties> {
    static DUTIES: Mutex<Duties> = Mutex::new(Duties { open: BTreeMap::new(), issued: 0, watching: false });
    DUTIES.lock().unwrap_or_else(PoisonError::into_inner)
}

fn watched_duties() -> io::Result<MutexGuard<'static, Duties>> {
    let mut duties = duties();
    if !duties.watching {
        watch_signals()?;
        duties.watching = true;
    }
    Ok(duties)
}

fn watch_signals() -> io::Result<()> {
    // Orphans become our children, so that the end of a whole group can be waited for.
    #[cfg(target_os = "linux")]
    let _ = rustix::process::set_child_subreaper(Some(rustix::process::getpid()));
    let hangup = (!ignores_hangup()).then_some(SIGHUP);
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGQUIT].into_iter().chain(hangup))?;
    thread::Builder::new().name("signals".to_owned()).spawn(move || {
        let Some(signal) = signals.forever().next() else { return };
        let duties = duties();
        duties.open.values().for_each(Duty::interrupt);
        // A folder is older than the processes that write to it.
        duties.open.values().rev().for_each(Duty::complete);
        let _ = signal_hook::low_level::emulate_default_handler(signal);
        std::process::exit(128 + signal);
    })?;
    Ok(())
}

/// As under `nohup`.
fn ignores_hangup() -> bool {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.is_some_and(|mask| mask >> (SIGHUP - 1) & 1 == 1)
}

/// Runs `work`, which is short and starts no process, without a signal ending it half way.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _held = watched_duties();
    work()
}

/// Names one entry of the list.
#[derive(Clone, Copy, Debug)]
pub struct Ticket(u64);

impl Ticket {
    /// Makes something and lists its duty, with no signal between the two.
    pub fn issue<T>(make: impl FnOnce() -> io::Result<T>, duty: impl FnOnce(&T) -> Duty) -> io::Result<(T, Ticket)> {
        let mut duties = watched_duties()?;
        let made = make()?;
        duties.issued += 1;
        let number = duties.issued;
        duties.open.insert(number, duty(&made));
        Ok((made, Ticket(number)))
    }

    pub fn interrupt(self) {
        duties().open.get(&self.0).inspect(|duty| duty.interrupt());
    }

    pub fn discharge(self) {
        let mut duties = duties();
        if let Some(duty) = duties.open.remove(&self.0) {
            duty.interrupt();
            duty.complete();
        }
    }

    pub fn cancel(self) {
        duties().open.remove(&self.0);
    }
}

/// A private temporary folder. It is removed on drop, and on a signal.
#[derive(Debug)]
pub struct Scratch {
    path: PathBuf,
    ticket: Ticket,
}

impl Scratch {
    pub fn new() -> io::Result<Scratch> {
        use std::os::unix::fs::PermissionsExt;
        let private = fs::Permissions::from_mode(0o700);
        let make = || Ok(tempfile::Builder::new().prefix("kairos-").permissions(private).tempdir()?.keep());
        let (path, ticket) = Ticket::issue(make, |path: &PathBuf| Duty::Folder(path.clone()))?;
        Ok(Scratch { path, ticket })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        self.ticket.discharge();
    }
}
