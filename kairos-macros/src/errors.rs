//! Turns diagnostics into compile errors on the user's tokens.

use kairos_lang::core::Unit;
use kairos_lang::diagnostic::Diagnostic;
use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;

use crate::source_map::SourceMap;

pub fn report(errors: &[Diagnostic], unit: &Unit, map: &SourceMap) -> TokenStream {
    errors.iter().map(|error| compile_error(error, unit, map)).collect()
}

fn compile_error(error: &Diagnostic, unit: &Unit, map: &SourceMap) -> TokenStream {
    let mut text = format!("{}\nhelp: {}", error.message, error.help);
    if let Some(span) = error.span.filter(|&span| map.is_imported(span))
        && let Some(file) = unit.files.get(span.file as usize)
    {
        text = format!("{}:{}:{}: {text}", file.path, span.line, span.column);
    }
    // rustc underlines a macro call from its first token to its last.
    let (first, last) = error.span.map_or((Span::call_site(), Span::call_site()), |span| map.tokens(unit, span));
    let mut call = quote_spanned!(first=> ::core::compile_error!);
    call.extend(quote_spanned!(last=> { #text }));
    call
}
