//! What the fuzz targets share.

use kairos_lang::core::{Stmt, Unit};
use kairos_lang::interpreter::Machine;
use kairos_lang::limits::with_deep_stack;

/// Reads `unit` as its users do: prints its clauses, and steps each node on extreme inputs.
pub fn exercise(unit: &Unit) {
    with_deep_stack(|| {
        for id in unit.node_ids() {
            unit[id].clauses().for_each(|clause| drop(unit.expr_text(clause.formula)));
            // A correct loop may take 2^63 rounds, which is not the hang that we are looking for.
            let mut loops = false;
            for node in unit.with_descendants([id]) {
                for transition in unit[node].states.iter().flat_map(|state| &state.transitions) {
                    Stmt::walk(&transition.body, &mut |stmt| loops |= matches!(stmt, Stmt::While { .. }));
                }
            }
            let Ok(mut machine) = Machine::new(unit, id) else { continue };
            for wanted in if loops { &[][..] } else { &[0, 1, -1, i128::MAX, i128::MIN, 2] } {
                let cells = unit[id].inputs.iter().flat_map(|&input| {
                    let (least, greatest) = unit.cell_range(&unit[input].ty);
                    std::iter::repeat_n(*wanted.clamp(&least, &greatest), unit[input].ty.cells())
                });
                machine.step(&cells.collect::<Vec<i128>>());
            }
        }
    });
}
