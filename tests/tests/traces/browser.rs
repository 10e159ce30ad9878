//! Loads a page in headless Chromium, and asks about the document that the browser made of it.

use std::os::unix::fs::MetadataExt;

use kairos_tests::{Run, Sandbox};
use serde_json::Value;

/// The value of a JavaScript expression, in which `all(selector)` gives elements of the page, and
/// `texts(selector)` their text. The page stands in a frame, since it allows no script of its own.
pub fn ask(sandbox: &Sandbox, page: &str, question: &str) -> Value {
    let page = Value::from(sandbox.read(page)).to_string().replace('<', "\\u003c");
    let harness = sandbox
        .write("harness.html", include_str!("harness.html").replace("QUESTION", question).replace("PAGE", &page));
    let is_installed = |name: &&str| sandbox.program(name).arg("--version").output().is_ok();
    let browser =
        ["chromium", "chromium-browser"].into_iter().find(is_installed).expect("this test needs `chromium` on PATH");
    let mut command = sandbox.program(browser);
    command.args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"]);
    command.args(["--disable-background-networking", "--disable-component-update", "--user-data-dir=profile"]);
    // Chromium does not start as root with its sandbox on.
    if harness.metadata().unwrap().uid() == 0 {
        command.arg("--no-sandbox");
    }
    let run = Run::of(command.arg("--dump-dom").arg(&harness));
    let answer = run.stdout.split_once("<output>").and_then(|(_, rest)| rest.split_once("</output>"));
    answer.and_then(|(json, _)| serde_json::from_str(json).ok()).unwrap_or_else(|| panic!("no answer\n{run}"))
}
