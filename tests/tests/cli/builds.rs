//! The results say which build they are about, and which of its nodes they leave out.

use kairos_tests::{Run, Sandbox, sandbox};
use serde_json::json;

use crate::crates::{add_dependency, append, bare_crate, marker, marker_of, package, user_crate, user_package};
use crate::{LATCH, broken_latch, codes, invocation, names, verify};

fn host() -> String {
    Run::of(sandbox!().program("rustc").args(["--print", "host-tuple"])).exits(0).stdout.trim().to_owned()
}

/// Its node is broken unless `debug_assertions` are on.
fn broken_in_release() -> String {
    format!("#[cfg(debug_assertions)] {}#[cfg(not(debug_assertions))] {}", marker(LATCH), marker(&broken_latch()))
}

#[test]
fn every_output_states_the_build() {
    let bare = bare_crate("[features]\ndefault = [\"heater\"]\nheater = []\nfan = []\n", &broken_in_release());
    let build = json!({ "profile": "dev", "target": host(), "features": { "bare": ["default", "heater"] } });
    assert_eq!(verify(&bare, &[]).exits(0).json()["build"], build);
    assert_eq!(bare.run(&["list", "--format", "json"]).exits(0).json()["build"], build);
    assert_eq!(bare.verify(LATCH, &["--backend", "smt"]).exits(0).json()["build"], json!(null));

    bare.write("inputs.csv", "set\ntrue\n");
    let commands: [(&[&str], i32); 5] = [
        (&["verify", "--quiet", "--backend", "smt"], 1),
        (&["report", "--backend", "smt", "--output", "page.html"], 1),
        (&["list"], 0),
        (&["emit", "hoa"], 0),
        (&["run", "--inputs", "inputs.csv"], 1),
    ];
    for (command, code) in commands {
        let run = bare.run(&[command, &["--release", "--no-default-features", "--features", "fan"]].concat());
        run.exits(code).says(&format!("profile release, target {}", host())).says("features of bare: fan");
    }
    let page = bare.read("page.html");
    assert!(["release", &host(), "bare", "fan"].iter().all(|word| page.contains(&format!("<code>{word}</code>"))));
}

#[test]
fn the_profile_is_a_key_that_a_flag_overrides() {
    let sandbox = sandbox!();
    let profile = |workspace: &str, own: &str, flags: &[&str]| {
        let tables = format!(
            "[profile.small]\ninherits = \"release\"\n\
             [workspace.metadata.kairos]\n{workspace}\n[package.metadata.kairos]\n{own}\n"
        );
        package(&sandbox, ".", "bare", &tables, &broken_in_release());
        let run = verify(&sandbox, flags);
        (run.json()["build"]["profile"].clone(), run.code.unwrap())
    };
    assert_eq!(profile("release = true", "", &[]), (json!("release"), 1));
    assert_eq!(profile("release = true", "profile = \"small\"", &[]), (json!("small"), 1));
    assert_eq!(profile("release = true", "release = false", &[]), (json!("dev"), 0));
    assert_eq!(profile("", "release = true", &["--profile", "dev"]), (json!("dev"), 0));
    assert_eq!(profile("", "profile = \"dev\"", &["--release"]), (json!("release"), 1));
    assert_eq!(profile("", "release = true\nprofile = \"small\"", &[]), (json!(null), 2));
}

/// A crate that turns on the feature which breaks the node of its dependency. Gives that one's package too.
fn firmware(library: &str) -> (Sandbox, String) {
    let user = user_crate(library);
    let (sound, broken) = (invocation(LATCH), invocation(&broken_latch()));
    let nodes = format!("#[cfg(not(feature = \"fast\"))] {sound}#[cfg(feature = \"fast\")] {broken}");
    let driver = add_dependency(&user, "driver", "[features]\nfast = []\n", &nodes);
    append(&user, "Cargo.toml", "features = [\"fast\"]\n");
    (user, driver)
}

#[test]
fn the_nodes_of_a_dependency_are_named_or_proved() {
    let (user, driver) = firmware(&invocation(&LATCH.replace("latch", "own")));
    let run = verify(&user, &[]).exits(0).says(&format!("`latch` of the dependency `{driver}`"));
    assert_eq!((names(&run), codes(&run)), (vec!["own".to_owned()], vec!["not_verified".to_owned()]));
    user.run(&["report", "--backend", "smt", "--output", "page.html"]).exits(0);
    assert!(user.read("page.html").contains("leaves out <code>latch</code>"));
    assert!(codes(&verify(&user, &["--node", "own"]).exits(0)).is_empty());
    verify(&user, &["--node", "latch"]).exits(2).says("add `--dependencies`");

    let run = verify(&user, &["--dependencies"]).exits(1);
    assert!(names(&run) == ["own", "latch"] && codes(&run).is_empty(), "{run}");
    assert_eq!(run.json()["build"]["features"], json!({ user_package(): [], driver: ["fast"] }));
    append(&user, "Cargo.toml", "[package.metadata.kairos]\ndependencies = true\n");
    verify(&user, &[]).exits(1);
    user.verify(LATCH, &["--dependencies"]).exits(2).says("but files were named");
}

#[test]
fn firmware_without_a_node_of_its_own_is_told_what_to_add() {
    let (user, _) = firmware("");
    verify(&user, &[]).exits(2).says("all the nodes of this build are in dependencies");
    verify(&user, &["--dependencies"]).exits(1);
}

#[test]
fn a_dependency_from_git_counts_too() {
    let bare = bare_crate("", &marker_of("own"));
    package(&bare, "remote", "remote", "", &marker(&broken_latch()));
    for command in [&["init"][..], &["add", "."], &["commit", "--message=A node"]] {
        Run::of(crate::crates::git().current_dir(bare.path("remote")).args(command)).exits(0);
    }
    let url = format!("file://{}", bare.path("remote").display()).replace(' ', "%20");
    append(&bare, "Cargo.toml", &format!("[dependencies]\nremote.git = {url:?}\n"));
    let verify = |flags: &[&str]| {
        let mut command = bare.command(&["verify", "--format", "json", "--backend", "smt"]);
        Run::of(command.args(flags).env("CARGO_HOME", bare.path("home")).env_remove("CARGO_NET_OFFLINE"))
    };
    assert_eq!(codes(&verify(&[]).exits(0)), ["not_verified"]);
    verify(&["--dependencies"]).exits(1);
}

#[test]
fn what_the_flags_leave_out_draws_no_warning() {
    let sandbox = sandbox!();
    sandbox.write("Cargo.toml", "[workspace]\nresolver = \"3\"\nmembers = [\"app\", \"driver\"]\n");
    package(&sandbox, "app", "app", "[dependencies]\ndriver.path = \"../driver\"\n", &marker_of("app"));
    package(&sandbox, "driver", "driver", "", &marker_of("driver"));
    assert!(codes(&verify(&sandbox, &["-p", "app"]).exits(0).says("leaves out `driver`")).is_empty());
    let run = verify(&sandbox, &["--workspace", "--exclude", "driver", "--dependencies"]).exits(0);
    assert!(names(&run) == ["app"] && codes(&run).is_empty(), "{run}");
    assert_eq!(codes(&verify(&sandbox, &["--manifest-path", "app/Cargo.toml"]).exits(0)), ["not_verified"]);
}
