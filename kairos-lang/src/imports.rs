//! Which file imports which. That decides the rank of a name: a file's own items and those that it imports, at any
//! depth, come before those of a *stranger*, a file that only happens to be loaded with it.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Imports {
    /// The tokens of a macro call can come from several Rust files. They are the first files, and count as one.
    rust_files: u32,
    files: Vec<File>,
}

#[derive(Default)]
struct File {
    direct: Vec<u32>,
    /// Itself, and what it imports at any depth. It is worked out once all files are loaded.
    all: OnceCell<FxHashSet<u32>>,
}

impl Imports {
    pub fn of_invocation(rust_files: usize) -> Imports {
        Imports { rust_files: rust_files as u32, files: Vec::new() }
    }

    pub fn add(&mut self, importer: u32, imported: u32) {
        let importer = self.merged(importer) as usize;
        self.files.resize_with(self.files.len().max(importer + 1), File::default);
        self.files[importer].direct.push(imported);
    }

    /// Whether `file` is `other`, or imports it at any depth.
    pub fn sees(&self, file: u32, other: u32) -> bool {
        let (file, other) = (self.merged(file), self.merged(other));
        let imports = |entry: &File| entry.all.get_or_init(|| self.reachable_from(file)).contains(&other);
        file == other || self.files.get(file as usize).is_some_and(imports)
    }

    fn merged(&self, file: u32) -> u32 {
        if file < self.rust_files { 0 } else { file }
    }

    fn reachable_from(&self, file: u32) -> FxHashSet<u32> {
        let mut reached = FxHashSet::default();
        let mut pending = vec![file];
        while let Some(file) = pending.pop() {
            if reached.insert(file) {
                pending.extend(self.files.get(file as usize).into_iter().flat_map(|entry| &entry.direct));
            }
        }
        reached
    }
}
