//! Formatting into a `String`.

/// `write!` for a `String`, which cannot fail.
macro_rules! append {
    ($out:expr, $($format:tt)*) => {{
        use std::fmt::Write as _;
        let _ = write!($out, $($format)*);
    }};
}

pub(crate) use append;
