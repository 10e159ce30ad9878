//! The paths that tell nodes of one name apart, as `--node` takes them and messages show them.

use std::cell::OnceCell;
use std::path::{Component, Path};

use kairos_lang::core::{NodeId, Unit};

use super::{Source, modules};

/// All the nodes that there are to choose from.
pub struct Directory<'a> {
    sources: &'a [Source],
    /// Each node, with its prefixes once they have been needed.
    entries: Vec<(Entry, OnceCell<Vec<Vec<String>>>)>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Entry {
    pub source: usize,
    pub node: NodeId,
}

/// How well what the user wrote before a name fits a node's prefix, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Whole,
    /// All but the crate.
    WithinCrate,
    End,
    /// Some parts, in order, such as the crate alone.
    Parts,
}

impl<'a> Directory<'a> {
    pub fn of(sources: &'a [Source]) -> Directory<'a> {
        let nodes = |(source, of): (usize, &'a Source)| of.unit.node_ids().map(move |node| Entry { source, node });
        let entries = sources.iter().enumerate().flat_map(nodes).map(|entry| (entry, OnceCell::new())).collect();
        Directory { sources, entries }
    }

    /// The nodes that `path` fits best. A bare name fits all of that name, and `#2` at the end picks the second.
    pub fn find(&self, path: &str) -> Vec<Entry> {
        if let Some((path, number)) = path.rsplit_once('#')
            && let Ok(number @ 1..) = number.parse::<usize>()
        {
            return self.find(path).get(number - 1).copied().into_iter().collect();
        }
        let mut written: Vec<&str> = path.trim_start_matches("::").split("::").collect();
        let name = written.pop().unwrap_or_default();
        let namesakes = self.entries.iter().map(|&(entry, _)| entry).filter(|&entry| self.name(entry) == name);
        if written.is_empty() {
            return namesakes.collect();
        }
        let fits: Vec<(Entry, Fit)> = namesakes.filter_map(|entry| Some((entry, self.fit(entry, &written)?))).collect();
        let best = fits.iter().map(|&(_, fit)| fit).min();
        fits.into_iter().filter(|&(_, fit)| Some(fit) == best).map(|(entry, _)| entry).collect()
    }

    /// For each node of a source, the shortest end of its path that finds it alone.
    pub fn names(&self, source: usize) -> Vec<String> {
        self.sources[source].unit.node_ids().map(|node| self.shortest_path(Entry { source, node })).collect()
    }

    fn shortest_path(&self, entry: Entry) -> String {
        let mut path = self.name(entry).to_owned();
        if self.find(&path) == [entry] {
            return path;
        }
        for part in self.prefixes(entry)[0].iter().rev() {
            path = format!("{part}::{path}");
            if self.find(&path) == [entry] {
                return path;
            }
        }
        // A library and a binary of one name, or two functions of one module, may hold nodes with the same path.
        let name = self.name(entry);
        let earlier = self.find(name).into_iter().take_while(|&other| other != entry).count();
        format!("{name}#{}", earlier + 1)
    }

    fn name(&self, entry: Entry) -> &str {
        &self.sources[entry.source].unit[entry.node].name.text
    }

    /// There is at least one.
    fn prefixes(&self, entry: Entry) -> &[Vec<String>] {
        let source = &self.sources[entry.source];
        let (_, known) = self.entries.iter().find(|(other, _)| *other == entry).expect("the entry is one of these");
        known.get_or_init(|| match &source.origin {
            Some(origin) if source.prefixes.is_empty() => {
                let modules = modules::path_to(origin.target.src_path.as_std_path(), source, entry.node);
                let modules = modules.into_iter().flatten().map(|module| module.name);
                vec![[origin.target.name.replace('-', "_")].into_iter().chain(modules).collect()]
            }
            _ => source.prefixes.clone(),
        })
    }

    fn fit(&self, entry: Entry, written: &[&str]) -> Option<Fit> {
        let origin = self.sources[entry.source].origin.as_ref();
        let fit = |prefix: &Vec<String>| {
            // A crate also goes by its package's name, and by `crate`.
            let is_crate = |word| origin.is_some_and(|origin| word == "crate" || is_same(word, &origin.package));
            let is_part = |word, at: usize| is_same(word, &prefix[at]) || (at == 0 && is_crate(word));
            let skipped = prefix.len().checked_sub(written.len())?;
            if written.iter().zip(skipped..).all(|(&word, at)| is_part(word, at)) {
                return Some(match skipped {
                    0 => Fit::Whole,
                    1 if origin.is_some() => Fit::WithinCrate,
                    _ => Fit::End,
                });
            }
            let mut rest = 0..prefix.len();
            written.iter().all(|&word| rest.any(|at| is_part(word, at))).then_some(Fit::Parts)
        };
        self.prefixes(entry).iter().filter_map(fit).min()
    }
}

fn is_same(left: &str, right: &str) -> bool {
    let plain = |word: &str| word.trim_start_matches("r#").replace('-', "_");
    plain(left) == plain(right)
}

/// The prefix for a file on the command line: its folders and its stem. A stored core adds those of its source.
pub fn of_file(file: &Path, unit: &Unit) -> Vec<String> {
    let source = unit.files.first().map(|source| Path::new(&source.path)).filter(|&source| source != file);
    let mut parts = Vec::new();
    for path in [file].into_iter().chain(source) {
        parts.extend(path.with_extension("").components().filter_map(|part| match part {
            Component::Normal(name) => Some(name.to_string_lossy().into_owned()),
            _ => None,
        }));
    }
    parts
}
