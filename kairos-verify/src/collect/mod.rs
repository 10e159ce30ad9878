//! Gathers the cores to work on, from files or from a Cargo project.

mod cargo;
mod dep_info;
mod files;
mod freshness;
mod project;

use std::path::PathBuf;

use kairos_lang::core::{NodeId, Unit};
use kairos_lang::diagnostic::Diagnostic;
use kairos_lang::source::Span;
use kairos_lang::warning::Code;

pub use self::cargo::Check;
pub use self::files::from_files;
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
}

/// The crate that holds an invocation.
#[derive(Clone, Debug)]
pub struct Origin {
    pub package_id: cargo_metadata::PackageId,
    pub package: String,
    pub target: cargo_metadata::Target,
}

impl Source {
    fn new(unit: Unit, root: PathBuf, origin: Option<Origin>) -> Source {
        Source { chosen: unit.node_ids().collect(), unit, root, origin }
    }

    pub fn place(&self, span: Span) -> Place {
        Place::in_unit(&self.unit, &self.root, span)
    }

    pub fn failure(&self, diagnostic: Diagnostic) -> Failure {
        Message::of_diagnostic(diagnostic, &self.unit, &self.root).into()
    }

    fn name(&self, node: NodeId) -> &str {
        &self.unit[node].name.text
    }
}

/// Keeps the nodes called `names`, or all if there are no names. Finding none is an error.
pub fn choose(mut sources: Vec<Source>, names: &[String], said: &mut Vec<Message>) -> Result<Vec<Source>, Failure> {
    let known: Vec<&str> = chosen(&sources).map(|(source, node)| source.name(node)).collect();
    if known.is_empty() {
        let help = "a node is written `node NAME(...) returns (...) ... end`, in a `.kairos` file or inside \
                    `kairos_node! { ... }`; in a project, check `--package`, `--features` and `--all-targets`";
        return Err(Message::error("found no node").help(help).into());
    }
    if let Some(unknown) = names.iter().find(|name| !known.contains(&name.as_str())) {
        let help = format!("choose among {}", quoted(known));
        return Err(Message::error(format!("there is no node called `{unknown}`")).help(help).into());
    }
    if names.is_empty() {
        said.extend(sources.iter().filter_map(|source| unchecked_function(source, &sources)));
    } else {
        for Source { unit, chosen, .. } in &mut sources {
            chosen.retain(|&node| names.contains(&unit[node].name.text));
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
    Err(error.help("choose with `--node NAME`, and among nodes of one name with `--package` or a file").into())
}
