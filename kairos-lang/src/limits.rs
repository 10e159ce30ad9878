//! Bounds on what the front end accepts, so that it refuses quickly instead of exhausting the machine.

/// Brackets, blocks, prefix operators, definitions, imports or instances inside one another.
pub const NESTING: usize = 128;
/// Operations on the longest path through one expression, once definitions are expanded.
pub const HEIGHT: u32 = 1024;
/// Operations and statements of one invocation, once definitions, quantifiers and `for` are expanded.
pub const EXPANSION: usize = 500_000;
/// Ticks that a read may reach back.
pub const HISTORY: u32 = 256;
/// Elements of one array, over all its dimensions, and values of one range.
pub const ARRAY: usize = 4096;
/// Dimensions of one array.
pub const DIMENSIONS: usize = 8;
/// Scalar values that one node holds, history and instances included.
pub const CELLS: usize = 100_000;
/// A `within` or a `during` of this many ticks or more gets a timer, and a shorter one a state for each tick.
pub const LONG_DEADLINE: u32 = 32;
/// Timed deadlines of one length that an automaton keeps apart because they began on different ticks.
pub const OVERLAPPING_DEADLINES: usize = 10;
/// States of one automaton.
pub const AUTOMATON_STATES: usize = 20_000;
/// Decision-diagram operations spent on one automaton.
pub const AUTOMATON_WORK: usize = 3_000_000;
/// The same for all the automata of one invocation.
pub const AUTOMATA_WORK: usize = 10_000_000;
/// Bytes of one source file.
pub const FILE_BYTES: u64 = 8 << 20;
/// Tokens of one invocation, imports included.
pub const TOKENS: usize = 1_000_000;
/// The columns of all tokens of one macro call, added up. rustc finds each by counting from the start of its line.
pub const COLUMNS: u64 = 500_000_000;
/// Bytes of one name or number.
pub const WORD_BYTES: usize = 256;
/// Errors reported by one run.
pub const ERRORS: usize = 100;

/// A stack on which every recursion within these limits fits. Only the pages in use cost memory.
pub const STACK_BYTES: usize = 256 << 20;

/// Runs `work` on a stack of [`STACK_BYTES`].
pub fn with_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    std::thread::scope(|scope| {
        std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, work)
            .expect("the system can start one more thread")
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
