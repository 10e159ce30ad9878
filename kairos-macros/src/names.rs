//! Gives everything that the macro declares a Rust name, and reports public names that collide.

use std::collections::HashMap;

use kairos_lang::core::{Name, Node, RustPath, Unit, VarId};
use kairos_lang::diagnostic::Diagnostic;
use kairos_lang::rust_names::{identifier, node_type};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

use crate::source_map::SourceMap;

pub struct Names<'a> {
    unit: &'a Unit,
    map: &'a SourceMap,
    /// In the order of the unit's enums.
    pub enums: Vec<EnumNames>,
    /// In the order of the unit's aliases.
    pub aliases: Vec<Ident>,
    /// In the order of the unit's nodes.
    pub nodes: Vec<NodeNames>,
    /// The field that holds each input, output and local.
    fields: HashMap<VarId, Ident>,
    collisions: Vec<Diagnostic>,
}

pub struct EnumNames {
    pub ty: Ident,
    pub variants: Vec<Ident>,
}

pub struct NodeNames {
    pub ty: Ident,
    pub inputs: Ident,
    pub outputs: Ident,
    pub states: EnumNames,
    pub monitor: Option<Ident>,
    /// The field that holds the control state.
    pub state: Ident,
    /// The field that holds each instance.
    pub instances: Vec<Ident>,
}

/// The names taken in one Rust namespace, each with a description of its owner.
type Scope = HashMap<String, String>;

impl<'a> Names<'a> {
    pub fn new(unit: &'a Unit, map: &'a SourceMap) -> (Names<'a>, Vec<Diagnostic>) {
        let mut names = Names {
            unit,
            map,
            enums: Vec::new(),
            aliases: Vec::new(),
            nodes: Vec::new(),
            fields: HashMap::new(),
            collisions: Vec::new(),
        };
        let mut types = Scope::from([("__runtime".to_owned(), "the generated code".to_owned())]);
        for declared in &unit.enums {
            let ty = names.public(&mut types, "type", &declared.name);
            let variants = names.variants("variant", &declared.variants);
            names.enums.push(EnumNames { ty, variants });
        }
        for alias in &unit.aliases {
            let ty = names.public(&mut types, "type", &alias.name);
            names.aliases.push(ty);
        }
        for node in &unit.nodes {
            let node = names.node(&mut types, node);
            names.nodes.push(node);
        }
        let collisions = std::mem::take(&mut names.collisions);
        (names, collisions)
    }

    pub fn field(&self, var: VarId) -> &Ident {
        &self.fields[&var]
    }

    /// Every type that the invocation exports.
    pub fn types(&self) -> Vec<&Ident> {
        let of_nodes = self
            .nodes
            .iter()
            .flat_map(|node| [&node.ty, &node.inputs, &node.outputs, &node.states.ty].into_iter().chain(&node.monitor));
        of_nodes.chain(self.enums.iter().map(|names| &names.ty)).chain(&self.aliases).collect()
    }

    /// A path that the user wrote, as seen from two modules further in, where the user's names are imported.
    pub fn path(&self, path: &RustPath) -> TokenStream {
        let span_of = |segment: &Name| self.map.tokens(self.unit, segment.span).0;
        let (prefix, skipped) = match path.segments[0].text.as_str() {
            _ if path.absolute => (quote_spanned!(span_of(&path.segments[0])=> ::), 0),
            "self" => (quote!(super::super::), 1),
            "super" => (quote!(super::super::), 0),
            _ => (quote!(), 0),
        };
        let segments = path.segments[skipped..].iter().map(|segment| {
            let span = span_of(segment);
            match segment.text.as_str() {
                root @ ("crate" | "super") => Ident::new(root, span),
                other => ident(&identifier(other), span),
            }
        });
        quote_spanned!(span_of(&path.segments[0])=> #prefix #(#segments)::*)
    }

    fn node(&mut self, types: &mut Scope, node: &Node) -> NodeNames {
        let unit = self.unit;
        let name = node.options.name.as_ref().unwrap_or(&node.name);
        let mut earlier = None;
        let mut claim = |suffix: &str| {
            let owner = format!("the node `{}`", node.name.text);
            let (ty, rival) = take(types, &node_type(node, suffix), self.span(name), owner);
            earlier = earlier.take().or(rival.map(|rival| (rival, node_type(node, suffix))));
            ty
        };
        let [ty, inputs, outputs, states] = ["", "Inputs", "Outputs", "State"].map(&mut claim);
        let monitor = node.options.monitor.then(|| claim("Monitor"));
        if let Some((rival, taken)) = earlier {
            self.collisions.push(Diagnostic::new(
                name.span,
                format!("the node `{}` and {rival} both need the Rust name `{taken}`", node.name.text),
                "rename one, or choose other names for this node's types with `#[kairos(name = \"...\")]`",
            ));
        }

        let (mut sampled, mut stored) = (Scope::new(), Scope::new());
        for (scope, kind, vars) in [(&mut sampled, "input", &node.inputs), (&mut stored, "output", &node.outputs)] {
            for &var in vars {
                let field = self.public(scope, kind, &unit[var].name);
                self.fields.insert(var, field);
            }
        }
        let mut private = |name: &str| take(&mut stored, &identifier(name), Span::call_site(), String::new()).0;
        self.fields.extend(node.locals.iter().map(|&var| (var, private(&unit[var].name.text))));
        let instances = node.instances.iter().map(|instance| private(&instance.name.text)).collect();
        let variants = self.variants("state", node.states.iter().map(|state| &state.name));
        let states = EnumNames { ty: states, variants };
        NodeNames { ty, inputs, outputs, states, monitor, state: private("state"), instances }
    }

    fn variants<'n>(&mut self, kind: &str, names: impl IntoIterator<Item = &'n Name>) -> Vec<Ident> {
        let mut scope = Scope::new();
        names.into_iter().map(|name| self.public(&mut scope, kind, name)).collect()
    }

    fn public(&mut self, scope: &mut Scope, kind: &str, name: &Name) -> Ident {
        let (owner, wanted) = (format!("the {kind} `{}`", name.text), identifier(&name.text));
        let (ident, rival) = take(scope, &wanted, self.span(name), owner.clone());
        if let Some(rival) = rival {
            let message = format!("{owner} and {rival} both need the Rust name `{wanted}`");
            self.collisions.push(Diagnostic::new(name.span, message, "rename one"));
        }
        ident
    }

    /// Editors jump to the user's token, while lints take the name for the macro's and let its case be.
    fn span(&self, name: &Name) -> Span {
        Span::call_site().located_at(self.map.tokens(self.unit, name.span).0)
    }
}

/// Takes `wanted` in `scope`. If it has an owner already, gives a free name instead, and that owner.
fn take(scope: &mut Scope, wanted: &str, span: Span, owner: String) -> (Ident, Option<String>) {
    // The compiler normalizes Unicode, so two spellings can be one identifier.
    let mut name = ident(wanted, span).to_string();
    let rival = scope.get(&name).cloned();
    while scope.contains_key(&name) {
        name = format!("{}_", name.trim_start_matches("r#"));
    }
    let taken = ident(&name, span);
    scope.insert(name, owner);
    (taken, rival)
}

fn ident(source: &str, span: Span) -> Ident {
    source.strip_prefix("r#").map_or_else(|| Ident::new(source, span), |word| Ident::new_raw(word, span))
}
