//! What the user's names are called in Rust, for the macro and for the tests that the verifier writes.

use unicode_ident::is_xid_start;

use crate::core::Node;

/// The words that some edition of Rust reserves, and that a raw identifier can spell.
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return static struct trait \
    true try type typeof unsafe unsized use virtual where while yield";

/// `name` as Rust source: raw if it is a keyword, and with a trailing `_` if it cannot be raw.
pub fn identifier(name: &str) -> String {
    match name {
        "self" | "Self" | "super" | "crate" | "_" => format!("{name}_"),
        _ if KEYWORDS.split(' ').any(|keyword| keyword == name) => format!("r#{name}"),
        _ => name.to_owned(),
    }
}

/// The name of one of the node's types as Rust source. `suffix` is `Inputs`, `Outputs`, `State`,
/// `Monitor`, or nothing for the node itself.
pub fn node_type(node: &Node, suffix: &str) -> String {
    let stem = node.options.name.as_ref().map_or_else(|| camel_case(&node.name.text), |name| name.text.clone());
    identifier(&(stem + suffix))
}

pub(crate) fn camel_case(name: &str) -> String {
    let mut camel = String::new();
    for mut letters in name.split('_').map(str::chars) {
        camel.extend(letters.next().into_iter().flat_map(char::to_uppercase).chain(letters));
    }
    if camel.starts_with(is_xid_start) { camel } else { format!("Node{camel}") }
}

/// The start of the name of an environment variable that goes on with the path of the module in which the core of
/// this `marker` was compiled. It reaches `cargo kairos` in the same way as the marker.
pub fn module_marker(marker: &str) -> String {
    format!("KAIROS_IN_{}_", crate::source::fingerprint(marker.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_becomes_an_identifier() {
        assert_eq!(["loop", "gen", "self", "_", "step"].map(identifier), ["r#loop", "r#gen", "self_", "__", "step"]);
        assert_eq!(
            ["heat_pump", "_pid__2", "éCU", "_1", "_"].map(camel_case),
            ["HeatPump", "Pid2", "ÉCU", "Node1", "Node"]
        );
    }
}
