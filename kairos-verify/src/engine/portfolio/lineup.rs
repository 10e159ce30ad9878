//! The engines of each lane, in the order of their turns. A new engine is added here.

use crate::engine::engines::Engine;
use crate::engine::engines::accelerate::Accelerate;
use crate::engine::engines::guess::{Guess, Templates};
use crate::engine::engines::horn::{HornLemmas, HornRuns};
use crate::engine::engines::induct::{Induct, Lemmas};
use crate::engine::engines::open::{Instances, Open};
use crate::engine::engines::recast::{Form, Loops, Recast};
use crate::engine::engines::simulate::{SharedExploration, Simulate};
use crate::engine::engines::steady::Steady;
use crate::engine::engines::unroll::Unroll;
use crate::engine::kernel::Kernel;
use crate::engine::model::{Arrays, System};
use crate::engine::settings::Settings;

/// How often loops may iterate: a search with few iterations is quick, and usually enough.
const FEW_ITERATIONS: usize = 16;
const MANY_ITERATIONS: usize = 128;

const OTHER_FORMS: [Form; 3] = [
    Form { arrays: Arrays::Whole, loops: Loops::Unwound },
    Form { arrays: Arrays::CellByCell, loops: Loops::Annotated },
    Form { arrays: Arrays::CellByCell, loops: Loops::Unwound },
];

pub type Lineup<'a> = Vec<Box<dyn Engine + 'a>>;

/// Cheap ones come first. Simulation leads, so that no time goes into proving what it breaks.
pub fn provers<'a>(kernel: Kernel<'a>, settings: &'a Settings, exploration: &'a SharedExploration) -> Lineup<'a> {
    let task = kernel.task;
    let mut lineup: Lineup = vec![Box::new(Simulate::new(task, exploration))];
    let recast = |engines: &dyn Fn() -> Lineup<'a>| -> Lineup<'a> {
        let forms = OTHER_FORMS.into_iter().filter(|form| form.suits(task));
        forms.map(|form| Box::new(Recast::new(kernel, form, engines())) as _).collect()
    };
    let quick = || quick_strengtheners(kernel, settings, exploration);
    let slow = || slow_strengtheners(kernel, settings, exploration);
    lineup.extend([quick(), recast(&quick), slow(), recast(&slow)].into_iter().flatten());
    lineup
}

/// The engines that add the usual lemmas to a certificate, or open its instances.
fn quick_strengtheners<'a>(
    kernel: Kernel<'a>,
    settings: &'a Settings,
    exploration: &'a SharedExploration,
) -> Lineup<'a> {
    let Kernel { task, solvers, .. } = kernel;
    let usual = &[Templates::Simple, Templates::Conditional];
    let guess =
        |instances| settings.infer.then(|| Box::new(Guess::new(task, solvers, exploration, usual, instances)) as _);
    let mut lineup: Lineup = Vec::from_iter(guess(Instances::Closed));
    if !task.node.instances.is_empty() {
        lineup.push(Box::new(Open::new(task)));
        lineup.extend(guess(Instances::Open));
    }
    lineup
}

/// The engines that deepen the induction, or look for rarer lemmas.
fn slow_strengtheners<'a>(
    kernel: Kernel<'a>,
    settings: &'a Settings,
    exploration: &'a SharedExploration,
) -> Lineup<'a> {
    let Kernel { task, solvers, .. } = kernel;
    let mut lineup: Lineup = Vec::new();
    if !settings.infer {
        return lineup;
    }
    let induct = |passes, instances| Box::new(Induct::new(kernel, exploration, passes, instances));
    if !task.node.instances.is_empty() {
        lineup.push(induct(&[Lemmas::Known], Instances::Closed));
    }
    lineup.push(induct(&[Lemmas::Known], Instances::Open));
    lineup.push(Box::new(Guess::new(task, solvers, exploration, &[Templates::Derived], Instances::Open)));
    lineup.push(induct(&[Lemmas::Guessed(Templates::Simple), Lemmas::Guessed(Templates::Derived)], Instances::Open));
    if let Some(z3) = &settings.tools.horn {
        lineup.push(Box::new(HornLemmas::new(task, solvers, z3)));
    }
    lineup
}

pub fn refuters<'a>(kernel: Kernel<'a>, settings: &'a Settings, exploration: &'a SharedExploration) -> Lineup<'a> {
    let Kernel { task, solvers, .. } = kernel;
    let mut lineup: Lineup = vec![
        Box::new(Unroll::new(task, solvers, FEW_ITERATIONS, settings.depth)),
        Box::new(Steady::new(task, exploration)),
        Box::new(Accelerate::new(task, solvers, 1)),
    ];
    if let Some(z3) = &settings.tools.horn {
        lineup.push(Box::new(HornRuns::new(task, z3)));
    }
    if !task.node.inputs.is_empty() {
        lineup.push(Box::new(Accelerate::new(task, solvers, 2)));
    }
    if System::of_node(task, 0).is_some_and(|system| system.model.has_loops) {
        lineup.push(Box::new(Unroll::new(task, solvers, MANY_ITERATIONS, settings.depth)));
    }
    lineup
}
