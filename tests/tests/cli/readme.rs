//! The README's node does what the README says. Its Rust code runs as a doctest of this package.

use kairos_tests::sandbox;

const README: &str = include_str!("../../../README.md");

fn between(start: &str, end: &str) -> &'static str {
    README.split_once(start).unwrap().1.split_once(end).unwrap().0
}

#[test]
fn the_node_is_proved_and_the_edit_gives_the_counterexample_shown() {
    let (sandbox, node) = (sandbox!(), between("kairos_node! {\n", "\n}\n"));
    sandbox.verify(node, &[]).exits(0);
    sandbox.write("edited.kairos", node.replace(between("Leave out `", "`"), ""));
    let answer = sandbox.run(&["verify", "edited.kairos"]).exits(1);
    between("```text\n", "```").lines().fold(answer, |answer, line| answer.says(line));
}
