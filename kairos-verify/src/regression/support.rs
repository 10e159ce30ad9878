//! What the tests share. Formulas are total, and compute with mathematical integers.

extern crate std;

pub use self::std::vec::Vec;
pub use self::std::{format, vec};

/// The values of `ticks` ticks ago.
pub fn ago<T>(past: &[T], ticks: usize) -> &T {
    &past[past.len().saturating_sub(ticks)]
}

/// Adds a tick to the `past`, and forgets those that no formula can reach.
pub fn remember<T>(past: &mut Vec<T>, now: T) {
    if past.len() == 1024 {
        past.drain(..512);
    }
    past.push(now);
}

pub fn div(left: i128, right: i128) -> i128 {
    if right == 0 { 0 } else { left / right }
}

pub fn rem(left: i128, right: i128) -> i128 {
    if right == 0 { left } else { left % right }
}

pub fn clamp(value: i128, low: i128, high: i128) -> i128 {
    if value < low { low } else { value.min(high) }
}

pub fn within(length: usize, index: i128) -> bool {
    0 <= index && index < length as i128
}

pub fn at<T: Copy>(array: &[T], index: i128, default: T) -> T {
    if within(array.len(), index) { array[index as usize] } else { default }
}

/// The cells of a private field, read from the node's `Debug` text. `names` are the values that are no numbers.
pub fn peek(node: &dyn std::fmt::Debug, path: &[&str], names: &[&str]) -> Vec<i128> {
    let text = format!("{:#?}", node);
    let mut lines: Vec<&str> = text.lines().collect();
    for (depth, field) in path.iter().enumerate() {
        let (head, inside) = (format!("{}{}: ", "    ".repeat(depth + 1), field), "    ".repeat(depth + 2));
        let start = lines.iter().position(|line| line.starts_with(&head));
        let start = start.unwrap_or_else(|| panic!("the node no longer has `{}`, which this test reads", field));
        let rest = lines[start + 1..].iter().copied().take_while(|line| line.starts_with(&inside));
        lines = std::iter::once(&lines[start][head.len()..]).chain(rest).collect();
    }
    let words = lines.iter().map(|line| line.trim_matches(&[' ', '[', ']', ','][..])).filter(|word| !word.is_empty());
    let value = |word: &str| word.parse().ok().or_else(|| Some(names.iter().position(|name| *name == word)? as i128));
    words.map(|word| value(word).unwrap_or_else(|| panic!("this test does not know the value `{}`", word))).collect()
}

/// Fails if `test` does, or if it is still running after so many `seconds`.
pub fn ends(seconds: u64, test: fn()) {
    let (running, ended) = std::sync::mpsc::channel::<()>();
    let thread = std::thread::spawn(move || (test(), drop(running)));
    let waited = ended.recv_timeout(std::time::Duration::from_secs(seconds));
    assert!(waited != Err(std::sync::mpsc::RecvTimeoutError::Timeout), "a tick does not end");
    assert!(thread.join().is_ok(), "the replay failed");
}
