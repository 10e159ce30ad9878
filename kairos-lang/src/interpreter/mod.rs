//! Runs the core, and watches its contracts. This is the reference semantics: every counterexample is
//! replayed here before anyone sees it.

mod arithmetic;
mod compile;
mod evaluate;
mod execute;
mod jump;
mod machine;
mod program;
mod record;
mod watch;

use self::compile::Compiler;
use self::evaluate::{CODE, Evaluator, Scratch};
pub use self::jump::{Effort, Ending, Repeated};
pub use self::machine::Machine;
use self::record::Unrecorded;
use crate::core::{ExprId, FunctionId, SiteId, SiteKind, Unit};

/// Why an evaluation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Running code stops here too.
    Fault(SiteId),
    /// A loop went on and on after it broke this variant.
    Endless(SiteId),
    /// A formula, observer or ghost needs more than 128 bits.
    TooLarge,
}

/// A promise that a tick broke. Clauses are indices into the node's lists.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Breach {
    Requires(usize),
    Ensures(usize),
    Invariant(usize),
    /// A site that is not a fault, here or in an instance.
    Site(SiteId),
    /// A `requires` of one of the node's own instances.
    Call {
        instance: usize,
        clause: usize,
    },
    /// Anything else that broke inside an instance.
    Inside {
        instance: usize,
        breach: Box<Breach>,
    },
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tick {
    /// The transition taken, or whose guard or body stopped, as an index within the state that it leaves.
    pub transition: Option<usize>,
    /// If it is set, the machine is as it was before the tick.
    pub stop: Option<Stop>,
    /// Assumptions come first, and are judged even if the tick stops. A `requires` or an `ensures` is
    /// listed only on the tick that first breaks it, and a site once a tick. A tick that stops lists what
    /// broke before it stopped, but none of the node's own guarantees and invariants.
    pub breaches: Vec<Breach>,
}

/// The value of an expression that reads no variable, as code. Without sites, that is as a formula.
/// No proof will see it again, so a call that misses its function's `requires` counts as a fault.
pub(crate) fn constant(unit: &Unit, expr: ExprId) -> Result<Vec<i128>, Stop> {
    let mut compiler = Compiler::new(unit);
    let term = compiler.term(expr);
    let program = compiler.finish();
    let (mut memory, mut scratch) = (Vec::new(), Scratch::new(&program));
    let recorder = &mut Unrecorded;
    let mut evaluator = Evaluator::new(&program, &mut memory, &mut scratch, recorder);
    let value = evaluator.value::<CODE>(term);
    let misuse = evaluator.breaches.iter().find_map(|breach| match *breach {
        Breach::Site(site) if unit[site].kind == SiteKind::Precondition => Some(Stop::Fault(site)),
        _ => None,
    });
    let value = misuse.map_or(value, Err)?;
    let ty = &unit[expr].ty;
    Ok(if ty.is_array() { memory[value as usize..][..ty.cells()].to_vec() } else { vec![value] })
}

/// Runs a function as code on the cells of its arguments. Gives the sites that went wrong, in order,
/// or `None` if the arguments do not meet its `requires`.
pub fn failures_of_call(unit: &Unit, function: FunctionId, arguments: &[i128]) -> Option<Vec<SiteId>> {
    let mut compiler = Compiler::new(unit);
    let routine = compiler.routine(function);
    let program = compiler.finish();
    let (mut memory, mut scratch) = (arguments.to_vec(), Scratch::new(&program));
    let recorder = &mut Unrecorded;
    let mut evaluator = Evaluator::new(&program, &mut memory, &mut scratch, recorder);
    let mut address = 0;
    for &parameter in &unit[function].parameters {
        let ty = &unit[parameter].ty;
        evaluator.scratch.stack.push(if ty.is_array() { address as i128 } else { arguments[address] });
        address += ty.cells();
    }
    let routine = &program.routines[routine];
    evaluator.enter(0);
    if !evaluator.meets_requires(routine) {
        return None;
    }
    evaluator.body_and_ensures(routine);
    let fault = match evaluator.unless_stopped(()) {
        Err(Stop::Fault(site)) => Some(site),
        _ => None,
    };
    let broken = evaluator.breaches.iter().filter_map(|breach| match breach {
        Breach::Site(site) => Some(*site),
        _ => None,
    });
    Some(broken.chain(fault).collect())
}
