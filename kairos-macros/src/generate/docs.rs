//! Doc comments for the generated items.

use kairos_lang::core::{Clause, Name, Node};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

pub fn lines(lines: impl IntoIterator<Item = String>) -> TokenStream {
    lines.into_iter().map(|line| quote!(#[doc = #line])).collect()
}

/// The user's doc comment on `name`, or else `fallback`.
pub fn or(name: &Name, fallback: &str) -> TokenStream {
    let blank = name.docs.iter().all(|line| line.trim().is_empty());
    if blank { lines([format!(" {fallback}")]) } else { lines(name.docs.clone()) }
}

pub fn link(ty: &Ident) -> String {
    let name = ty.to_string();
    // Rustdoc cannot follow a link to a keyword.
    name.strip_prefix("r#").map_or_else(|| format!("[`{name}`](struct@{name})"), |keyword| format!("`{keyword}`"))
}

/// The user's doc comment, the states and the contract.
pub fn node(node: &Node) -> TokenStream {
    let mut docs = or(&node.name, &format!("The node `{}`.", node.name.text));
    let states = node
        .states
        .iter()
        .enumerate()
        .map(|(at, state)| format!("`{}`{}", state.name.text, if at == node.initial { " (initial)" } else { "" }));
    docs.extend(section("States", [states.collect::<Vec<_>>().join(", ")]));
    let contract = [clauses("requires", &node.requires), clauses("ensures", &node.ensures)].concat();
    if !contract.is_empty() {
        docs.extend(section("Contract", verbatim(contract)));
    }
    docs
}

/// What the monitor of `node` watches.
pub fn assumptions(node: &Node) -> TokenStream {
    let requires = clauses("requires", &node.requires);
    section("Assumptions", if requires.is_empty() { vec!["None.".to_owned()] } else { verbatim(requires) })
}

fn section(title: &str, body: impl IntoIterator<Item = String>) -> TokenStream {
    lines([String::new(), format!("# {title}")].into_iter().chain(body).map(|line| format!(" {line}")))
}

fn clauses(keyword: &str, clauses: &[Clause]) -> Vec<String> {
    let mut source = Vec::new();
    for clause in clauses {
        source.extend(clause.docs.iter().flat_map(|doc| doc.split(['\n', '\r'])).map(|line| format!("//{line}")));
        let name = clause.name.as_ref().map_or_else(String::new, |name| format!(" {name}"));
        source.push(format!("{keyword}{name}: {};", clause.text));
    }
    source
}

/// A block that rustdoc neither runs nor links. Each line starts with `//` or a keyword, so none can close it.
fn verbatim(source: Vec<String>) -> Vec<String> {
    [vec!["```text".to_owned()], source, vec!["```".to_owned()]].concat()
}
