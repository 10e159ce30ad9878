//! `emit lustre`: its text, its refusals and its meaning. The benchmark has JKind and Kind 2 judge it too.

mod meaning;
mod parser;
mod simulator;
mod text;
