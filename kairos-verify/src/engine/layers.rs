//! Holds the engine to its shape: layers that use only those below them, and no ring of imports.

use std::fs;
use std::path::Path;

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;

/// From the bottom up.
const LAYERS: &[&str] = &[
    "clock",
    "parallel",
    "logic",
    "solver",
    "model",
    "nonlinear",
    "kernel",
    "engines",
    "settings",
    "portfolio",
    "diagnose",
    "node",
    "batch",
    "export",
    "fuzzing",
];

/// A source file of the engine, without its tests.
struct Module {
    /// From `engine` down, such as `["kernel", "why3"]`.
    path: Vec<String>,
    text: String,
}

fn modules(folder: &Path, path: &[String]) -> Vec<Module> {
    let mut found = Vec::new();
    for file in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = file.file_stem().unwrap().to_str().unwrap().to_owned();
        let path = if name == "mod" { path.to_vec() } else { [path, std::slice::from_ref(&name)].concat() };
        if file.is_dir() {
            found.extend(modules(&file, &path));
        } else if file.extension().unwrap() == "rs" && !path.is_empty() && !["tests", "layers"].contains(&&*name) {
            let text = fs::read_to_string(&file).unwrap();
            found.push(Module { path, text: text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned() });
        }
    }
    found
}

fn engine() -> Vec<Module> {
    modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/engine"), &[])
}

impl Module {
    fn code(&self) -> impl Iterator<Item = &str> {
        self.text.lines().filter(|line| !line.trim_start().starts_with("//"))
    }

    /// Each path into the engine that it spells, from `engine` down. `a::{b, c}` gives `a::b` and `a::c`.
    fn paths(&self) -> Vec<Vec<String>> {
        let code = self.code().collect::<String>();
        let parent = &self.path[..self.path.len() - 1];
        let mut paths = Vec::new();
        for (prefix, base) in [("crate::engine::", &[][..]), ("super::", parent), ("self::", &self.path)] {
            for rest in code.split(prefix).skip(1) {
                let stem = rest.split(|next: char| !next.is_alphanumeric() && !"_:".contains(next)).next().unwrap();
                let group = rest[stem.len()..].strip_prefix('{').map_or("", |inside| inside.split('}').next().unwrap());
                for member in group.split(',') {
                    let own = stem.split("::").chain([member.trim()]).filter(|segment| !segment.is_empty());
                    paths.push(base.iter().cloned().chain(own.map(str::to_owned)).collect());
                }
            }
        }
        paths
    }
}

/// An edge from each module to those that it names.
fn imports(modules: &[Module]) -> DiGraphMap<usize, ()> {
    let home = |path: &[String]| {
        (0..modules.len()).filter(|&at| path.starts_with(&modules[at].path)).max_by_key(|&at| modules[at].path.len())
    };
    let edges = modules.iter().enumerate().flat_map(|(at, module)| {
        module.paths().into_iter().filter_map(move |path| Some((at, home(&path).filter(|&other| other != at)?)))
    });
    edges.collect()
}

#[test]
fn each_layer_uses_only_those_below_it() {
    let modules = engine();
    let height = |at: usize| LAYERS.iter().position(|layer| *layer == modules[at].path[0]).expect("it is in a layer");
    let imports = imports(&modules);
    assert!(imports.edge_count() > modules.len(), "the imports were not found");
    for (user, used, ()) in imports.all_edges() {
        assert!(height(used) <= height(user), "{:?} uses {:?}", modules[user].path, modules[used].path);
    }
}

#[test]
fn no_files_import_each_other_in_a_ring() {
    let modules = engine();
    for ring in tarjan_scc(&imports(&modules)) {
        assert_eq!(ring.len(), 1, "{:?}", ring.iter().map(|&at| modules[at].path.join("::")).collect::<Vec<_>>());
    }
}

#[test]
fn only_the_kernel_says_proved_or_refuted() {
    let speaks = |line: &str| line.contains("Finding::Proved") || line.contains("Finding::Refuted");
    let speakers = engine().into_iter().filter(|module| module.code().any(speaks));
    assert_eq!(speakers.map(|module| module.path.join("::")).collect::<Vec<_>>(), ["kernel::verdict"]);
}
