//! Runs one command to its end or its timeout, and leaves none of its processes behind.

use std::fs::{self, File};
use std::io::{Read, Seek};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use rustix::process::{self, Pid, Signal, WaitOptions};

/// How long a command has to end by itself after SIGTERM.
const GRACE: Duration = Duration::from_secs(2);
const SAMPLE_EVERY: Duration = Duration::from_millis(2);

pub struct Finished {
    pub seconds: f64,
    /// Absent if a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// Nothing, if the command had to be stopped.
pub fn run(command: &mut Command, timeout: Duration) -> Result<Option<Finished>> {
    // Kind 2's engines leave their process group, so orphans must come to us to be found at all.
    #[cfg(target_os = "linux")]
    process::set_child_subreaper(Some(process::getpid()))?;
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::null()).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    let start = Instant::now();
    let mut child = command.spawn().with_context(|| format!("cannot run {}", command.get_program().display()))?;
    let pid = Pid::from_child(&child);
    let (sender, ended) = mpsc::channel();
    let waiter = thread::spawn(move || sender.send((child.wait(), start.elapsed())).ok());
    let end = ended.recv_timeout(timeout).ok();
    if end.is_none() && process::kill_process(pid, Signal::TERM).is_ok() && ended.recv_timeout(GRACE).is_err() {
        process::kill_process(pid, Signal::KILL).ok();
    }
    waiter.join().expect("waiting does not panic");
    end_orphans();
    let Some((status, elapsed)) = end else { return Ok(None) };
    let (stdout, stderr) = (text(stdout)?, text(stderr)?);
    Ok(Some(Finished { seconds: elapsed.as_secs_f64(), code: status?.code(), stdout, stderr }))
}

/// The result of `work`, and the most megabytes that the processes it started held together.
/// That is the sum of their own peaks, sampled; it is absent where there is no `/proc`.
pub fn with_peak_memory<T: Send>(work: impl FnOnce() -> T + Send) -> (T, Option<f64>) {
    thread::scope(|scope| {
        let (worker, mut peak) = (scope.spawn(work), 0);
        while !worker.is_finished() {
            peak = peak.max(kilobytes_below(process::getpid()));
            thread::sleep(SAMPLE_EVERY);
        }
        (worker.join().expect("the work does not panic"), (peak > 0).then(|| peak as f64 * 1024.0 / 1e6))
    })
}

fn text(mut file: File) -> Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

fn end_orphans() {
    while let Some(&orphan) = children(process::getpid()).first() {
        if process::kill_process(orphan, Signal::KILL).is_err()
            || process::waitpid(Some(orphan), WaitOptions::empty()).is_err()
        {
            return;
        }
    }
}

fn children(parent: Pid) -> Vec<Pid> {
    let tasks = fs::read_dir(format!("/proc/{}/task", parent.as_raw_nonzero())).into_iter().flatten().flatten();
    let lists: String = tasks.filter_map(|task| fs::read_to_string(task.path().join("children")).ok()).collect();
    lists.split_whitespace().filter_map(|pid| Pid::from_raw(pid.parse().ok()?)).collect()
}

fn kilobytes_below(parent: Pid) -> u64 {
    let own = |pid: Pid| crate::machine::kilobytes(&format!("/proc/{}/status", pid.as_raw_nonzero()), "VmHWM");
    children(parent).into_iter().map(|child| own(child).unwrap_or(0) + kilobytes_below(child)).sum()
}
