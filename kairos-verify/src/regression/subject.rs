//! How a file of tests gets at a node's generated types: as the items of a module called `subject`.

use kairos_lang::warning::Code;
use std::path::{Component, Path, PathBuf};

use super::block;
use crate::collect::{Origin, modules};
use crate::message::{Message, Severity};
use crate::render::Verified;

/// `folder` is where the tests are written, as a canonical path.
pub fn module(verified: &Verified<'_>, folder: &Path, said: &mut Vec<Message>) -> String {
    let origin = verified.source.origin.as_ref();
    let items =
        origin.and_then(|origin| from_crate(verified, origin, folder, said)).or_else(|| imported(verified, folder));
    let items = items.unwrap_or_else(|| {
        let place = verified.source.place(verified.node().name.span);
        let text = format!("the tests cannot name `{}` from `{}`", verified.name(), folder.display());
        let help = "make its module public, or write the tests into the crate's `src` folder";
        said.push(Message::warning(Code::NoTest, text).at(place, "").help(help));
        "pub use crate::*;".to_owned()
    });
    block("mod subject", [items])
}

fn from_crate(verified: &Verified<'_>, origin: &Origin, folder: &Path, said: &mut Vec<Message>) -> Option<String> {
    let (target, root) = (&origin.target, origin.target.src_path.as_std_path());
    let is_library = target.is_lib() || target.is_rlib() || target.is_dylib();
    let is_whole_folder = !(target.is_test() || target.is_example() || target.is_bench());
    let sources = root.parent()?.canonicalize().ok()?;
    let inside = is_whole_folder && folder.starts_with(&sources) && !folder.ends_with("tests");
    let start = if inside {
        "crate".to_owned()
    } else {
        format!("::{}", is_library.then_some(&target.name)?.replace('-', "_"))
    };
    let path = modules::path_to(root, verified.source, verified.outcome.node)?;
    let open = |at: usize| if inside { at == 0 || path[at].shared } else { path[at].public };
    let depth = (0..path.len()).take_while(|&at| open(at)).count();
    let glob = |depth: usize| {
        let segments: String = path[..depth].iter().map(|module| format!("::{}", module.name)).collect();
        format!("pub use {start}{segments}::*;")
    };
    // A closed module may still be re-exported by one above it.
    let depth = if depth == path.len() { depth } else { (0..=depth).rfind(|&at| path[at].re_exported)? };
    if inside {
        let hint = Message::new(
            Severity::Note,
            "to run the tests, declare their file in the crate with `#[cfg(test)] mod NAME;`",
        );
        said.extend((!said.contains(&hint)).then_some(hint));
    }
    Some(glob(depth))
}

/// Expands the `.kairos` file that the node came from once more.
fn imported(verified: &Verified<'_>, folder: &Path) -> Option<String> {
    let files = &verified.unit().files;
    let own = files.get(verified.node().name.span.file as usize).filter(|file| file.loaded)?;
    let file = files.first().filter(|root| root.loaded).unwrap_or(own);
    let path = relative(&verified.source.root.join(&file.path).canonicalize().ok()?, folder);
    Some(format!("::kairos_runtime::kairos_node! {{ import {:?}; }}", path.to_str()?))
}

fn relative(path: &Path, folder: &Path) -> PathBuf {
    let shared = path.components().zip(folder.components()).take_while(|(left, right)| left == right).count();
    folder.components().skip(shared).map(|_| Component::ParentDir).chain(path.components().skip(shared)).collect()
}
