//! `--emit-tests`: each counterexample as a `#[test]` that drives the generated struct.

mod case;
mod duration;
mod formula;
mod judge;
mod subject;

use std::fs;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use kairos_lang::rust_names;
use kairos_lang::source::fingerprint;

use crate::message::{Failure, Message};
use crate::process;
use crate::render::Verified;

/// The first line, which the checksum of the others follows.
const SIGNATURE: &str = "// Written by `cargo kairos verify --emit-tests`, and overwritten while its checksum is ";

const INTRODUCTION: &str = "\
//
// Each test replays a counterexample on the generated code, and fails until the node is mended. It holds
// the contract as it was: where the mend is in the contract, delete the test.
";

/// Makes its own modules work in any crate, `no_std` ones too, under any lints.
const ATTRIBUTES: &str = "\
#[cfg(test)]
#[rustfmt::skip]
#[allow(warnings, unused, nonstandard_style, unreachable_pub, clippy::all, clippy::pedantic, clippy::nursery)]";

const SUPPORT: &str = include_str!("support.rs");

/// Refuses a file that we did not write, or that has been edited since.
pub fn check_destination(path: &Path) -> Result<(), Failure> {
    let text = match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound && !path.is_symlink() => return Ok(()),
        Ok(file) if file.is_file() => fs::read_to_string(path).unwrap_or_default(),
        _ => String::new(),
    };
    let trouble = match text.strip_prefix(SIGNATURE).and_then(|rest| rest.split_once('\n')) {
        Some((stated, body)) if stated.trim() == checksum(body) => return Ok(()),
        Some(_) => "has been edited since `--emit-tests` wrote it",
        None => "exists, and `--emit-tests` did not write it",
    };
    Err(Message::error(format!("`{}` {trouble}", path.display())).help("name another file, or remove this one").into())
}

/// Gives the number of tests. Without any, the file is left as it is.
pub fn write(path: &Path, nodes: &[Verified<'_>], said: &mut Vec<Message>) -> Result<usize, Failure> {
    let refuted: Vec<&Verified<'_>> = nodes.iter().filter(|node| node.runs().next().is_some()).collect();
    if refuted.is_empty() {
        return Ok(0);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let folder = fs::create_dir_all(folder).and_then(|()| folder.canonicalize());
    let folder = folder.map_err(|error| Failure::cannot_write(path, &error))?;
    let (mut body, mut names) = (INTRODUCTION.to_owned(), vec!["support".to_owned(), "std".to_owned()]);
    for verified in &refuted {
        let mut name = rust_names::identifier(&verified.node().name.text);
        while names.contains(&name) {
            name.push('_');
        }
        let subject = subject::module(verified, &folder, said);
        let tests = verified.runs().map(|(check, run)| case::test(verified, check, run));
        let items: Vec<String> = ["use super::support::*;".to_owned(), subject].into_iter().chain(tests).collect();
        body += &format!("\n{ATTRIBUTES}\n{}\n", block(&format!("mod {name}"), [items.join("\n\n")]));
        names.push(name);
    }
    body += &format!("\n{ATTRIBUTES}\n{}\n", block("mod support", [SUPPORT]));
    check_destination(path)?;
    process::uninterrupted(|| -> io::Result<fs::File> {
        let mut file = tempfile::Builder::new().permissions(fs::Permissions::from_mode(0o666)).tempfile_in(&folder)?;
        write!(file, "{SIGNATURE}{}\n{body}", checksum(&body))?;
        Ok(file.persist(path)?)
    })
    .map_err(|error| Failure::cannot_write(path, &error))?;
    Ok(refuted.iter().map(|node| node.runs().count()).sum())
}

/// It survives rustfmt and a change of line ends.
fn checksum(body: &str) -> String {
    fingerprint(body.split_whitespace().collect::<String>().as_bytes())
}

/// `head { ... }`, with `items` indented.
fn block(head: &str, items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut text = format!("{head} {{\n");
    for item in items {
        text.extend(item.as_ref().lines().map(|line| format!("{}\n", format!("    {line}").trim_end())));
    }
    text + "}"
}
