//! The nodes of an example crate as `.kairos` files, which a test can edit.

use std::collections::BTreeMap;
use std::fs;

use kairos_lang::core::Unit;
use kairos_tests::{Run, Sandbox, repository, sandbox};

/// What stands inside the crate's `kairos_node! { ... }` is saved under this name.
const ROOT: &str = "lib.kairos";

#[derive(Clone)]
pub struct Example {
    /// The text of each file, by name.
    pub files: BTreeMap<String, String>,
}

/// Every example that is a library.
pub fn names() -> Vec<String> {
    let folders = fs::read_dir(repository().join("examples")).unwrap().map(|entry| entry.unwrap());
    let mut names: Vec<String> = folders.map(|folder| folder.file_name().into_string().unwrap()).collect();
    names.retain(|name| name != "firmware");
    names.sort();
    names
}

impl Example {
    pub fn load(name: &str) -> Example {
        let mut files = BTreeMap::new();
        for entry in fs::read_dir(repository().join("examples").join(name).join("src")).unwrap() {
            let entry = entry.unwrap();
            let (name, text) = (entry.file_name().into_string().unwrap(), fs::read_to_string(entry.path()).unwrap());
            if name == "lib.rs" {
                let (before, body) = text.split_once("kairos_node! {").unwrap();
                let same_lines = "\n".repeat(before.matches('\n').count());
                files.insert(ROOT.to_owned(), same_lines + body.rsplit_once('}').unwrap().0);
            } else {
                files.insert(name, text);
            }
        }
        Example { files }
    }

    pub fn edited(mut self, edit: impl Fn(&str) -> String) -> Example {
        self.files.values_mut().for_each(|text| *text = edit(text));
        self
    }

    /// Blanks each `invariants` section, and moves nothing else. In the examples, `transitions` comes next.
    pub fn without_invariants(self) -> Example {
        let stripped = self.edited(|text| {
            let mut inside = false;
            let keep = |line: &str| {
                inside = line.trim() == "invariants" || (inside && line.trim() != "transitions");
                if inside { " ".repeat(line.len()) } else { line.to_owned() }
            };
            text.lines().map(keep).collect::<Vec<_>>().join("\n")
        });
        assert!(stripped.compile().unwrap().nodes.iter().all(|node| node.invariants.is_empty()));
        stripped
    }

    fn save(&self) -> Sandbox {
        let sandbox = sandbox!();
        for (name, text) in &self.files {
            sandbox.write(name, text);
        }
        sandbox
    }

    pub fn compile(&self) -> Result<Unit, kairos_lang::Failure> {
        kairos_lang::compile_file(&self.save().path(ROOT))
    }

    pub fn verify(&self, flags: &[&str]) -> Run {
        self.save().run(&[&["verify", ROOT, "--format", "json"], flags].concat())
    }
}
