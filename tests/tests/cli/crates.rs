//! Crates outside the repository, for the other tests to work in.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::{Duration, SystemTime};

use kairos_tests::{Run, Sandbox, repository, sandbox};

/// A folder that is kept between runs, so that dependencies are built once.
pub fn kept(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("cli").join(name)
}

pub fn git() -> Command {
    let mut git = Command::new("git");
    git.env_clear().env("PATH", std::env::var_os("PATH").unwrap());
    git.args(["-c", "user.name=tests", "-c", "user.email=tests@example.invalid", "-c", "safe.directory=*"]);
    git
}

/// The working tree as it is now, committed to a repository of its own.
pub struct Published {
    pub url: String,
    /// Of a crate that depends on `kairos-runtime` there.
    lock_file: String,
}

pub static PUBLISHED: LazyLock<Published> = LazyLock::new(|| {
    let store = kept("kairos.git");
    fs::create_dir_all(&store).unwrap();
    let lock = File::create(kept("kairos.lock")).unwrap();
    lock.lock().unwrap();
    Run::of(git().args(["init", "--quiet", "--bare"]).arg(&store)).exits(0);
    let on_tree = |arguments: &[&str]| {
        Run::of(git().current_dir(repository()).arg("--git-dir").arg(&store).arg("--work-tree=.").args(arguments))
    };
    on_tree(&["add", "--all"]).exits(0);
    if on_tree(&["diff", "--cached", "--quiet"]).code != Some(0) {
        on_tree(&["commit", "--quiet", "--message=The working tree"]).exits(0);
    }
    let url = format!("file://{}", store.display()).replace(' ', "%20");
    let first = sandbox!();
    package(&first, ".", "user", &dependency(&url), "");
    cargo(&first, &["fetch"]).exits(0);
    Published { url, lock_file: first.read("Cargo.lock") }
});

fn dependency(url: &str) -> String {
    format!("[dependencies]\nkairos-runtime = {{ git = {url:?} }}\n")
}

pub fn cargo(sandbox: &Sandbox, arguments: &[&str]) -> Run {
    Run::of(sandbox.program(env!("CARGO")).args(arguments))
}

/// Writes a library into `folder`. `tables` end its manifest.
pub fn package(sandbox: &Sandbox, folder: &str, name: &str, tables: &str, library: &str) {
    let head = format!("[package]\nname = {name:?}\nversion = \"0.1.0\"\nedition = \"2024\"\n");
    sandbox.write(&format!("{folder}/Cargo.toml"), head + tables);
    sandbox.write(&format!("{folder}/src/lib.rs"), library);
}

/// A library called `user` that depends on `kairos-runtime` by its git URL. Its package is named after the
/// test, because Cargo mixes up packages of one name that share a target folder.
pub fn user_crate(library: &str) -> Sandbox {
    let (sandbox, name) = (sandbox!(), user_package());
    let tables = dependency(&PUBLISHED.url) + "[lib]\nname = \"user\"\n[features]\nextra = []\n";
    package(&sandbox, ".", &name, &tables, library);
    sandbox.write("Cargo.lock", &PUBLISHED.lock_file);
    let config = format!("build.target-dir = {:?}\nnet.offline = true\nprofile.dev.debug = false\n", kept("user"));
    sandbox.write(".cargo/config.toml", config);
    sandbox
}

pub fn user_package() -> String {
    std::thread::current().name().unwrap().replace("::", "-")
}

/// Gives a [`user_crate`] a dependency in the folder `name`, which it knows by that name. `tables` follow the
/// dependency's `[lib]` line. Gives the name of the package.
pub fn add_dependency(user: &Sandbox, name: &str, tables: &str, library: &str) -> String {
    let own = format!("{}-{name}", user_package());
    package(user, name, &own, &format!("{}[lib]\nname = {name:?}\n{tables}", dependency(&PUBLISHED.url)), library);
    append(user, "Cargo.toml", &format!("[dependencies.{name}]\npackage = {own:?}\npath = {name:?}\n"));
    own
}

pub fn append(sandbox: &Sandbox, name: &str, text: &str) {
    sandbox.write(name, sandbox.read(name) + text);
}

pub fn back_date(path: &Path) {
    File::open(path).unwrap().set_modified(SystemTime::now() - Duration::from_secs(3600)).unwrap();
}

pub fn write_back_dated(sandbox: &Sandbox, name: &str, text: &str) {
    back_date(&sandbox.write(name, text));
}

/// The marker that the macro would leave for `source`, without the time that it takes to build the macro.
pub fn marker(source: &str) -> String {
    let mut unit = kairos_lang::compile_source(Path::new("node.kairos"), source.as_bytes()).unwrap();
    unit.files[0].fingerprint = None;
    format!("const _: Option<&str> = option_env!({:?});\n", unit.to_marker())
}

/// The same for a node called `name`.
pub fn marker_of(name: &str) -> String {
    marker(&crate::LATCH.replace("latch", name))
}

/// A crate without dependencies.
pub fn bare_crate(tables: &str, library: &str) -> Sandbox {
    let sandbox = sandbox!();
    package(&sandbox, ".", "bare", tables, library);
    sandbox
}
