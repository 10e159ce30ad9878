//! `cargo kairos run`, saved counterexamples, and the page of `cargo kairos report`.

mod browser;
mod report;
mod run;
mod saved;
