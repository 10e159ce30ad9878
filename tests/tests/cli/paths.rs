//! Paths tell nodes of one name apart.

use std::path::Path;

use kairos_tests::{Sandbox, sandbox};

use crate::crates::{add_dependency, bare_crate, user_crate};
use crate::{LATCH, broken_latch, invocation, verify};

/// The paths of the nodes that `list` gives.
fn paths(sandbox: &Sandbox, flags: &[&str]) -> Vec<String> {
    let document = sandbox.run(&[&["list", "--format", "json"], flags].concat()).exits(0).json();
    let nodes = document["nodes"].as_array().unwrap().iter();
    let mut paths: Vec<String> = nodes.map(|node| node["path"].as_str().unwrap().to_owned()).collect();
    paths.sort();
    paths
}

#[test]
fn a_module_path_chooses_in_every_subcommand() {
    let user = user_crate(&format!("pub mod left;\npub mod right {{ {} }}", invocation(&broken_latch())));
    user.write("src/left.rs", invocation(LATCH));
    user.write("inputs.csv", "set\ntrue\n");
    user.run(&["list"]).exits(0).says("left::latch ").says("right::latch ");
    let both = user.run(&["report", "--backend", "smt", "--output", "page.html", "--node", "latch"]).exits(1);
    both.says("Proved left::latch:").says("Refuted right::latch:").says("`follows` of `right::latch`");
    assert!(user.read("page.html").contains("<code>right::latch</code>"));
    for (path, code) in [("left::latch", 0), ("user::left::latch", 0), ("crate::right::latch", 1)] {
        verify(&user, &["--node", path]).exits(code);
        user.run(&["run", "--inputs", "inputs.csv", "--node", path]).exits(code);
    }
    user.run(&["emit", "lustre", "--node", "left::latch"]).exits(0);
    user.run(&["emit", "lustre"]).exits(2).says("`left::latch`").says("`right::latch`");
    verify(&user, &["--node", "middle::latch"]).exits(2).says("choose among").says("`left::latch`");
}

#[test]
fn each_node_has_a_path_that_finds_it_alone() {
    let varied = invocation(&LATCH.replace("true", "$value"));
    let sound = invocation(LATCH);
    let user = user_crate(&format!(
        "macro_rules! part {{ ($name:ident, $value:tt) => {{ pub mod $name {{ {varied} }} }} }}
         part!(inner, true);
         pub mod deep {{ part!(inner, false); }}
         {sound}"
    ));
    user.write("src/main.rs", format!("fn main() {{}}\nmod inner {{ {sound} }}"));
    user.write("Cargo.toml", user.read("Cargo.toml") + "[[bin]]\nname = \"user\"\npath = \"src/main.rs\"\n");
    add_dependency(&user, "driver", "", &format!("pub mod valve {{ {sound} }}"));
    let all = paths(&user, &["--dependencies"]);
    assert_eq!(all, ["deep::inner::latch", "latch#2", "latch#4", "user::latch", "valve::latch"]);
    for path in all {
        assert_eq!(paths(&user, &["--dependencies", "--node", &path]), [path]);
    }
    assert_eq!(paths(&user, &["--dependencies", "--node", "driver::latch"]), ["valve::latch"]);
    verify(&user, &["--node", "deep::latch"]).exits(1);
}

#[test]
fn a_file_that_two_modules_import_is_one_node_with_two_paths() {
    let import = invocation("import \"latch.kairos\";");
    let user = user_crate(&format!("pub mod left {{ {import} }} pub mod right {{ {import} }}"));
    user.write("src/latch.kairos", LATCH);
    assert_eq!(paths(&user, &["--node", "left::latch"]), ["latch"]);
    assert_eq!(paths(&user, &["--node", "right::latch"]), ["latch"]);
}

#[test]
fn modules_are_found_in_the_source_where_the_macro_does_not_name_them() {
    let bare = bare_crate("", "mod left;\nmod right;\n");
    for file in ["src/left.rs", "src/right.rs"] {
        let mut unit = kairos_lang::compile_source(Path::new(file), format!("\n{LATCH}").as_bytes()).unwrap();
        (unit.files[0].fingerprint, unit.files[0].loaded) = (None, false);
        let marker = format!("const _: Option<&str> = option_env!({:?});", unit.to_marker());
        bare.write(file, format!("#[cfg(any())] {}{marker}", invocation(LATCH)));
    }
    assert_eq!(paths(&bare, &[]), ["left::latch", "right::latch"]);
}

#[test]
fn files_and_folders_tell_nodes_apart() {
    let sandbox = sandbox!();
    let files = ["old/door.kairos", "new/door.kairos", "gate.kairos"];
    for (file, node) in files.into_iter().zip([LATCH, &broken_latch(), LATCH]) {
        sandbox.write(file, node);
    }
    assert_eq!(paths(&sandbox, &files), ["gate::latch", "new::door::latch", "old::door::latch"]);
    verify(&sandbox, &[&files[..], &["--node", "old::latch", "--node", "gate::latch"]].concat()).exits(0);
    sandbox.write("all.json", sandbox.run(&[&["emit", "core"], &files[..]].concat()).exits(0).stdout);
    verify(&sandbox, &["all.json", "--node", "new::door::latch"]).exits(1);
}
