//! Moves values between the interpreter's cells and the generated types, by way of their serde derives.

use std::path::Path;

use fastrand::Rng;
use kairos_lang::core::{NodeId, SiteKind, Type, Unit, VarId};
use kairos_runtime::FaultKind;
use serde_json::Value;

/// Compiles `nodes/{file}.kairos`, and finds the node `name` in it.
pub fn load(file: &str, name: &str) -> (Unit, NodeId) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/expansion/nodes/{file}.kairos"));
    let unit = kairos_lang::compile_file(&path).unwrap();
    let node = unit.node_ids().find(|&id| unit[id].name.text == name).unwrap();
    (unit, node)
}

/// The struct whose fields are `vars`, and whose cells are `cells`.
pub fn record(unit: &Unit, vars: &[VarId], mut cells: &[i128]) -> Value {
    let field = |&var: &VarId| {
        let own = cells.split_off(..unit[var].ty.cells()).unwrap();
        (unit[var].name.text.clone(), value(unit, &unit[var].ty, own))
    };
    vars.iter().map(field).collect()
}

fn value(unit: &Unit, ty: &Type, cells: &[i128]) -> Value {
    match ty {
        Type::Array { element, .. } => cells.chunks(element.cells()).map(|item| value(unit, element, item)).collect(),
        Type::Enum(_) => unit.value_text(ty, cells).into(),
        _ => unit.value_text(ty, cells).parse().unwrap(),
    }
}

/// Cells for `vars`: mostly small, sometimes anything, and sometimes at an end of their type.
pub fn random_cells(unit: &Unit, vars: &[VarId], rng: &mut Rng) -> Vec<i128> {
    let ranges = vars.iter().flat_map(|&var| vec![unit.cell_range(&unit[var].ty); unit[var].ty.cells()]);
    let cell = |(least, greatest): (i128, i128)| match rng.u8(..10) {
        0 => least,
        1 => greatest,
        2 => rng.i128(least..=greatest),
        _ => rng.i128(least.max(-2)..=greatest.min(9)),
    };
    ranges.map(cell).collect()
}

pub fn fault_kind(site: SiteKind) -> FaultKind {
    match site {
        SiteKind::Overflow | SiteKind::IntOverflow => FaultKind::Overflow,
        SiteKind::DivisionByZero => FaultKind::DivisionByZero,
        SiteKind::LossyCast => FaultKind::LossyCast,
        SiteKind::IndexOutOfBounds => FaultKind::IndexOutOfBounds,
        SiteKind::CrossedBounds => FaultKind::CrossedBounds,
        other => panic!("{other:?} is not a fault"),
    }
}
