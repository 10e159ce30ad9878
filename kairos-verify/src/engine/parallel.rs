//! Threads with room for deep terms, whose results come back in order.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{Builder, Scope, ScopedJoinHandle};

use kairos_lang::limits::STACK_BYTES;

fn spawn<'s, T: Send + 's>(scope: &'s Scope<'s, '_>, work: impl FnOnce() -> T + Send + 's) -> ScopedJoinHandle<'s, T> {
    Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).expect("the system can start one more thread")
}

fn join<T>(handle: ScopedJoinHandle<T>) -> T {
    handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Runs both at once.
pub fn both<A: Send, B>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B) -> (A, B) {
    std::thread::scope(|scope| {
        let first = spawn(scope, first);
        let second = second();
        (join(first), second)
    })
}

/// Works on up to `jobs` items at a time. After an error, no further item is begun.
pub fn try_map<I: Sync, T: Send, E: Send>(
    items: &[I],
    jobs: usize,
    work: impl Fn(&I) -> Result<T, E> + Sync,
) -> Result<Vec<T>, E> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let mut done = Vec::new();
        loop {
            let at = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(at) else { return done };
            done.push((at, work(item).inspect_err(|_| next.store(items.len(), Ordering::Relaxed))));
        }
    };
    let mut done = std::thread::scope(|scope| {
        let others: Vec<_> = (1..jobs.min(items.len())).map(|_| spawn(scope, worker)).collect();
        worker().into_iter().chain(others.into_iter().flat_map(join)).collect::<Vec<_>>()
    });
    done.sort_by_key(|result| result.0);
    done.into_iter().map(|result| result.1).collect()
}
