//! Tries the proof in another form: with short loops written out, or with large arrays cell by cell.

mod bounds;

use std::collections::VecDeque;

use kairos_lang::core::{NodeId, Type};

use self::bounds::{bounds, loops};
use super::engine::{Engine, Progress, Reply, Request};
use super::open::{Instances, with_open_checks};
use crate::engine::kernel::{Failure, Kernel, Unchecked};
use crate::engine::model::{Arrays, Certificate, Task};
use crate::outcome::Subject;
use crate::tools::ProverError;

/// Inference over more variables than this outlasts any timeout before it asks its first question.
const MOST_CELLS_INFERRED: usize = 512;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Loops {
    Annotated,
    Unwound,
}

#[derive(Clone, Copy)]
pub struct Form {
    pub arrays: Arrays,
    pub loops: Loops,
}

impl Form {
    /// Whether the node has the constructs in which this form differs from the usual one.
    pub fn suits(self, task: &Task) -> bool {
        (self.arrays == Arrays::Whole || largest_whole_array(task).is_some())
            && (self.loops == Loops::Annotated || !loops(task.unit, &nodes(task)).is_empty())
    }
}

/// In cells.
fn largest_whole_array(task: &Task) -> Option<usize> {
    let unit = task.unit;
    let of_nodes = nodes(task).into_iter().flat_map(|node| unit[node].vars());
    let vars = of_nodes.chain(task.functions.iter().flat_map(|&id| unit[id].parameters.iter().copied()));
    vars.map(|var| &unit[var].ty).filter(|ty| task.layout.keeps_whole(ty)).map(Type::cells).max()
}

/// The node and those of its instances, at any depth.
fn nodes(task: &Task) -> Vec<NodeId> {
    task.unit.with_descendants([task.id])
}

pub struct Recast<'a> {
    kernel: Kernel<'a>,
    form: Form,
    /// They take turns at what the form does not prove by itself.
    engines: VecDeque<Box<dyn Engine + 'a>>,
    base: Option<Base>,
    failures: Vec<Failure>,
}

/// The best certificate of the portfolio, as far as it holds in this form.
struct Base {
    certificate: Certificate,
    /// The checks that were open when it was made.
    open: Vec<Subject>,
}

impl<'a> Recast<'a> {
    pub fn new(kernel: Kernel<'a>, form: Form, mut engines: Vec<Box<dyn Engine + 'a>>) -> Recast<'a> {
        if form.arrays == Arrays::CellByCell && largest_whole_array(kernel.task) > Some(MOST_CELLS_INFERRED) {
            engines.clear();
        }
        Recast { kernel, form, engines: engines.into(), base: None, failures: Vec::new() }
    }

    fn recast(&self, request: &Request) -> Result<Certificate, Unchecked> {
        let task = self.kernel.task;
        let mut certificate = with_open_checks(task, request, Instances::Closed);
        certificate.arrays = self.form.arrays;
        if self.form.loops == Loops::Unwound {
            let loops = loops(task.unit, &nodes(task));
            let opened = with_open_checks(task, request, Instances::Open);
            certificate.unwound = bounds(self.kernel, &opened, &loops, &request.clock.share(6))?;
        }
        Ok(self.kernel.check(certificate, &request.clock)?.certificate().clone())
    }

    /// `request`, for an engine that works in this form. It has to prove again what the form has lost.
    fn in_this_form(&self, request: &Request, base: &Certificate) -> Request {
        let is_wanted = |subject: &Subject| request.open.contains(subject) || request.best.claims(*subject);
        let unproved = self.kernel.task.subjects.iter().copied().filter(|&subject| !base.claims(subject));
        Request { open: unproved.filter(is_wanted).collect(), best: base.clone(), ..request.clone() }
    }
}

impl Engine for Recast<'_> {
    fn name(&self) -> &'static str {
        match self.form.arrays {
            Arrays::Whole => "writing the loops out",
            Arrays::CellByCell => "taking the arrays cell by cell",
        }
    }

    fn propose(&mut self, request: &Request) -> Result<Reply, ProverError> {
        let Some(base) = self.base.as_ref().filter(|base| base.open == request.open) else {
            let certificate = match self.recast(request) {
                Ok(certificate) => certificate,
                Err(Unchecked::Oversized) => return Ok(Reply::Exhausted),
                Err(Unchecked::Prover(error)) => return Err(error),
            };
            self.base = Some(Base { certificate: certificate.clone(), open: request.open.clone() });
            let gains = request.open.iter().any(|&subject| certificate.claims(subject));
            return if gains { Ok(Reply::Certificate(certificate)) } else { self.propose(request) };
        };
        let request = self.in_this_form(request, &base.certificate);
        while let Some(mut engine) = self.engines.pop_front().filter(|_| !request.open.is_empty()) {
            let reply = engine.propose(&request)?;
            self.failures.extend(engine.progress().failures);
            match reply {
                Reply::Exhausted | Reply::GaveUp => continue,
                Reply::Paused => self.engines.push_back(engine),
                Reply::Certificate(_) | Reply::Run(_) => self.engines.push_front(engine),
            }
            return Ok(reply);
        }
        Ok(Reply::Exhausted)
    }

    fn progress(&mut self) -> Progress {
        Progress { failures: std::mem::take(&mut self.failures), ..Progress::default() }
    }
}
