//! Evaluates terms. Code is a formula that also heeds its sites, so one function serves both readings.

use super::program::{Frame, Kind, Program, Routine, Term, TermId};
use super::{Breach, Stop};
use crate::core::{Arith, Op, SiteId};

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

pub(super) struct Evaluator<'a> {
    pub program: &'a Program,
    pub memory: &'a mut Vec<i128>,
    pub scratch: &'a mut Scratch,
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
}

impl<'a> Evaluator<'a> {
    pub fn new(program: &'a Program, memory: &'a mut Vec<i128>, scratch: &'a mut Scratch) -> Evaluator<'a> {
        Evaluator {
            heap: memory.len(),
            stamp: scratch.stamp(),
            program,
            memory,
            scratch,
            frame: Frame::default(),
            tick: 0,
            breaches: Vec::new(),
            iterations: 0,
            budget: u64::MAX,
            overtime: 0,
            call: Call::default(),
        }
    }

    /// Drops every value computed so far. It must follow each write to a variable and each change of frame.
    pub fn forget(&mut self) {
        self.stamp = self.scratch.stamp();
        self.memory.truncate(self.heap);
    }

    pub fn breach(&mut self, site: SiteId) {
        if !self.breaches.contains(&Breach::Site(site)) {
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

    #[inline]
    pub fn holds<const AS_CODE: bool>(&mut self, id: TermId) -> Result<bool, Stop> {
        Ok(self.value::<AS_CODE>(id)? != 0)
    }

    /// A scalar, or the address of an array.
    #[inline]
    pub fn value<const AS_CODE: bool>(&mut self, id: TermId) -> Result<i128, Stop> {
        let term = &self.program.terms[id];
        match term.kind {
            Kind::Const(value) => Ok(value),
            Kind::Live(offset) => Ok(self.load(term, self.frame.live + offset)),
            _ => self.recall::<AS_CODE>(term),
        }
    }

    /// Puts the cells of a value on the stack.
    pub fn push<const AS_CODE: bool>(&mut self, id: TermId) -> Result<(), Stop> {
        let value = self.value::<AS_CODE>(id)?;
        match self.program.terms[id].width {
            Some(width) => self.scratch.stack.extend_from_slice(&self.memory[value as usize..][..width]),
            None => self.scratch.stack.push(value),
        }
        Ok(())
    }

    /// The offset of the element that `term`, an indexing, selects; none if the index is out of range.
    pub fn element<const AS_CODE: bool>(&mut self, term: &Term, length: usize) -> Result<Option<usize>, Stop> {
        let index = usize::try_from(self.value::<AS_CODE>(term.args[1])?).ok().filter(|&index| index < length);
        heed::<AS_CODE>(term.misuse, index.is_none())?;
        Ok(index.map(|index| index * term.width.unwrap_or(1)))
    }

    #[inline]
    fn load(&self, term: &Term, address: usize) -> i128 {
        if term.width.is_some() { address as i128 } else { self.memory[address] }
    }

    fn recall<const AS_CODE: bool>(&mut self, term: &Term) -> Result<i128, Stop> {
        let Some(memo) = term.memo else { return self.compute::<AS_CODE>(term) };
        let stamp = if term.reads_parameter { self.call.stamp } else { self.stamp };
        let (computed_at, value) = self.scratch.memos[memo][usize::from(AS_CODE)];
        if computed_at == stamp {
            return Ok(value);
        }
        let value = self.compute::<AS_CODE>(term)?;
        self.scratch.memos[memo][usize::from(AS_CODE)] = (stamp, value);
        Ok(value)
    }

    fn compute<const AS_CODE: bool>(&mut self, term: &Term) -> Result<i128, Stop> {
        let args = &*term.args;
        match term.kind {
            Kind::Const(value) => Ok(value),
            Kind::Live(offset) => Ok(self.load(term, self.frame.live + offset)),
            Kind::Past { ring, back } => {
                // Before tick 0 this wraps to a slot that nothing has written yet.
                let slot = self.program.rings[ring].slot(self.tick.wrapping_sub(back));
                Ok(self.load(term, self.frame.past + slot))
            }
            Kind::Parameter(offset) => Ok(self.scratch.stack[self.call.arguments + offset]),
            Kind::Index { length } => self.index::<AS_CODE>(term, length),
            Kind::Call(routine) => self.call::<AS_CODE>(term, &self.program.routines[routine]),
            Kind::Apply(Op::Not) => Ok((!self.holds::<AS_CODE>(args[0])?).into()),
            Kind::Apply(Op::And) => Ok((!self.any::<AS_CODE>(args, false)?).into()),
            Kind::Apply(Op::Or) => Ok(self.any::<AS_CODE>(args, true)?.into()),
            Kind::Apply(Op::Implies) => {
                Ok((!self.holds::<AS_CODE>(args[0])? || self.holds::<AS_CODE>(args[1])?).into())
            }
            Kind::Apply(Op::If) => {
                let branch = if self.holds::<AS_CODE>(args[0])? { args[1] } else { args[2] };
                self.value::<AS_CODE>(branch)
            }
            Kind::Apply(Op::Eq) => self.equal::<AS_CODE>(args[0], args[1]).map(i128::from),
            Kind::Apply(Op::Ne) => self.equal::<AS_CODE>(args[0], args[1]).map(|equal| (!equal).into()),
            Kind::Apply(Op::Array) => self.array::<AS_CODE>(args),
            Kind::Apply(op) => {
                let mut operands = [0; 3];
                for (operand, &arg) in operands.iter_mut().zip(args) {
                    *operand = self.value::<AS_CODE>(arg)?;
                }
                arithmetic::<AS_CODE>(op, term, operands)
            }
        }
    }

    /// Whether one of `args` is `wanted`. Those after it are not evaluated.
    fn any<const AS_CODE: bool>(&mut self, args: &[TermId], wanted: bool) -> Result<bool, Stop> {
        for &arg in args {
            if self.holds::<AS_CODE>(arg)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn equal<const AS_CODE: bool>(&mut self, left: TermId, right: TermId) -> Result<bool, Stop> {
        let width = self.program.terms[left].width;
        let (left, right) = (self.value::<AS_CODE>(left)?, self.value::<AS_CODE>(right)?);
        let cells = |address: i128, width| &self.memory[address as usize..][..width];
        Ok(width.map_or(left == right, |width| cells(left, width) == cells(right, width)))
    }

    fn index<const AS_CODE: bool>(&mut self, term: &Term, length: usize) -> Result<i128, Stop> {
        let array = self.value::<AS_CODE>(term.args[0])? as usize;
        let address = match self.element::<AS_CODE>(term, length)? {
            Some(offset) => array + offset,
            None => {
                let zeros = self.memory.len();
                self.memory.resize(zeros + term.width.unwrap_or(1), 0);
                zeros
            }
        };
        Ok(self.load(term, address))
    }

    fn array<const AS_CODE: bool>(&mut self, elements: &[TermId]) -> Result<i128, Stop> {
        let start = self.scratch.stack.len();
        elements.iter().try_for_each(|&element| self.push::<AS_CODE>(element))?;
        let address = self.memory.len();
        self.memory.extend(self.scratch.stack.drain(start..));
        Ok(address as i128)
    }

    fn call<const AS_CODE: bool>(&mut self, term: &Term, routine: &Routine) -> Result<i128, Stop> {
        let arguments = self.scratch.stack.len();
        for &arg in &term.args {
            let value = self.value::<AS_CODE>(arg)?;
            self.scratch.stack.push(value);
        }
        let caller = self.enter(arguments);
        let result = if !AS_CODE {
            self.value::<FORMULA>(routine.body)?
        } else if self.meets_requires(routine)? {
            self.body_and_ensures(routine)?
        } else {
            // The function promises nothing to such a caller, but it still runs.
            term.misuse.into_iter().for_each(|site| self.breach(site));
            self.value::<CODE>(routine.body)?
        };
        self.call = caller;
        self.scratch.stack.truncate(arguments);
        Ok(result)
    }

    /// Starts a call whose arguments are on the stack from `arguments` up, and gives the call that it is in.
    pub fn enter(&mut self, arguments: usize) -> Call {
        std::mem::replace(&mut self.call, Call { arguments, stamp: self.scratch.stamp() })
    }

    pub fn meets_requires(&mut self, routine: &Routine) -> Result<bool, Stop> {
        Ok(!self.any::<FORMULA>(&routine.requires, false)?)
    }

    pub fn body_and_ensures(&mut self, routine: &Routine) -> Result<i128, Stop> {
        let result = self.value::<CODE>(routine.body)?;
        self.scratch.stack.push(result);
        routine.ensures.iter().try_for_each(|&(site, formula)| self.assert(site, formula))?;
        Ok(result)
    }
}

/// Faults at `site`, if there is one, where code has gone `wrong`.
#[inline]
fn heed<const AS_CODE: bool>(site: Option<SiteId>, wrong: bool) -> Result<(), Stop> {
    match site {
        Some(site) if AS_CODE && wrong => Err(Stop::Fault(site)),
        _ => Ok(()),
    }
}

/// An operation on up to three integers.
#[inline]
fn arithmetic<const AS_CODE: bool>(op: Op, term: &Term, [a, b, c]: [i128; 3]) -> Result<i128, Stop> {
    let (least, greatest) = term.range;
    let misfit = |exact: Option<i128>| exact.is_none_or(|value| value < least || value > greatest);
    let exact = match op {
        Op::Lt => return Ok((a < b).into()),
        Op::Le => return Ok((a <= b).into()),
        Op::Gt => return Ok((a > b).into()),
        Op::Ge => return Ok((a >= b).into()),
        Op::Neg => a.checked_neg(),
        Op::Abs => a.checked_abs(),
        Op::Min => Some(a.min(b)),
        Op::Max => Some(a.max(b)),
        Op::Cast => Some(a),
        Op::Arith(op) => op.checked(a, b),
        Op::Div | Op::Rem if b == 0 => {
            heed::<AS_CODE>(term.misuse, true)?;
            Some(if op == Op::Div { 0 } else { a })
        }
        Op::Div => a.checked_div(b),
        Op::Rem => {
            heed::<AS_CODE>(term.overflow, b == -1 && misfit(a.checked_neg()))?;
            Some(a.wrapping_rem(b))
        }
        Op::Clamp => {
            heed::<AS_CODE>(term.misuse, b > c)?;
            Some(if a < b { b } else { a.min(c) })
        }
        Op::Saturating(Arith::Add) => Some(a.saturating_add(b).clamp(least, greatest)),
        Op::Saturating(Arith::Sub) => Some(a.saturating_sub(b).clamp(least, greatest)),
        Op::Saturating(Arith::Mul) => Some(a.saturating_mul(b).clamp(least, greatest)),
        Op::Wrapping(op) => {
            // Every width divides 128, so wrapping there first loses nothing.
            let wide = match op {
                Arith::Add => a.wrapping_add(b),
                Arith::Sub => a.wrapping_sub(b),
                Arith::Mul => a.wrapping_mul(b),
            };
            Some((wide.wrapping_sub(least) & (greatest - least)) + least)
        }
        _ => unreachable!("{op:?} is temporal, or is no operation on integers"),
    };
    heed::<AS_CODE>(term.overflow, misfit(exact))?;
    exact.ok_or(Stop::TooLarge)
}
