//! One tick of a node: assumptions, instances, the transition, observers, guarantees and invariants.

use std::ops::Range;
use std::sync::Arc;

use super::compile::Compiler;
use super::evaluate::{CODE, Evaluator, FORMULA, Scratch};
use super::program::{CONTROL, Child, Frame, Plan, Program, Watcher};
use super::record::{Recorder, Unrecorded};
use super::{Breach, Stop, Tick};
use crate::automata::{Decision, Move, Target, TooLarge};
use crate::core::{NodeId, Unit, VarId};

/// A node between two ticks. Values are rows of cells; see [`crate::core::Type`].
#[derive(Clone)]
pub struct Machine {
    program: Arc<Program>,
    memory: Vec<i128>,
    /// How many ticks it has stepped through, which places the history rings. A jump skips no slot.
    ticks: u64,
    /// During a tick, the live cells as they were before it.
    backup: Vec<i128>,
    scratch: Scratch,
}

impl Machine {
    /// The node at start-up. This builds its automata, so clone a machine rather than make it twice.
    pub fn new(unit: &Unit, node: NodeId) -> Result<Machine, TooLarge> {
        let mut compiler = Compiler::new(unit);
        unit.with_descendants([node]).into_iter().try_for_each(|node| compiler.node(node))?;
        let program = compiler.finish();
        let plan = root(&program);
        let mut memory = plan.initial.clone();
        memory.resize(memory.len() + plan.history, 0);
        let scratch = Scratch::new(&program);
        Ok(Machine { program: Arc::new(program), memory, ticks: 0, backup: Vec::new(), scratch })
    }

    /// `inputs` are the cells of all inputs in order, each within its run-time type.
    pub fn step(&mut self, inputs: &[i128]) -> Tick {
        self.advance(inputs, u64::MAX, &mut Unrecorded, |_| true).0
    }

    /// The same, unless the tick needs more than so many loop `iterations` in all. Then there is no tick,
    /// and the machine is as it was.
    pub fn step_within(&mut self, inputs: &[i128], iterations: u64) -> Option<Tick> {
        let (tick, spent) = self.advance(inputs, iterations, &mut Unrecorded, |_| true);
        (spent <= iterations).then_some(tick)
    }

    /// The latest value of one of the node's own variables.
    pub fn value(&self, var: VarId) -> &[i128] {
        &self.memory[self.program.places[&var].clone()]
    }

    /// The cells of all outputs in order.
    pub fn outputs(&self) -> &[i128] {
        &self.memory[root(&self.program).outputs.clone()]
    }

    pub fn state(&self) -> usize {
        self.memory[CONTROL] as usize
    }

    /// Every cell that later ticks depend on: the live ones, then each history ring from its oldest slot on.
    pub fn cells(&self) -> Vec<i128> {
        let mut cells = Vec::with_capacity(self.memory.len());
        visit_cells(&self.program, self.ticks, &mut |span| cells.extend_from_slice(&self.memory[span]));
        cells
    }

    /// The inverse of [`Machine::cells`].
    pub(super) fn set_cells(&mut self, cells: &[i128]) {
        let mut rest = cells;
        visit_cells(&self.program, self.ticks, &mut |span| {
            let next;
            (next, rest) = rest.split_at(span.len());
            self.memory[span].copy_from_slice(next);
        });
    }

    /// The tick, and the loop iterations that it started. A tick that stops is undone, and so is one
    /// with a breach that is not `tolerated`.
    #[inline]
    pub(super) fn advance(
        &mut self,
        inputs: &[i128],
        budget: u64,
        recorder: &mut impl Recorder,
        tolerated: impl Fn(&Breach) -> bool,
    ) -> (Tick, u64) {
        let plan = root(&self.program);
        let live = plan.initial.len();
        self.backup.extend_from_slice(&self.memory[..live]);
        self.memory[plan.inputs.clone()].copy_from_slice(inputs);

        let frame = Frame { live: 0, past: live };
        let mut evaluator = Evaluator::new(&self.program, &mut self.memory, &mut self.scratch, recorder);
        (evaluator.frame, evaluator.tick, evaluator.budget) = (frame, self.ticks, budget);
        let mut transition = None;
        let stop = evaluator.tick(plan, &mut transition).err();
        evaluator.forget();
        let stands = stop.is_none() && evaluator.breaches.iter().all(tolerated);
        if stands {
            evaluator.record_history(plan, frame);
        }
        let Evaluator { mut breaches, iterations, .. } = evaluator;

        if stands {
            self.ticks += 1;
        } else {
            self.memory[..live].copy_from_slice(&self.backup);
            self.scratch.stack.clear();
        }
        if stop.is_some() {
            breaches.retain(|breach| !matches!(breach, Breach::Ensures(_) | Breach::Invariant(_)));
        }
        self.backup.clear();
        (Tick { transition, stop, breaches }, iterations)
    }
}

fn root(program: &Program) -> &Plan {
    &program.plans[program.plans.len() - 1]
}

/// Visits the addresses of [`Machine::cells`], as they are before `tick`.
fn visit_cells(program: &Program, tick: u64, visit: &mut impl FnMut(Range<usize>)) {
    let plan = root(program);
    visit(0..plan.initial.len());
    let mut pending = vec![(plan, plan.initial.len())];
    while let Some((plan, past)) = pending.pop() {
        for ring in &program.rings[plan.rings.clone()] {
            let start = past + ring.offset;
            let oldest = past + ring.slot(tick);
            visit(oldest..start + ring.slots as usize * ring.source.len());
            visit(start..oldest);
        }
        pending.extend(plan.children.iter().map(|child| (&program.plans[child.plan], past + child.frame.past)));
    }
}

impl<R: Recorder> Evaluator<'_, R> {
    /// A tick of the node in view, whose inputs are in place.
    fn tick(&mut self, plan: &Plan, transition: &mut Option<usize>) -> Result<(), Stop> {
        let live = self.frame.live;
        self.watch(&plan.assumptions, Breach::Requires)?;
        // The conjunction is lost whenever one of its parts is, and then that part alone is to blame.
        if !self.memory[live..][plan.broken_requires.clone()].contains(&1) {
            self.watch(plan.joint_assumption.as_slice(), Breach::Requires)?;
        }
        for (instance, child) in plan.children.iter().enumerate() {
            self.tick_child(instance, child)?;
        }

        let mut state = self.memory[live + CONTROL] as usize;
        self.recorder.pin(state as i128);
        for (at, candidate) in plan.states[state].moves.iter().enumerate() {
            *transition = Some(at);
            if candidate.guard.map_or(Ok(true), |guard| self.holds::<CODE>(guard))? {
                self.run(&candidate.body)?;
                state = candidate.target;
                break;
            }
            *transition = None;
        }
        self.memory[live + CONTROL] = state as i128;

        self.recorder.pin((self.tick > 0).into());
        self.run(&plan.observers[usize::from(self.tick > 0)])?;
        self.watch(&plan.guarantees, Breach::Ensures)?;
        for &(at, invariant) in &plan.states[state].invariants {
            if !self.holds::<FORMULA>(invariant)? {
                self.breaches.push(Breach::Invariant(at));
            }
        }
        Ok(())
    }

    fn tick_child(&mut self, instance: usize, child: &Child) -> Result<(), Stop> {
        let plan = &self.program.plans[child.plan];
        let (outer, inner) = (self.frame, child.frame.within(self.frame));
        child.arguments.iter().try_for_each(|&argument| self.push::<CODE>(argument))?;
        self.memory[inner.live..][plan.inputs.clone()].copy_from_slice(&self.scratch.stack);
        self.scratch.stack.clear();

        let earlier = self.breaches.len();
        self.frame = inner;
        self.forget();
        let result = self.tick(plan, &mut None);
        for breach in &mut self.breaches[earlier..] {
            *breach = match *breach {
                Breach::Site(_) => continue,
                Breach::Requires(clause) => Breach::Call { instance, clause },
                _ => Breach::Inside { instance, breach: Box::new(breach.clone()) },
            };
        }
        let outputs = inner.live + plan.outputs.start..inner.live + plan.outputs.end;
        self.memory.copy_within(outputs, outer.live + child.outputs);
        self.frame = outer;
        self.forget();
        result
    }

    /// Steps the automata of the clauses that are not yet broken.
    fn watch(&mut self, watchers: &[Watcher], breach: fn(usize) -> Breach) -> Result<(), Stop> {
        let live = self.frame.live;
        for watcher in watchers {
            if self.memory[live + watcher.broken] != 0 {
                continue;
            }
            let state = self.memory[live + watcher.state] as usize;
            self.recorder.pin(state as i128);
            let mut decision = watcher.decisions.get(state).copied().unwrap_or(Decision::BAD);
            while let Decision::Branch(at) = decision {
                let fork = &watcher.forks[at];
                decision = if self.holds::<FORMULA>(fork.condition)? { fork.then } else { fork.otherwise };
            }
            if let Decision::Go(Move { target: Target::State(next), effect }) = decision {
                self.memory[live + watcher.state] = next as i128;
                if let Some(commands) = watcher.effects.get(effect) {
                    self.run(commands)?;
                }
            } else {
                self.memory[live + watcher.broken] = 1;
                self.breaches.push(breach(watcher.clause));
            }
        }
        Ok(())
    }

    fn record_history(&mut self, plan: &Plan, frame: Frame) {
        let program = self.program;
        for ring in &program.rings[plan.rings.clone()] {
            let source = frame.live + ring.source.start..frame.live + ring.source.end;
            let slot = frame.past + ring.slot(self.tick);
            source.zip(slot..).for_each(|(from, to)| self.memory[to] = self.memory[from]);
        }
        for child in &plan.children {
            self.record_history(&program.plans[child.plan], child.frame.within(frame));
        }
    }
}
