//! Tests of the front end: source in, core or errors out.

mod cases;
mod patterns;
