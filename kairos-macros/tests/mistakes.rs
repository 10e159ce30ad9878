//! Each file in `mistakes/` makes one mistake, and the file beside it holds what the compiler must say.
//! After a change of wording, run this with `TRYBUILD=overwrite` and read the difference.

#[test]
fn every_mistake_is_reported_where_it_is_made() {
    trybuild::TestCases::new().compile_fail("tests/mistakes/*.rs");
}
