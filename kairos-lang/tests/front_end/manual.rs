//! The language reference is true: its examples compile, and its limits are the real ones.

use kairos_lang::limits::*;

const MANUAL: &str = include_str!("../../../docs/language.md");

#[test]
fn the_examples_compile_together() {
    let examples: Vec<&str> = MANUAL.split("```kairos\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(examples.len() >= 5);
    crate::accept(&examples.concat());
}

#[test]
fn the_table_of_limits_is_current() {
    let table = MANUAL.split("## Limits").nth(1).unwrap();
    let bound = |row: &str| row.rsplit('|').nth(1)?.trim().replace(',', "").parse().ok();
    let stated: Vec<usize> = table.lines().filter_map(bound).collect();
    let text = [FILE_BYTES as usize, TOKENS, COLUMNS as usize, WORD_BYTES];
    let shape = [NESTING, HEIGHT as usize, EXPANSION, HISTORY as usize, ARRAY, DIMENSIONS, CELLS];
    let deadlines = [u32::MAX as usize, OVERLAPPING_DEADLINES];
    assert_eq!(
        stated,
        [&text[..], &shape, &deadlines, &[AUTOMATON_STATES, AUTOMATON_WORK, AUTOMATA_WORK, ERRORS]].concat()
    );
}
