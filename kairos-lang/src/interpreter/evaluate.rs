//! Evaluates terms. Code is a formula that also heeds its sites, so one function serves both readings.
//!
//! A formula is total, so an evaluation that must stop notes why and runs on to its end, unobserved.
//! That keeps errors off the path that every operation takes.

use super::arithmetic::{self, heed};
use super::program::{Frame, Kind, Program, Routine, Term, TermId};
use super::record::Recorder;
use super::{Breach, Stop};
use crate::core::{Op, SiteId};

pub(super) const CODE: bool = true;
pub(super) const FORMULA: bool = false;

/// Working space that is kept from tick to tick only to save allocating it.
#[derive(Clone)]
pub(super) struct Scratch {
    /// For each shared term, as a formula and as code: a stamp, and its value while that stamp is current.
    memos: Vec<[(u64, i128); 2]>,
    /// The latest stamp given out.
    clock: u64,
    /// Arguments of calls, and values on their way to a variable.
    pub stack: Vec<i128>,
}

impl Scratch {
    pub fn new(program: &Program) -> Scratch {
        Scratch { memos: vec![[(0, 0); 2]; program.memos], clock: 0, stack: Vec::new() }
    }

    fn stamp(&mut self) -> u64 {
        self.clock += 1;
        self.clock
    }
}

/// Where a call's arguments start on the stack, and the stamp of the values computed from them.
#[derive(Clone, Copy, Default)]
pub(super) struct Call {
    arguments: usize,
    stamp: u64,
}

pub(super) struct Evaluator<'a, R> {
    pub program: &'a Program,
    terms: &'a [Term],
    pub memory: &'a mut Vec<i128>,
    pub scratch: &'a mut Scratch,
    /// Must hear of every decision that depends on a number, or jumps are unsound.
    pub recorder: &'a mut R,
    /// The node whose variables are in view.
    pub frame: Frame,
    pub tick: u64,
    pub breaches: Vec<Breach>,
    /// Loop iterations so far, and the most that the caller allows.
    pub iterations: u64,
    pub budget: u64,
    /// Iterations so far of loops that had broken their variant.
    pub overtime: u64,
    /// Where the arrays that expressions build start.
    heap: usize,
    /// The stamp of the values computed since the last write.
    stamp: u64,
    call: Call,
    /// The first reason to stop.
    stop: Option<Stop>,
}

impl<'a, R: Recorder> Evaluator<'a, R> {
    pub fn new(program: &'a Program, memory: &'a mut Vec<i128>, scratch: &'a mut Scratch, recorder: &'a mut R) -> Self {
        Evaluator {
            heap: memory.len(),
            stamp: scratch.stamp(),
            program,
            terms: &program.terms,
            memory,
            scratch,
            recorder,
            frame: Frame::default(),
            tick: 0,
            breaches: Vec::new(),
            iterations: 0,
            budget: u64::MAX,
            overtime: 0,
            call: Call::default(),
            stop: None,
        }
    }

    /// Drops every value computed so far. It must follow each write to a variable and each change of frame.
    pub fn forget(&mut self) {
        self.stamp = self.scratch.stamp();
        self.memory.truncate(self.heap);
    }

    pub fn breach(&mut self, site: SiteId) {
        if self.stop.is_none() && !self.breaches.contains(&Breach::Site(site)) {
            self.breaches.push(Breach::Site(site));
        }
    }

    /// Records a breach of `site` unless `formula` holds.
    pub fn assert(&mut self, site: SiteId, formula: TermId) -> Result<(), Stop> {
        if !self.holds::<FORMULA>(formula)? {
            self.breach(site);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn holds<const AS_CODE: bool>(&mut self, id: TermId) -> Result<bool, Stop> {
        let value = self.operand::<AS_CODE>(id);
        self.unless_stopped(value != 0)
    }

    /// A scalar, or the address of an array.
    #[inline(always)]
    pub fn value<const AS_CODE: bool>(&mut self, id: TermId) -> Result<i128, Stop> {
        let value = self.operand::<AS_CODE>(id);
        self.unless_stopped(value)
    }

    /// Puts the cells of a value on the stack.
    pub fn push<const AS_CODE: bool>(&mut self, id: TermId) -> Result<(), Stop> {
        self.stack::<AS_CODE>(id);
        self.unless_stopped(())
    }

    /// The offset of the element that `term`, an indexing, selects; none if the index is out of range.
    pub fn element<const AS_CODE: bool>(&mut self, term: &Term, length: usize) -> Option<usize> {
        let index = self.operand::<AS_CODE>(term.args[1]);
        self.recorder.pin(index);
        let index = usize::try_from(index).ok().filter(|&index| index < length);
        self.note(heed::<AS_CODE>(term.misuse, index.is_none()));
        index.map(|index| index * term.width.unwrap_or(1))
    }

    #[inline(always)]
    pub fn unless_stopped<T>(&self, value: T) -> Result<T, Stop> {
        self.stop.map_or(Ok(value), Err)
    }

    #[inline(always)]
    fn note<T: Default>(&mut self, result: Result<T, Stop>) -> T {
        result.unwrap_or_else(|stop| {
            self.stop.get_or_insert(stop);
            T::default()
        })
    }

    #[inline(always)]
    fn operand<const AS_CODE: bool>(&mut self, id: TermId) -> i128 {
        let term = &self.terms[id];
        match (&term.kind, term.memo) {
            (&Kind::Cell(offset), _) => self.memory[self.frame.live + offset],
            (&Kind::Const(value), _) => value,
            (_, None) => self.compute::<AS_CODE>(term),
            (_, Some(memo)) => {
                let stamp = if term.reads_parameter { self.call.stamp } else { self.stamp };
                let (computed_at, value) = self.scratch.memos[memo][usize::from(AS_CODE)];
                if computed_at == stamp {
                    return value;
                }
                let value = self.compute::<AS_CODE>(term);
                self.scratch.memos[memo][usize::from(AS_CODE)] = (stamp, value);
                value
            }
        }
    }

    fn compute<const AS_CODE: bool>(&mut self, term: &Term) -> i128 {
        let args = &*term.args;
        match term.kind {
            Kind::Const(value) => value,
            Kind::Cell(offset) | Kind::Cells(offset) => self.load(term, self.frame.live + offset),
            Kind::Past { ring, back } => {
                // Before tick 0 this wraps to a slot that nothing has written yet.
                let slot = self.program.rings[ring].slot(self.tick.wrapping_sub(back));
                self.load(term, self.frame.past + slot)
            }
            Kind::Parameter(offset) => self.scratch.stack[self.call.arguments + offset],
            Kind::Not => self.any::<AS_CODE>(args, false).into(),
            Kind::And => (!self.any::<AS_CODE>(args, false)).into(),
            Kind::Or => self.any::<AS_CODE>(args, true).into(),
            Kind::Implies => (self.any::<AS_CODE>(&args[..1], false) || self.any::<AS_CODE>(&args[1..], true)).into(),
            Kind::If => self.choose::<AS_CODE>(args),
            Kind::Compare(ref outcomes) => self.compare::<AS_CODE>(args, outcomes).into(),
            Kind::CompareArrays { width, equal } => (self.are_equal::<AS_CODE>(args, width) == equal).into(),
            Kind::Array => self.array::<AS_CODE>(args),
            Kind::Index { length } => self.index::<AS_CODE>(term, length),
            Kind::Call(routine) => self.call::<AS_CODE>(term, routine),
            Kind::Arithmetic(ref op) => self.arithmetic::<AS_CODE>(term, op),
        }
    }

    fn load(&self, term: &Term, address: usize) -> i128 {
        if term.width.is_some() { address as i128 } else { self.memory[address] }
    }

    fn stack<const AS_CODE: bool>(&mut self, id: TermId) {
        let value = self.operand::<AS_CODE>(id);
        match self.terms[id].width {
            Some(width) => self.scratch.stack.extend_from_slice(&self.memory[value as usize..][..width]),
            None => self.scratch.stack.push(value),
        }
    }

    /// Whether one of `args` is `wanted`. Those after it are not evaluated.
    #[inline]
    fn any<const AS_CODE: bool>(&mut self, args: &[TermId], wanted: bool) -> bool {
        for &arg in args {
            if (self.operand::<AS_CODE>(arg) != 0) == wanted {
                return true;
            }
        }
        false
    }

    fn choose<const AS_CODE: bool>(&mut self, args: &[TermId]) -> i128 {
        let branch = if self.operand::<AS_CODE>(args[0]) != 0 { args[1] } else { args[2] };
        self.operand::<AS_CODE>(branch)
    }

    #[inline]
    fn compare<const AS_CODE: bool>(&mut self, args: &[TermId], outcomes: &[bool; 3]) -> bool {
        let (left, right) = (self.operand::<AS_CODE>(args[0]), self.operand::<AS_CODE>(args[1]));
        self.decide(left, right, outcomes)
    }

    /// One of `outcomes`, as `left` is less than, equal to, or greater than `right`.
    #[inline(always)]
    pub fn decide(&mut self, left: i128, right: i128, outcomes: &[bool; 3]) -> bool {
        self.recorder.comparison(left, right, outcomes);
        outcomes[usize::from(left >= right) + usize::from(left > right)]
    }

    #[inline(never)]
    fn are_equal<const AS_CODE: bool>(&mut self, args: &[TermId], width: usize) -> bool {
        let (left, right) = (self.operand::<AS_CODE>(args[0]), self.operand::<AS_CODE>(args[1]));
        let (left, right) = (&self.memory[left as usize..][..width], &self.memory[right as usize..][..width]);
        self.recorder.arrays(left, right);
        left == right
    }

    #[inline(never)]
    fn arithmetic<const AS_CODE: bool>(&mut self, term: &Term, op: &Op) -> i128 {
        let mut operands = [0; 3];
        for (operand, &arg) in operands.iter_mut().zip(&term.args) {
            *operand = self.operand::<AS_CODE>(arg);
        }
        self.recorder.arithmetic(*op, operands, term.range, AS_CODE && term.overflow.is_some());
        self.note(arithmetic::apply::<AS_CODE>(*op, term, operands))
    }

    #[inline(never)]
    fn index<const AS_CODE: bool>(&mut self, term: &Term, length: usize) -> i128 {
        let array = self.operand::<AS_CODE>(term.args[0]) as usize;
        let address = match self.element::<AS_CODE>(term, length) {
            Some(offset) => array + offset,
            None => {
                let zeros = self.memory.len();
                self.memory.resize(zeros + term.width.unwrap_or(1), 0);
                zeros
            }
        };
        self.load(term, address)
    }

    #[inline(never)]
    fn array<const AS_CODE: bool>(&mut self, elements: &[TermId]) -> i128 {
        let start = self.scratch.stack.len();
        elements.iter().for_each(|&element| self.stack::<AS_CODE>(element));
        let address = self.memory.len();
        self.memory.extend(self.scratch.stack.drain(start..));
        address as i128
    }

    #[inline(never)]
    fn call<const AS_CODE: bool>(&mut self, term: &Term, routine: usize) -> i128 {
        let routine = &self.program.routines[routine];
        let arguments = self.scratch.stack.len();
        for &arg in &term.args {
            let value = self.operand::<AS_CODE>(arg);
            self.scratch.stack.push(value);
        }
        let caller = self.enter(arguments);
        let result = if AS_CODE && self.meets_requires(routine) {
            self.body_and_ensures(routine)
        } else {
            // A function promises nothing to code that misuses it, but it still runs.
            term.misuse.into_iter().filter(|_| AS_CODE).for_each(|site| self.breach(site));
            self.operand::<AS_CODE>(routine.body)
        };
        self.call = caller;
        self.scratch.stack.truncate(arguments);
        result
    }

    /// Starts a call whose arguments are on the stack from `arguments` up, and gives the call that it is in.
    pub fn enter(&mut self, arguments: usize) -> Call {
        std::mem::replace(&mut self.call, Call { arguments, stamp: self.scratch.stamp() })
    }

    pub fn meets_requires(&mut self, routine: &Routine) -> bool {
        !self.any::<FORMULA>(&routine.requires, false) && self.stop.is_none()
    }

    pub fn body_and_ensures(&mut self, routine: &Routine) -> i128 {
        let result = self.operand::<CODE>(routine.body);
        self.scratch.stack.push(result);
        for &(site, formula) in &routine.ensures {
            if self.operand::<FORMULA>(formula) == 0 {
                self.breach(site);
            }
        }
        result
    }
}
