//! Every operator, cast and method at every width, held against Rust's own result on the values at the edges:
//! in compiled code, in the interpreter, and in each prover's encoding.

mod provers;
mod table;

use std::collections::BTreeSet;
use std::path::Path;

use kairos_lang::core::{IntType, NodeId};
use kairos_lang::interpreter::{Machine, Stop};

use self::table::{Operation, WIDTHS, Width};
use crate::mirror;

/// The operands `a`, `b` and `c`. Those that an operation does not use are 0.
type Operands = [i128; 3];

impl Width {
    /// Zero, one, minus one, the extremes of `ty`, and their neighbours, as far as this width holds them.
    fn edges_of(&self, ty: IntType) -> BTreeSet<i128> {
        let centres = [0, 1, -1, ty.range().0, ty.range().1];
        centres.into_iter().flat_map(|at| at - 1..=at + 1).filter(|&value| self.machine.holds(value)).collect()
    }

    fn operands(&self, operation: &Operation) -> Vec<Operands> {
        let mut first = self.edges_of(self.machine);
        first.extend(IntType::named(operation.result).into_iter().flat_map(|target| self.edges_of(target)));
        let others = |at| if at < operation.arity { self.edges_of(self.machine) } else { [0].into() };
        let (second, third) = (&others(1), &others(2));
        first.iter().flat_map(|&a| second.iter().flat_map(move |&b| third.iter().map(move |&c| [a, b, c]))).collect()
    }
}

#[test]
fn compiled_code_agrees_with_rust() {
    for width in WIDTHS {
        for operation in (width.operations)() {
            for operands in width.operands(&operation) {
                let (found, expected) = ((operation.compiled)(operands), (operation.rust)(operands));
                assert_eq!(found.ok(), expected, "`{}` in {} on {operands:?}", operation.source, width.name);
            }
        }
    }
}

#[test]
fn the_interpreter_agrees_with_rust_and_faults_as_compiled_code_does() {
    for width in WIDTHS {
        for operation in (width.operations)() {
            let (ty, Operation { result, source, .. }) = (width.name, &operation);
            let node = format!(
                "node one(a: {ty}, b: {ty}, c: {ty}) returns (r: {result})
                 states Only(init); transitions Only: to Only {{ r := {source}; }} end"
            );
            let unit = kairos_lang::compile_source(Path::new("one.kairos"), node.as_bytes()).unwrap();
            let mut machine = Machine::new(&unit, NodeId(0)).unwrap();
            for operands in width.operands(&operation) {
                let found = match machine.step(&operands).stop {
                    None => Ok(machine.outputs()[0]),
                    Some(Stop::Fault(site)) => Err(mirror::fault_kind(unit[site].kind)),
                    Some(other) => panic!("{other:?}"),
                };
                assert_eq!(found.ok(), (operation.rust)(operands), "`{source}` in {ty} on {operands:?}");
                assert_eq!(found, (operation.compiled)(operands), "`{source}` in {ty} on {operands:?}");
            }
        }
    }
}
