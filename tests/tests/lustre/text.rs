//! What the Lustre looks like, how long it gets, and what has none.

use std::fs;

use kairos_tests::{Run, repository, sandbox};

fn emit(source: &str) -> Run {
    let sandbox = sandbox!();
    sandbox.write("node.kairos", source);
    sandbox.run(&["emit", "lustre", "--node", "main", "node.kairos"])
}

fn with_body(interface: &str, sections: &str, body: &str) -> String {
    format!("node main{interface}\n{sections}\nstates Only(init);\ntransitions Only: to Only {{\n{body}\n}}\nend\n")
}

/// After a deliberate change, write `tour.lus` again with `cargo kairos emit lustre`.
#[test]
fn the_tour_is_written_as_recorded() {
    let read = |name: &str| fs::read_to_string(repository().join("tests/tests/lustre/nodes").join(name)).unwrap();
    assert_eq!(emit(&read("tour.kairos")).exits(0).stdout, read("tour.lus"));
}

#[test]
fn a_deadline_is_a_counter() {
    let formulas = ["G (a => within(N, b))", "G (a => X during(N, b))", "G (a => within(N, b)) W (a and b)"];
    let lengths = [("30", "pre_ensures_1_q + 1"), ("3_600_000", "pre_ensures_1_timer1 + 1")];
    for (formula, (ticks, counts)) in formulas.into_iter().flat_map(|formula| lengths.map(|it| (formula, it))) {
        let formula = formula.replace('N', ticks);
        let run = emit(&with_body("(a: bool) returns (b: bool)", &format!("contracts ensures: {formula};"), "b := a;"));
        let text = run.exits(0).says(counts).stdout;
        assert!(text.len() < 2000, "{text}");
    }
}

#[test]
fn a_node_without_memory_has_no_state() {
    let text =
        emit(&with_body("(a: u8) returns (b: u8)", "contracts ensures: G (b <= a);", "b := a / 2;")).exits(0).stdout;
    assert!(text.contains("b = a div 2;") && !text.contains("pre "), "{text}");
}

#[test]
fn shared_terms_are_written_once() {
    let doublings = "if y > x then y := y + y; else y := y - x; end;\n".repeat(200);
    let functions: String =
        (1..16).map(|at| format!("function f{at}(n: int): int = f{0}(n) - f{0}(n + 1);\n", at - 1)).collect();
    let node = with_body("(x: int) returns (y: int)", "", &format!("y := f15(x);\n{doublings}"));
    let text = emit(&format!("function f0(n: int): int = n;\n{functions}{node}")).exits(0).stdout;
    assert!(text.len() < 50_000, "{} bytes", text.len());
}

#[test]
fn a_loop_is_refused_at_its_source_in_an_instance_too() {
    let looping =
        with_body("(n: int) returns (i: int)", "", "i := 0;\nwhile i < n variant: n - i; do i := i + 1; end;");
    let parent = with_body("(n: int) returns (i: int)", "instances child = counter(n);", "i := child.i;");
    for source in [looping.clone(), looping.replace("main", "counter") + &parent] {
        let run = emit(&source).exits(2).says("Lustre has no loops").says("node.kairos:6:").says("`for`");
        assert_eq!(run.stdout, "");
    }
}

#[test]
fn arrays_that_would_take_millions_of_terms_are_refused() {
    let body = "for k in 0..=999 { slots[at + k] := k; }";
    emit(&with_body("(at: int) returns (slots: [int; 4000])", "", body))
        .exits(2)
        .says("too large")
        .says("node.kairos:1:");
}
