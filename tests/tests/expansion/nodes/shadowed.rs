//! A node amid names that could mislead its expansion. It is also built as a crate of its own.

/// Takes the names of the prelude, of the primitives and of the expansion's own variables.
#[allow(dead_code, missing_docs, non_camel_case_types, non_upper_case_globals, unused_macros)]
pub mod decoys {
    pub struct Ok;
    pub struct Err;
    pub struct Some;
    pub struct None;
    pub struct Result;
    pub struct Option;
    pub struct Default;
    pub struct bool;
    pub struct u8;
    pub struct u16;
    pub struct i64;
    pub struct usize;
    pub struct str;
    pub mod core {}
    pub mod kairos_runtime {}
    pub const inputs: () = ();
    pub const value: () = ();
    pub const left: () = ();
    pub const cell: () = ();
    pub const other: () = ();
    pub const f: () = ();
}

#[allow(unused_imports, clippy::wildcard_imports)]
use self::decoys::*;

#[allow(unused_macros)]
macro_rules! option_env {
    () => {};
}

::kairos_runtime::kairos_node! {
    type Lane = Near | Far;

    function half(n: u8): u8 = n / 2;

    /// Keeps a [`Lane`] busy; see [`decoys`].
    #[derive(Hash)]
    #[kairos(monitor)]
    node shadowed(lane: Lane, level: u8, count: int) returns (levels[Lane]: u8, log: [u8; 40], busy: bool)
    contracts
        /// A comment with [brackets], <tags>, https://example.com and a fence:
        /// ```
        /// compile_error!("this is no doctest");
        /// ```
        requires: X G ([level > 0] => count * count >= pre(count));
        ensures bounded: G (levels[Near] <= 200);
    states Idle(init), Busy;
    transitions
        Idle: to Busy when level > 0 {
            log[count] := half(level);
            levels[lane], busy := (level % count as u8).clamp(1, level), true;
        }
    end
}
