//! The serialized core: versioned JSON, and the marker name under which the macro embeds it.

use std::fmt::{self, Write};

use serde::{Deserialize, Serialize};

use super::{ExprId, Op, Premise, Unit};
use crate::limits;

/// The version of the JSON form. Every release reads the versions of all earlier ones.
pub const FORMAT: u64 = 2;

/// A marker is this prefix, the format version, `_` and the JSON in hexadecimal.
const MARKER_PREFIX: &str = "KAIROS";

/// A block inside an `if` lies five levels of JSON further in.
const DEEPEST: usize = 5 * limits::NESTING + 32;

#[derive(Serialize, Deserialize)]
struct Envelope<U> {
    format: u64,
    unit: U,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum FormatError {
    TooNew(u64),
    /// A version that no release has written, or none at all.
    Unknown(String),
    Damaged(String),
}

impl fmt::Display for FormatError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            FormatError::TooNew(version) => write!(
                f,
                "this core has format {version}, but this cargo-kairos reads only up to format {FORMAT}; \
                 upgrade cargo-kairos with `cargo install kairos-verify`"
            ),
            FormatError::Unknown(version) => write!(
                f,
                "this core has the unknown format {version}, and this cargo-kairos reads formats 1 to {FORMAT}; \
                 upgrade the crate's kairos-runtime with `cargo update kairos-runtime`, and build the core again"
            ),
            FormatError::Damaged(why) => write!(f, "this core is damaged ({why}); build it again from its source"),
        }
    }
}

impl std::error::Error for FormatError {}

impl Unit {
    pub fn to_json(&self) -> String {
        serde_json::to_string(&Envelope { format: FORMAT, unit: self }).expect("a core has only string keys")
    }

    pub fn from_json(json: &str) -> Result<Unit, FormatError> {
        #[derive(Deserialize)]
        struct Header {
            #[serde(default)]
            format: serde_json::Value,
        }
        let damaged = |error: serde_json::Error| FormatError::Damaged(error.to_string());
        let header: Header = serde_json::from_str(json).map_err(damaged)?;
        check_version(&header.format.to_string())?;
        if depth(json) > DEEPEST {
            return Err(FormatError::Damaged("it is nested too deeply".to_owned()));
        }
        limits::with_deep_stack(|| {
            let mut reader = serde_json::Deserializer::from_str(json);
            reader.disable_recursion_limit();
            let Envelope { format, mut unit } = Envelope::<Unit>::deserialize(&mut reader).map_err(damaged)?;
            unit.validate(format).map_err(|part| FormatError::Damaged(format!("it has a malformed {part}")))?;
            if format == 1 {
                migrate_format_1(&mut unit);
            }
            Ok(unit)
        })
    }

    /// The name of an environment variable that spells out this unit. The macro reads that variable, so
    /// that rustc lists the name among the crate's dependencies, where `cargo kairos` finds it.
    pub fn to_marker(&self) -> String {
        self.to_json().bytes().fold(format!("{MARKER_PREFIX}{FORMAT}_"), |mut marker, byte| {
            let _ = write!(marker, "{byte:02x}");
            marker
        })
    }

    /// The unit that `name` spells out, or `None` if it is some other variable.
    pub fn from_marker(name: &str) -> Option<Result<Unit, FormatError>> {
        let (version, hex) = name.strip_prefix(MARKER_PREFIX)?.split_once('_')?;
        version.parse::<u64>().ok()?;
        Some(check_version(version).and_then(|()| {
            let byte = |at: usize| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok();
            let bytes: Option<Vec<u8>> = (0..hex.len()).step_by(2).map(byte).collect();
            let json = bytes.and_then(|bytes| String::from_utf8(bytes).ok());
            Unit::from_json(&json.ok_or_else(|| FormatError::Damaged("not hexadecimal text".to_owned()))?)
        }))
    }
}

/// Format 1 has no aliases, warnings or allows, which read as empty, and no premises or places of a function's
/// `requires`, which are made up here as far as they can be.
fn migrate_format_1(unit: &mut Unit) {
    for function in &mut unit.functions {
        function.requires_spans = vec![function.name.span; function.requires.len()];
    }
    for node in 0..unit.nodes.len() {
        for clause in 0..unit.nodes[node].ensures.len() {
            let case = outermost_premise(unit, unit.nodes[node].ensures[clause].formula);
            let premise = case.map(|case| Premise { text: unit.expr_text(case), through: None, cases: vec![case] });
            unit.nodes[node].ensures[clause].premises = premise.into_iter().collect();
        }
    }
}

/// The `a` of `G (a => b)`. Any `=>` further in may be just one case of a quantifier.
fn outermost_premise(unit: &Unit, formula: ExprId) -> Option<ExprId> {
    let expr = &unit[formula];
    match expr.op {
        Op::Next | Op::Always => outermost_premise(unit, expr.args[0]),
        Op::Implies => Some(expr.args[0]),
        _ => None,
    }
}

/// How deeply well-formed JSON is nested.
fn depth(json: &str) -> usize {
    let (mut depth, mut deepest, mut quoted) = (0, 0, false);
    let mut bytes = json.bytes();
    while let Some(byte) = bytes.next() {
        match (byte, quoted) {
            (b'"', _) => quoted = !quoted,
            (b'\\', true) => _ = bytes.next(),
            (b'[' | b'{', false) => depth += 1,
            (b']' | b'}', false) => depth -= 1,
            _ => {}
        }
        deepest = deepest.max(depth);
    }
    deepest
}

fn check_version(version: &str) -> Result<(), FormatError> {
    match version.parse() {
        Ok(1..=FORMAT) => Ok(()),
        Ok(newer) if newer > FORMAT => Err(FormatError::TooNew(newer)),
        _ => Err(FormatError::Unknown(version.to_owned())),
    }
}
