//! `cargo kairos run`, saved counterexamples, and the page of `cargo kairos report`.

mod browser;
mod folded;
mod report;
mod run;
mod saved;
