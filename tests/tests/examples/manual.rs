//! The tutorial and the page on patterns are true.

use std::fs;
use std::path::{Path, PathBuf};

use kairos_tests::{BACKENDS, Run, Sandbox, repository, sandbox};

/// The fenced blocks of a page: the words after the opening fence, and the lines.
fn blocks(page: &str) -> Vec<(Vec<&str>, Vec<&str>)> {
    let fenced = page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap());
    fenced.map(|(info, text)| (info.split_whitespace().collect(), text.lines().collect())).collect()
}

fn read(path: &str) -> String {
    fs::read_to_string(repository().join(path)).unwrap()
}

/// Whether `output` has all that is `shown`, in order, where `...` stands for anything.
fn shows(output: &str, shown: &[&str]) -> bool {
    let output: String = output.lines().flat_map(|line| [line.trim_end(), "\n"]).collect();
    let shown: String = shown.iter().flat_map(|&line| [line, if line == "..." { "" } else { "\n" }]).collect();
    shown.split("...").try_fold(output.as_str(), |rest, piece| Some(rest.split_once(piece)?.1)).is_some()
}

/// Someone who follows the tutorial.
struct Reader {
    sandbox: Sandbox,
    folder: PathBuf,
}

impl Reader {
    fn new() -> Reader {
        let sandbox = sandbox!();
        fs::create_dir(sandbox.path("bin")).unwrap();
        std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_kairos"), sandbox.path("bin/cargo-kairos")).unwrap();
        Reader { folder: sandbox.path(""), sandbox }
    }

    fn patch(&self, file: &str, diff: &[&str]) {
        let side = |skipped: char| -> String {
            diff.iter().filter(|line| !line.starts_with(skipped)).flat_map(|line| [&line[1..], "\n"]).collect()
        };
        let text = fs::read_to_string(self.folder.join(file)).unwrap();
        assert_eq!(text.matches(&side('+')).count(), 1, "{diff:#?}");
        fs::write(self.folder.join(file), text.replace(&side('+'), &side('-'))).unwrap();
    }

    /// A command must fail exactly if the page shows an error.
    fn enter(&mut self, line: &str, shown: &[&str]) {
        if let Some(folder) = line.strip_prefix("cd ") {
            return self.folder.push(folder);
        }
        // The target folders outlive the test, and other tests fill them with the same dependencies.
        let for_device = self.folder.join("memory.x").exists();
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).join(if for_device { "thumb" } else { "crates" });
        let mut shell =
            self.sandbox.program(if for_device { repository().join("scripts/thumb") } else { "env".into() });
        shell.args(["timeout", "1200", "bash", "-c", &format!("{line} 2>&1")]).current_dir(&self.folder);
        shell.env("PATH", format!("{}:{}", self.sandbox.path("bin").display(), std::env::var("PATH").unwrap()));
        let run = Run::of(shell.env("KAIROS", repository()).env("CARGO_TARGET_DIR", target));
        assert!(shows(&run.stdout, shown), "`{line}` does not print\n{}\n{run}", shown.join("\n"));
        assert_eq!(run.code != Some(0), shown.iter().any(|line| line.starts_with("error")), "`{line}`: {run}");
    }
}

#[test]
fn the_tutorial_can_be_followed_to_the_letter() {
    let mut reader = Reader::new();
    for (info, lines) in blocks(&read("docs/tutorial.md")) {
        match info[..] {
            ["console"] => lines
                .chunk_by(|_, next| !next.starts_with("$ "))
                .for_each(|command| reader.enter(command[0].strip_prefix("$ ").unwrap(), &command[1..])),
            ["diff", file] => reader.patch(file, &lines),
            [_, file] => fs::write(reader.folder.join(file), lines.join("\n") + "\n").unwrap(),
            _ => panic!("a block must name its file, or be a console: {lines:#?}"),
        }
    }
    assert!(reader.folder.join("memory.x").exists(), "the tutorial never reached the device");
}

#[test]
fn output_that_differs_from_the_page_is_noticed() {
    let output = "a\nb 0.12 s\nc\n";
    assert!(shows(output, &["a", "b ... s"]) && shows(output, &["a", "...", "c"]));
    assert!(!shows(output, &["a", "c"]) && !shows(output, &["c", "...", "a"]) && !shows(output, &["b ... ms"]));
}

#[test]
fn the_node_on_the_page_of_patterns_is_proved() {
    let source = blocks(&read("docs/patterns.md"))[0].1.join("\n");
    for backend in BACKENDS {
        sandbox!().verify(&source, backend).exits(0);
    }
}

#[test]
fn each_pattern_has_a_row_in_the_manual_and_a_passing_and_a_failing_case() {
    let (library, page) = (read("kairos-lang/src/patterns.kairos"), read("docs/patterns.md"));
    let names: Vec<&str> = library.split("\nspec def ").skip(1).map(|rest| rest.split_once('(').unwrap().0).collect();
    assert_eq!(names.len(), page.matches("\n| `").count());
    for name in names {
        assert!(page.contains(&format!("\n| `{name}(")), "{name}");
        for (suffix, verdict) in [("", "proved"), ("_broken", "refuted")] {
            let case = read(&format!("tests/cases/patterns/{name}{suffix}.kairos"));
            assert!(
                case.starts_with(&format!("// expect: {verdict}\n")) && case.contains(&format!("ensures: {name}("))
            );
        }
    }
}
