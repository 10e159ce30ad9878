//! The rules for a `while`: by its annotations, or written out for so many iterations.

use kairos_lang::core::SiteId;

use super::lowering::{Lowering, Purpose, Sites};
use crate::engine::logic::{Sort, Term};
use crate::engine::model::command::{self, Block, Command, Loop};
use crate::engine::model::execute::decreases;
use crate::engine::model::goal::{Owner, Role};
use crate::outcome::Subject;

/// A `while`, with its parts lowered.
pub(super) struct Repetition {
    /// What each evaluation of the condition owes.
    pub evaluation: Block,
    pub condition: Term,
    pub invariants: Vec<(SiteId, Term)>,
    pub variant: (SiteId, Term),
    pub body: Block,
}

impl Lowering<'_> {
    pub(super) fn repeat(&mut self, sites: Sites, repetition: Repetition) -> Block {
        self.model.has_loops = true;
        let unwinding = Owner::Unwinding(repetition.variant.0);
        match self.purpose {
            // A search leaves out the runs that take longer, and a proof has to show that there are none.
            Purpose::Search { unroll, .. } => self.unrolled(Sites::Owed, repetition, unroll, Role::Assume),
            Purpose::Proof(certificate) => match certificate.unwound.get(&repetition.variant.0) {
                Some(&times) if self.alive(unwinding) => {
                    self.unrolled(sites, repetition, times, Role::Assert(unwinding))
                }
                _ => self.annotated(sites, repetition),
            },
        }
    }

    fn annotated(&mut self, sites: Sites, repetition: Repetition) -> Block {
        let Repetition { evaluation, condition, invariants, variant, body } = repetition;
        let task = self.task;
        let is_owed = |site| sites == Sites::Owed && task.sites.contains(&site);
        let owner = |site| if is_owed(site) { Owner::Check(Subject::Safety(site)) } else { Owner::Inner(site) };
        let written = command::written(&body);
        let mut kept = self.loop_ranges(&written);
        kept.extend(invariants.into_iter().map(|(site, term)| (owner(site), term)).filter(|pair| self.alive(pair.0)));
        let (variant, body) = ((owner(variant.0), variant.1), [evaluation.clone(), body].concat());
        if self.alive(variant.0) {
            return [vec![Command::While(Loop { condition, invariants: kept, variant, body })], evaluation].concat();
        }
        // It may never end, so what follows is not told that it has: it starts from any iteration.
        let asserted: Block = kept.iter().map(|&(owner, term)| Command::State(Role::Assert(owner), term)).collect();
        let iterates = self.scratch("iterates", Sort::Bool);
        let mut block = asserted.clone();
        block.push(Command::Havoc([written, vec![iterates]].concat()));
        block.extend(kept.iter().map(|pair| Command::State(Role::Assume, pair.1)));
        let iteration = [body, asserted, vec![Command::State(Role::Assume, Term::bool(false))]].concat();
        block.push(Command::If(iterates & condition, iteration, Block::new()));
        [block, evaluation].concat()
    }

    /// `ended` is the role of the statement that the loop has ended after so many `times`.
    fn unrolled(&mut self, sites: Sites, repetition: Repetition, times: usize, ended: Role) -> Block {
        let Repetition { evaluation, condition, invariants, variant, body } = repetition;
        let mut head = Block::new();
        invariants.into_iter().for_each(|(site, term)| self.site(sites, site, term, &mut head));
        head.extend(evaluation);
        let before = self.scratch("variant", Sort::Int);
        let mut iteration = [vec![Command::Assign(vec![(before, variant.1)])], body].concat();
        self.site(sites, variant.0, decreases(before, variant.1), &mut iteration);
        iteration.extend(head.clone());
        if self.spend(times.saturating_mul(20 * command::terms(&iteration).len())) {
            head.extend(std::iter::repeat_n(Command::If(condition, iteration, Block::new()), times));
        }
        command::state(&mut head, ended, !condition);
        head
    }
}
