//! Cargo's flags choose the same packages and targets as they do for Cargo.

use kairos_tests::{Run, Sandbox, sandbox};

use crate::crates::{marker_of, package};
use crate::names;

/// `app` depends on `driver`, a member, and on `outside`, which is none.
fn workspace() -> Sandbox {
    let sandbox = sandbox!();
    let members = "members = [\"app\", \"driver\"]\ndefault-members = [\"app\"]\nexclude = [\"outside\"]";
    sandbox.write("Cargo.toml", format!("[workspace]\nresolver = \"3\"\n{members}\n"));
    let uses = "[dependencies]\ndriver.path = \"../driver\"\noutside.path = \"../outside\"\n";
    let conditional =
        format!("#[cfg(test)] {}#[cfg(not(debug_assertions))] {}", marker_of("tested"), marker_of("released"));
    package(&sandbox, "app", "app", uses, &(marker_of("app") + &conditional));
    sandbox.write("app/examples/demo.rs", marker_of("demo") + "fn main() {}");
    package(
        &sandbox,
        "driver",
        "driver",
        "[lib]\ncrate-type = [\"rlib\", \"cdylib\", \"staticlib\"]\n",
        &marker_of("driver"),
    );
    sandbox.write("driver/build.rs", marker_of("host") + "fn main() {}");
    package(&sandbox, "outside", "outside", "", &marker_of("outside"));
    sandbox
}

#[test]
fn flags_choose_the_nodes() {
    let sandbox = workspace();
    let choices: [(&[&str], &[&str]); 11] = [
        (&[], &["app"]),
        (&["--workspace"], &["app", "driver"]),
        (&["--workspace", "--exclude", "a*"], &["driver"]),
        (&["--workspace", "--node", "driver"], &["driver"]),
        (&["-p", "driver@0.1"], &["driver"]),
        (&["-p", "outside", "-p", "app"], &["app", "outside"]),
        (&["--manifest-path", "driver/Cargo.toml"], &["driver"]),
        (&["--all-targets"], &["app", "demo", "tested"]),
        (&["--example", "demo", "--offline", "--locked"], &["app", "demo"]),
        (&["--release"], &["app", "released"]),
        (&["--target-dir", "else where", "--target", "host-tuple"], &["app"]),
    ];
    for (flags, expected) in choices {
        let mut found = names(&sandbox.run(&[&["list", "--format", "json"], flags].concat()).exits(0));
        found.sort();
        assert_eq!(found, expected, "{flags:?}");
    }
    assert!(sandbox.path("else where").is_dir());
    let in_member = Run::of(sandbox.command(&["list", "--format", "json"]).current_dir(sandbox.path("driver/src")));
    assert_eq!(names(&in_member), ["driver"]);
}

#[test]
fn a_wrong_choice_is_an_error() {
    let sandbox = workspace();
    sandbox.run(&["verify", "--format", "json", "-p", "nobody"]).exits(2).says("nobody");
    sandbox.run(&["verify", "--format", "json", "--features", "nothing"]).exits(2).says("nothing");
    sandbox.run(&["verify", "--node", "driver"]).exits(2).says("no node called `driver`").says("`app`");
    sandbox.run(&["verify", "--workspace", "node.kairos"]).exits(2).says("but files were named");
    sandbox.run(&["emit", "lustre", "--workspace"]).exits(2).says("--node");
    sandbox!().run(&["verify"]).exits(2).says("Cargo.toml").says("name `.kairos` files");
}
