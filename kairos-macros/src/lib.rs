//! The `kairos_node!` macro. Depend on `kairos-runtime`, which re-exports and documents it.

mod errors;
mod generate;
mod names;
mod source_map;
mod tokens;

use kairos_lang::core::Unit;
use proc_macro2::TokenStream;
use quote::quote;

use crate::names::Names;

/// Turns nodes, with their contracts, into structs that are stepped once a tick.
///
/// `node heat_pump(...) returns (...) ... end` gives these public items:
///
/// | item | what it is |
/// |---|---|
/// | `HeatPump` | The node, with `new`, `step`, `try_step` and `state`. |
/// | `HeatPumpInputs`, `HeatPumpOutputs` | One public field for each input or output. |
/// | `HeatPumpState` | One variant for each control state. |
/// | `HeatPumpMonitor` | With `#[kairos(monitor)]`: tells when the inputs break a `requires`. |
///
/// Each `type` becomes an enum or an alias, and `import "file.kairos";` brings the items of a file beside this one.
///
/// Before a node, `#[derive(...)]` reaches its inputs, outputs and enums, `#[kairos(name = "Pump")]` renames
/// its types, and `#[kairos(crate = path)]` says where `kairos-runtime` is. Before a node, an item or a clause,
/// `#[kairos(allow(dead_end))]` silences that warning of `cargo kairos verify`.
///
/// Compiling checks names and types. The contract is proved by `cargo kairos verify`.
#[proc_macro]
pub fn kairos_node(input: proc_macro::TokenStream) -> proc_macro::TokenStream {
    let (tokens, map) = tokens::read(input);
    let tokens = match tokens {
        Ok(tokens) => tokens,
        Err(error) => return errors::report(&[error], &Unit::default(), &map).into(),
    };
    let (unit, mut errors) = match kairos_lang::compile_tokens(map.files().to_vec(), tokens) {
        Ok(unit) => (unit, Vec::new()),
        Err(failure) => (*failure.outline, failure.errors),
    };
    let (names, collisions) = Names::new(&unit, &map);
    let (items, refusals) = generate::items(&unit, &names);
    if errors.is_empty() {
        errors = [collisions, refusals].concat();
    }
    let verdict = if errors.is_empty() { embed(&unit) } else { errors::report(&errors, &unit, &map) };
    quote!(#verdict #items).into()
}

/// Has rustc list the core, its module and the imported files among the crate's dependencies. Unnamed constants
/// never reach the binary.
fn embed(unit: &Unit) -> TokenStream {
    let marker = unit.to_marker();
    let module_marker = kairos_lang::rust_names::module_marker(&marker);
    let imports = unit.files.iter().filter(|file| file.loaded).map(|file| {
        std::path::absolute(&file.path).map_or_else(|_| file.path.clone(), |path| path.to_string_lossy().into_owned())
    });
    quote! {
        const _: ::core::option::Option<&::core::primitive::str> = ::core::option_env!(#marker);
        const _: ::core::option::Option<&::core::primitive::str> =
            ::core::option_env!(::core::concat!(#module_marker, ::core::module_path!()));
        #(const _: &[::core::primitive::u8] = ::core::include_bytes!(#imports);)*
    }
}
