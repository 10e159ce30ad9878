//! The pictures of `emit dot`, as Graphviz reads them, and of `emit mermaid`.

use kairos_tests::{Run, sandbox};
use serde_json::Value;

use crate::{PUMP, emit};

/// Each arrow that Graphviz draws, as `from -> to: text`, with `/` between lines.
fn arrows(source: &str, of: &str) -> Vec<String> {
    let sandbox = sandbox!();
    sandbox.write("picture.dot", emit(source, &["dot", "--of", of]).exits(0).stdout);
    let run = Run::of(sandbox.program("dot").args(["-Tjson", "picture.dot"])).exits(0);
    assert_eq!(run.stderr, "");
    let drawing = run.json();
    let text = |item: &Value| {
        let lines = item["_ldraw_"].as_array().into_iter().flatten().filter_map(|step| step["text"].as_str());
        lines.collect::<Vec<_>>().join("/")
    };
    let end = |end: &Value| text(&drawing["objects"][end.as_u64().unwrap() as usize]);
    let arrow = |edge: &Value| format!("{} -> {}: {}", end(&edge["tail"]), end(&edge["head"]), text(edge));
    let mut arrows: Vec<String> = drawing["edges"].as_array().unwrap().iter().map(arrow).collect();
    arrows.sort();
    arrows
}

#[track_caller]
fn assert_among(arrows: &[String], arrow: &str) {
    assert!(arrows.iter().any(|drawn| drawn == arrow), "{arrow} is not among {arrows:#?}");
}

#[test]
fn the_control_graph_shows_the_start_the_guards_and_their_priorities() {
    let expected = [
        " -> Idle: ",
        "Idle -> Running: start && !full()",
        "Running -> Idle: 1. full()",
        "Running -> Running: 2. otherwise",
    ];
    assert_eq!(arrows(PUMP, "control"), expected);
}

#[test]
fn automata_are_labelled_in_the_users_words() {
    let arrows = arrows(PUMP, "automata");
    for arrow in ["q1 -> bad: start", "q0 -> q1: full() and motor", "q2 -> bad: motor"] {
        assert_among(&arrows, arrow);
    }
}

#[test]
fn the_middle_of_a_short_deadline_is_left_out() {
    let arrows = arrows(&PUMP.replace("within(2,", "within(30,"), "automata");
    assert_among(&arrows, "q2 ... q29/each like q1 -> q30: motor");
    assert!(arrows.len() < 20);
}

#[test]
fn a_long_deadline_shows_its_timer() {
    let source = PUMP.replace("within(2,", "within(3_600_000,");
    let automata = arrows(&source, "automata");
    assert_among(&automata, "q0 -> q1: full() and motor/timer 1 := 1");
    assert_among(&automata, "q1 -> q1: motor and timer 1 < 3600000/timer 1 += 1");
    assert_among(&automata, "q1 -> bad: motor and timer 1 == 3600000");
    assert!(arrows(&source, "product").iter().any(|arrow| arrow.ends_with("timer 1 += 1")));
}

#[test]
fn a_product_shows_idle_steps_and_the_ways_to_go_bad() {
    let arrows = arrows(PUMP, "product");
    assert_among(&arrows, " -> Idle/requires: q0/ensures: q0: ");
    assert_among(&arrows, "Idle/requires: q1/ensures: q2 -> bad: idle/requires: not start/ensures: motor");
}

#[test]
fn a_node_without_a_contract_has_its_control_graph_as_its_product() {
    let source = "node n(x: bool) returns (y: bool) states A(init), B; transitions A: to B { } end";
    assert_eq!(arrows(source, "product"), [" -> A: ", "A -> B: always", "B -> B: idle"]);
}

#[test]
fn a_product_that_is_too_large_is_refused_at_its_clause() {
    let run = emit(&PUMP.replace("within(2,", "X X X X X X X X within(30,"), &["dot", "--of", "product"]).exits(2);
    assert_eq!(run.says("too large to draw").says("node.kairos:6:").says("--of automata").stdout, "");
}

#[test]
fn mermaid_reads_no_markup_in_the_users_text() {
    let source = "node end_(_a_: int, b: int) returns (y: bool) states graph(init), style;
                  transitions graph: to style when _a_ < b * 2 || b % 2 > 0 { } end";
    let label = "#95;a#95; #60; b #42; 2 #124;#124; b #37; 2 #62; 0";
    emit(source, &["mermaid"]).exits(0).says("g0_0(\"graph\")").says(&format!("g0_0 -->|\"{label}\"| g0_1"));
}

#[test]
fn mermaid_keeps_every_loop_of_a_state() {
    let source = "node n(x: bool) returns (y: bool) states A(init); transitions A: to A when x { } to A { } end";
    let run = emit(source, &["mermaid"]).exits(0).says("g0_0 --- g0_loop0[\"1#46; x\"]:::caption --> g0_0");
    run.says("g0_0 --- g0_loop1[\"2#46; otherwise\"]:::caption --> g0_0");
}
