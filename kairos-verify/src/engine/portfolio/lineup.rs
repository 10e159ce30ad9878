//! The engines of each lane, in the order of their turns. A new engine is added here.

use crate::engine::engines::Engine;
use crate::engine::engines::guess::{Guess, Templates};
use crate::engine::engines::horn::Horn;
use crate::engine::engines::open::{Instances, Open};
use crate::engine::engines::simulate::{SharedExploration, Simulate};
use crate::engine::engines::unroll::Unroll;
use crate::engine::kernel::Kernel;
use crate::engine::model::System;
use crate::engine::settings::Settings;

/// How often loops may iterate: a search with few iterations is quick, and usually enough.
const FEW_ITERATIONS: usize = 16;
const MANY_ITERATIONS: usize = 128;

pub type Lineup<'a> = Vec<Box<dyn Engine + 'a>>;

/// Cheap ones come first. Simulation leads, so that no time goes into proving what it breaks.
pub fn provers<'a>(kernel: Kernel<'a>, settings: &'a Settings, exploration: &'a SharedExploration) -> Lineup<'a> {
    let Kernel { task, solvers, .. } = kernel;
    let guessers = |instances| {
        let all = [Templates::Simple, Templates::Conditional].into_iter().filter(|_| settings.infer);
        all.map(move |templates| Box::new(Guess::new(task, solvers, exploration, templates, instances)) as _)
    };
    let mut lineup: Lineup = vec![Box::new(Simulate::new(task, exploration))];
    lineup.extend(guessers(Instances::Closed));
    if !task.node.instances.is_empty() {
        lineup.push(Box::new(Open::new(task)));
        lineup.extend(guessers(Instances::Open));
    }
    if let Some(z3) = settings.tools.horn.as_deref().filter(|_| settings.infer) {
        lineup.push(Box::new(Horn::new(task, solvers, z3)));
    }
    lineup
}

pub fn refuters<'a>(kernel: Kernel<'a>, settings: &Settings) -> Lineup<'a> {
    let Kernel { task, solvers, .. } = kernel;
    let mut lineup: Lineup = vec![Box::new(Unroll::new(task, solvers, FEW_ITERATIONS, settings.depth))];
    if System::of_node(task, 0).is_some_and(|system| system.model.has_loops) {
        lineup.push(Box::new(Unroll::new(task, solvers, MANY_ITERATIONS, settings.depth)));
    }
    lineup
}
