//! Tests of the front end: source in, core or errors out.

mod accepted;
mod advice;
mod aliases;
mod cases;
mod deadlines;
mod encodings;
mod format;
mod imports;
mod limits;
mod manual;
mod meaning;
mod mistakes;
mod mutations;
mod patterns;
mod premises;
mod rank;
mod warnings;

use std::path::Path;

use kairos_lang::core::Unit;
use kairos_lang::diagnostic::Diagnostic;

/// Whatever compiles must also survive the journey from the macro to the verifier.
fn compile(source: &str) -> Result<Unit, Vec<Diagnostic>> {
    let unit =
        kairos_lang::compile_source(Path::new("test.kairos"), source.as_bytes()).map_err(|failure| failure.errors)?;
    assert!(Unit::from_json(&unit.to_json()).unwrap_or_else(|error| panic!("{error}\n{source:.2000}")) == unit);
    Ok(unit)
}

#[track_caller]
fn accept(source: &str) -> Unit {
    compile(source).unwrap_or_else(|errors| panic!("{source:.2000}\n{errors:#?}"))
}

#[track_caller]
fn refuse(source: &str) -> Vec<Diagnostic> {
    compile(source).err().unwrap_or_else(|| panic!("accepted:\n{source:.2000}"))
}

/// A node with variables of every kind, further `sections`, and one transition that runs `body`.
fn node(sections: &str, body: &str) -> String {
    format!(
        "type Gear = Park | Low | High;
node n(x: int, p: bool, q: bool, a: u8, w: u16, s: i8, gear: Gear) returns (y: int, r: bool, b: u8, t: i8)
locals buf: [i16; 4]; open[Gear]: bool;
{sections}
states Start(init), Run;
transitions Start: to Run {{ {body} }}
end
"
    )
}

fn code(body: &str) -> String {
    node("", body)
}

fn sections(sections: &str) -> String {
    node(sections, "")
}

fn ensures(formula: &str) -> String {
    sections(&format!("contracts ensures: {formula};"))
}
