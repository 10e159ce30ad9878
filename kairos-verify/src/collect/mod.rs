//! Gathers the cores to work on, from files or from a Cargo project.

mod build;
mod cargo;
mod crates;
mod dep_info;
mod files;
mod freshness;
mod gather;
pub mod modules;
mod paths;
mod project;
mod steps;

use std::path::{Path, PathBuf};

use kairos_lang::core::{NodeId, Unit};
use kairos_lang::diagnostic::Diagnostic;
use kairos_lang::source::Span;
use kairos_lang::warning::Code;

pub use self::build::Build;
pub use self::cargo::Check;
pub use self::files::from_files;
pub use self::gather::{Gathered, from_project};
use self::paths::Directory;
pub use self::project::{Packages, Project, manifests_above};
use crate::message::{Failure, Message, Place, quoted};

/// One macro invocation or root file.
#[derive(Debug)]
pub struct Source {
    pub unit: Unit,
    /// The folder that the unit's relative paths start from.
    pub root: PathBuf,
    /// Absent for a file named on the command line.
    pub origin: Option<Origin>,
    /// The nodes that the user asked for, in source order.
    pub chosen: Vec<NodeId>,
    /// What stands before a node's name in its path: the crate and modules, or the folders and file. One invocation
    /// may be compiled in several modules. It is empty where the macro is too old to tell.
    prefixes: Vec<Vec<String>>,
    /// What each node is called in messages.
    names: Vec<String>,
}

/// The crate that holds an invocation.
#[derive(Clone, Debug)]
pub struct Origin {
    pub package_id: cargo_metadata::PackageId,
    pub package: String,
    pub target: cargo_metadata::Target,
}

impl Source {
    fn new(unit: Unit, root: PathBuf, origin: Option<Origin>, prefixes: Vec<Vec<String>>) -> Source {
        let names = unit.nodes.iter().map(|node| node.name.text.clone()).collect();
        Source { chosen: unit.node_ids().collect(), unit, root, origin, prefixes, names }
    }

    fn of_file(unit: Unit, file: &Path) -> Source {
        let prefix = paths::of_file(file, &unit);
        Source::new(unit, PathBuf::new(), None, vec![prefix])
    }

    pub fn place(&self, span: Span) -> Place {
        Place::in_unit(&self.unit, &self.root, span)
    }

    pub fn failure(&self, diagnostic: Diagnostic) -> Failure {
        Message::of_diagnostic(diagnostic, &self.unit, &self.root).into()
    }

    /// The node's name, with as much of its path as tells it from the others. `--node` takes it.
    pub fn name(&self, node: NodeId) -> &str {
        &self.names[node.index()]
    }
}

/// Keeps the nodes that `paths` name, or all if there are no paths. Finding none is an error.
/// `elsewhere` holds the nodes of dependencies that were left out.
pub fn choose(
    mut sources: Vec<Source>,
    paths: &[String],
    elsewhere: &[Source],
    said: &mut Vec<Message>,
) -> Result<Vec<Source>, Failure> {
    let directory = Directory::of(&sources);
    let names: Vec<Vec<String>> = (0..sources.len()).map(|source| directory.names(source)).collect();
    let found: Vec<_> = paths.iter().map(|path| directory.find(path)).collect();
    sources.iter_mut().zip(names).for_each(|(source, names)| source.names = names);

    let unknown = paths.iter().zip(&found).find(|(_, nodes)| nodes.is_empty()).map(|(path, _)| path);
    if chosen(&sources).next().is_none() {
        let help = if elsewhere.is_empty() {
            "a node is written `node NAME(...) returns (...) ... end`, in a `.kairos` file or inside \
             `kairos_node! { ... }`; in a project, check `--package`, `--features` and `--all-targets`"
        } else {
            "all the nodes of this build are in dependencies: add `--dependencies`"
        };
        return Err(Message::error("found no node").help(help).into());
    }
    if let Some(path) = unknown {
        let mut help = format!("choose among {}", quoted(chosen(&sources).map(|(source, node)| source.name(node))));
        if !Directory::of(elsewhere).find(path).is_empty() {
            help = format!("a dependency has one: add `--dependencies`, or {help}");
        }
        return Err(Message::error(format!("there is no node called `{path}`")).help(help).into());
    }
    if paths.is_empty() {
        said.extend(sources.iter().filter_map(|source| unchecked_function(source, &sources)));
    } else {
        for (at, source) in sources.iter_mut().enumerate() {
            source.chosen.retain(|&node| found.iter().flatten().any(|entry| entry.source == at && entry.node == node));
        }
    }
    sources.retain(|source| !source.chosen.is_empty());
    Ok(sources)
}

/// Functions are proved with the nodes beside them, so those of a unit without nodes may be left out.
fn unchecked_function(source: &Source, all: &[Source]) -> Option<Message> {
    let covered = |place: &Place| {
        let with_nodes = all.iter().filter(|other| !other.unit.nodes.is_empty());
        let mut places = with_nodes.flat_map(|other| other.unit.functions.iter().map(|f| other.place(f.name.span)));
        places.any(|other| other.fingerprint == place.fingerprint && other.span.start() == place.span.start())
    };
    let functions = source.unit.functions.iter().filter(|_| source.unit.nodes.is_empty());
    let functions = functions.filter(|function| !source.unit.is_allowed(Code::NotVerified, function.name.span, None));
    let place = functions.map(|function| source.place(function.name.span)).find(|place| !covered(place))?;
    let warning =
        Message::warning(Code::NotVerified, "this function is not verified, because no node stands beside it");
    Some(warning.at(place, "").help("move it to a node that calls it, or import it there"))
}

pub fn chosen(sources: &[Source]) -> impl Iterator<Item = (&Source, NodeId)> {
    sources.iter().flat_map(|source| source.chosen.iter().map(move |&node| (source, node)))
}

/// The one chosen node that no other chosen node contains, for a `job` that takes a single node.
pub fn only_node<'a>(sources: &'a [Source], job: &str) -> Result<(&'a Source, NodeId), Failure> {
    let is_part = |source: &Source, node| {
        source.chosen.iter().any(|&parent| source.unit[parent].instances.iter().any(|part| part.node == node))
    };
    let tops: Vec<_> = chosen(sources).filter(|&(source, node)| !is_part(source, node)).collect();
    if let [only] = tops[..] {
        return Ok(only);
    }
    let names = quoted(tops.iter().map(|&(source, node)| source.name(node)));
    let error = Message::error(format!("`{job}` takes one node, and there are {}: {names}", tops.len()));
    Err(error.help("choose one of them with `--node`").into())
}
