//! The warnings of the front end and of the engine reach every output, once, unless they are allowed.

use kairos_tests::sandbox;

use crate::crates::{bare_crate, marker};
use crate::{codes, verify};

/// `ALLOW` stands for an attribute, or for nothing.
const PRESS: &str = "\
ALLOW node press(open: bool) returns (motor: bool)
contracts ensures: open => not motor;
states Idle(init), Lost;
transitions Idle: to Idle { motor := not open; }
end
";

fn press(allowed: &str) -> String {
    PRESS.replace("ALLOW", &format!("#[kairos(allow({allowed}))]"))
}

#[test]
fn a_file_a_saved_core_and_a_marker_warn_alike() {
    for (allowed, left) in [("first_ticks_only", "unreachable"), ("unreachable", "first_ticks_only")] {
        let sandbox = bare_crate("", &marker(&press(allowed)));
        sandbox.write("press.kairos", press(allowed));
        sandbox.write("core.json", sandbox.run(&["emit", "core", "press.kairos"]).exits(0).stdout);
        for input in [&[][..], &["press.kairos"], &["core.json"]] {
            assert_eq!(codes(&verify(&sandbox, input).exits(0)), [left], "{input:?}");
        }
        let run = sandbox.run(&["report", "press.kairos", "--backend", "smt", "--output", "page.html"]).exits(0);
        let page = sandbox.read("page.html");
        assert!(run.stdout.contains(&format!("warning[{left}]")) && !run.stdout.contains(&format!("[{allowed}]")));
        assert!(page.contains(&format!("<code>{left}</code>")) && !page.contains(&format!("<code>{allowed}</code>")));
    }
}

#[test]
fn a_cached_proof_follows_the_allows_of_today() {
    let sandbox = sandbox!();
    let all = "first_ticks_only, unreachable";
    sandbox.verify(&press(all), &["--backend", "smt", "--deny-warnings"]).exits(0);
    for (allowed, left) in [("", &["first_ticks_only", "unreachable"][..]), (all, &[])] {
        let run = sandbox.verify(&press(allowed), &["--backend", "smt"]).exits(0);
        assert!(run.json()["nodes"][0]["cached"] == true && codes(&run) == left, "{run}");
    }
}

#[test]
fn a_shared_warning_is_shown_once_and_only_with_a_node_that_it_concerns() {
    let sandbox = sandbox!();
    let node = |name: &str, value: &str| {
        format!("node {name}(x: int) returns (y: int) states S(init); transitions S: to S {{ y := {value}; }} end\n")
    };
    sandbox.write("shared.kairos", "function next(n: int): int = n + 1;\nfunction prev(n: int): int = n;");
    sandbox.write("one.kairos", format!("import \"shared.kairos\";\n{}{}", node("a", "next(x)"), node("b", "x")));
    sandbox.write("two.kairos", format!("import \"./shared.kairos\";\n{}", node("c", "next(x)")));
    let warned = |flags: &[&str]| codes(&verify(&sandbox, &[&["one.kairos", "two.kairos"], flags].concat()).exits(0));
    assert_eq!(warned(&[]), ["shadowed", "shadowed", "int_overflow"]);
    assert_eq!(warned(&["--node", "c"]), ["shadowed", "int_overflow"]);
    assert!(warned(&["--node", "b"]).is_empty());
}

#[test]
fn a_function_without_a_node_may_be_allowed_to_go_unverified() {
    let sandbox = sandbox!();
    sandbox.write("latch.kairos", crate::LATCH);
    for (allowed, left) in [("", &["not_verified"][..]), ("not_verified", &[])] {
        sandbox.write("alone.kairos", format!("#[kairos(allow({allowed}))] function same(n: int): int = n;"));
        assert_eq!(codes(&verify(&sandbox, &["latch.kairos", "alone.kairos"]).exits(0)), left);
    }
}
