//! A verdict follows the content of the sources, whatever the target folder holds and whoever filled it.

use std::path::Path;

use kairos_tests::{Run, Sandbox};

use crate::crates::{add_dependency, append, back_date, bare_crate, cargo, marker, user_crate, write_back_dated};
use crate::{LATCH, broken_latch, codes, invocation, names, verify};

/// Two checkouts of one project, with one target folder. `lay_out` is given the node to write, which is broken in the
/// second. That one is the older, so Cargo takes whatever was built from the first for fresh.
fn checkouts(lay_out: impl Fn(&str) -> Sandbox) -> (Sandbox, Sandbox) {
    let second = lay_out(&broken_latch());
    back_date_all(&second.path(""));
    (lay_out(LATCH), second)
}

fn back_date_all(path: &Path) {
    path.read_dir().into_iter().flatten().for_each(|entry| back_date_all(&entry.unwrap().path()));
    back_date(path);
}

/// Each checkout gets its own verdict, after a plain `cargo check` of the other as after a verification.
fn assert_told_apart(lay_out: impl Fn(&str) -> Sandbox) {
    let (first, second) = checkouts(lay_out);
    cargo(&first, &["check"]).exits(0);
    assert_eq!(codes(&verify(&second, &[]).exits(1)), ["stale"]);
    verify(&first, &[]).exits(0);
    verify(&second, &[]).exits(1);
    assert_is_not_checked_again(&second);
}

fn assert_is_not_checked_again(sandbox: &Sandbox) {
    let run = sandbox.run(&["list"]).exits(0);
    assert!(run.stderr.matches("Finished").count() == 1 && !run.stderr.contains("Checking"), "{run}");
}

/// A crate that is the same with either node, but for a module that only the broken one has.
fn with_a_module(node: &str) -> Sandbox {
    let user = user_crate("mod sound;\n");
    user.write("src/sound.rs", invocation(&LATCH.replace("latch", "sound")));
    if node != LATCH {
        append(&user, "src/lib.rs", "mod added;\n");
        user.write("src/added.rs", invocation(node));
    }
    user
}

#[test]
fn a_module_that_another_checkout_adds_is_seen() {
    assert_told_apart(with_a_module);
}

#[test]
fn every_subcommand_sees_its_own_checkout() {
    let (first, second) = checkouts(with_a_module);
    second.write("inputs.csv", "set\ntrue\n");
    let commands: [(&[&str], i32); 4] = [
        (&["list"], 0),
        (&["emit", "core"], 0),
        (&["run", "--node", "latch", "--inputs", "inputs.csv"], 1),
        (&["report", "--backend", "smt", "--output", "page.html"], 1),
    ];
    for (command, code) in commands {
        assert_eq!(names(&first.run(&["list", "--format", "json"])), ["sound"]);
        second.run(command).exits(code).says("src/added.rs");
    }
}

#[test]
fn checkouts_that_are_verified_at_once_keep_their_own_verdicts() {
    let (first, second) = checkouts(with_a_module);
    std::thread::scope(|scope| {
        for (checkout, code) in [(&first, 0), (&second, 1)] {
            scope.spawn(move || (0..2).for_each(|_| _ = verify(checkout, &[]).exits(code)));
        }
    });
}

#[test]
fn an_imported_file_of_another_checkout_is_seen() {
    assert_told_apart(|node| {
        let user = user_crate(&invocation("import \"latch.kairos\";"));
        user.write("src/latch.kairos", node);
        user
    });
}

#[test]
fn a_macro_of_a_dependency_is_seen() {
    assert_told_apart(|node| {
        let user = user_crate("parts::nodes!();");
        let library = format!("#[macro_export] macro_rules! nodes {{ () => {{ {} }} }}", invocation(node));
        add_dependency(&user, "parts", "", &library);
        user
    });
}

#[test]
fn a_procedural_macro_is_seen() {
    assert_told_apart(|node| {
        let user = user_crate("parts::nodes!();");
        let library = format!(
            "use proc_macro::TokenStream;
             #[proc_macro] pub fn nodes(_: TokenStream) -> TokenStream {{ {:?}.parse().unwrap() }}",
            invocation(node)
        );
        add_dependency(&user, "parts", "proc-macro = true\n", &library);
        user
    });
}

const INCLUDE: &str = "include!(concat!(env!(\"OUT_DIR\"), \"/nodes.rs\"));";

/// A build script that writes the value of `text` to the file of [`INCLUDE`], and prints `instruction`.
fn script(text: &str, instruction: &str) -> String {
    format!(
        "fn main() {{
             std::fs::write(std::env::var(\"OUT_DIR\").unwrap() + \"/nodes.rs\", {text}).unwrap();
             println!({instruction:?});
         }}"
    )
}

#[test]
fn a_build_script_is_seen() {
    assert_told_apart(|node| {
        let user = user_crate(INCLUDE);
        user.write("build.rs", script(&format!("{:?}", invocation(node)), "cargo::rerun-if-changed=build.rs"));
        user
    });
}

#[test]
fn what_a_build_script_watches_is_seen() {
    for instruction in ["cargo::rerun-if-changed=plant/nodes.txt", "cargo:rerun-if-changed=plant", ""] {
        let bare = bare_crate("", INCLUDE);
        bare.write("build.rs", script("std::fs::read(\"plant/nodes.txt\").unwrap()", instruction));
        bare.write("plant/nodes.txt", marker(LATCH));
        back_date_all(&bare.path(""));
        verify(&bare, &[]).exits(0);
        assert_is_not_checked_again(&bare);
        write_back_dated(&bare, "plant/nodes.txt", &marker(&broken_latch()));
        verify(&bare, &[]).exits(1);
    }
}

#[test]
fn a_restored_target_folder_is_not_believed() {
    for filled_by_us in [true, false] {
        let earlier = bare_crate("", &format!("mod added;\n{}", marker(LATCH)));
        earlier.write("src/added.rs", "");
        let later = bare_crate("", &earlier.read("src/lib.rs"));
        later.write("src/added.rs", marker(&broken_latch()));
        back_date_all(&later.path(""));
        if filled_by_us { verify(&earlier, &[]) } else { cargo(&earlier, &["check"]) }.exits(0);
        Run::of(later.program("cp").arg("-Rp").arg(earlier.path("target")).arg(".")).exits(0);
        assert_eq!(codes(&verify(&later, &[]).exits(1)), ["stale"]);
    }
}

#[test]
fn a_stale_dependency_does_not_fail_the_check() {
    let user = user_crate(&invocation(LATCH));
    add_dependency(&user, "parts", "", "");
    cargo(&user, &["check"]).exits(0);
    write_back_dated(&user, "parts/src/lib.rs", "pub struct New;");
    append(&user, "src/lib.rs", "pub use parts::New;");
    verify(&user, &[]).exits(0);
}

#[test]
fn a_sound_build_of_cargo_alone_draws_no_warning() {
    let user = user_crate(&invocation(LATCH));
    cargo(&user, &["check"]).exits(0);
    verify(&user, &["--deny-warnings"]).exits(0);
    assert_is_not_checked_again(&user);
}
