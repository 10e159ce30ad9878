//! What a tick decided, and by what margins. [`super::jump`] says why these entries are enough.

use crate::core::{Arith, Op};

/// Hears of each operation whose result is not simply a sum of multiples of its operands.
pub(super) trait Recorder {
    /// The tick depends on this very value, as it does on a control state or an index.
    fn pin(&mut self, value: i128);
    /// The `outcomes` are those for less, equal and greater.
    fn comparison(&mut self, left: i128, right: i128, outcomes: &[bool; 3]);
    /// Two arrays were tested for equality.
    fn arrays(&mut self, left: &[i128], right: &[i128]);
    /// `range` is that of the result's type. The operation `faults` outside it, or does not.
    fn arithmetic(&mut self, op: Op, operands: [i128; 3], range: (i128, i128), faults: bool);
}

/// For ordinary ticks, at no cost.
pub(super) struct Unrecorded;

impl Recorder for Unrecorded {
    #[inline(always)]
    fn pin(&mut self, _: i128) {}
    #[inline(always)]
    fn comparison(&mut self, _: i128, _: i128, _: &[bool; 3]) {}
    #[inline(always)]
    fn arrays(&mut self, _: &[i128], _: &[i128]) {}
    #[inline(always)]
    fn arithmetic(&mut self, _: Op, _: [i128; 3], _: (i128, i128), _: bool) {}
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Entry {
    /// It must be the same in every lap of a jump.
    Pin(i128),
    /// It may move at a steady pace, but must be negative in every lap of a jump, or in none.
    Gauge(i128),
}

#[derive(Default)]
pub(super) struct Record {
    entries: Vec<Entry>,
}

impl Record {
    /// The most entries that are kept, which take 64 MB.
    const CAPACITY: usize = 1 << 21;

    /// All the entries, unless there were too many.
    pub fn entries(&self) -> Option<&[Entry]> {
        (self.entries.len() < Self::CAPACITY).then_some(&self.entries)
    }

    pub fn append(&mut self, other: &Record) {
        let room = Self::CAPACITY - self.entries.len();
        self.entries.extend_from_slice(&other.entries[..room.min(other.entries.len())]);
    }

    fn push(&mut self, entry: Entry) {
        if self.entries.len() < Self::CAPACITY {
            self.entries.push(entry);
        }
    }

    /// Adds the entries of one operation. Where `gauges` has none to give, or they need more than 128 bits,
    /// the operands are pinned, which is sound for any operation.
    fn operation(&mut self, operands: &[i128], gauges: impl FnOnce(&mut Record) -> Option<()>) {
        let start = self.entries.len();
        if gauges(self).is_none() {
            self.entries.truncate(start);
            operands.iter().for_each(|&operand| self.push(Entry::Pin(operand)));
        }
    }

    fn gauge(&mut self, value: i128) -> i128 {
        self.push(Entry::Gauge(value));
        value
    }

    /// Whether `left >= right`.
    fn order(&mut self, left: i128, right: i128) -> Option<()> {
        self.gauge(left.checked_sub(right)?);
        Some(())
    }

    /// Whether `value` is below, within or above the bounds.
    fn bounds(&mut self, value: i128, (least, greatest): (i128, i128)) -> Option<()> {
        self.order(value, least)?;
        self.order(greatest, value)
    }

    fn exact(&mut self, op: Arith, left: i128, right: i128) -> Option<i128> {
        let exact = op.checked(left, right)?;
        Some(if op == Arith::Mul { self.gauge(exact) } else { exact })
    }

    /// Gauges all that defines truncating division, and gives the quotient.
    fn division(&mut self, dividend: i128, divisor: i128) -> Option<i128> {
        self.bounds(divisor, (0, 0))?;
        if divisor == 0 {
            return Some(0);
        }
        self.gauge(dividend);
        let remainder = dividend.checked_rem(divisor)?;
        self.bounds(remainder.abs(), (0, divisor.checked_abs()? - 1))?;
        Some(self.gauge(dividend / divisor))
    }

    fn gauge_arithmetic(&mut self, op: Op, [a, b, c]: [i128; 3], range: (i128, i128), faults: bool) -> Option<()> {
        let (least, greatest) = range;
        // The value that must fit the type.
        let result = match op {
            Op::Cast => a,
            Op::Neg => a.checked_neg()?,
            Op::Abs => self.gauge(a).checked_abs()?,
            Op::Min => self.order(a, b).map(|()| a.min(b))?,
            Op::Max => self.order(a, b).map(|()| a.max(b))?,
            Op::Arith(op) => self.exact(op, a, b)?,
            Op::Div | Op::Rem => self.division(a, b)?,
            Op::Clamp => {
                self.order(c, b)?;
                self.bounds(a, (b, c))?;
                if a < b { b } else { a.min(c) }
            }
            Op::Saturating(op) => {
                let exact = self.exact(op, a, b)?;
                return self.bounds(exact, range);
            }
            Op::Wrapping(op) => {
                let offset = self.exact(op, a, b)?.checked_sub(least)?;
                let size = greatest - least + 1;
                self.gauge(offset.div_euclid(size));
                return self.bounds(offset.rem_euclid(size), (0, size - 1));
            }
            _ => return None,
        };
        if faults { self.bounds(result, range) } else { Some(()) }
    }
}

impl Recorder for Record {
    fn pin(&mut self, value: i128) {
        self.push(Entry::Pin(value));
    }

    fn comparison(&mut self, left: i128, right: i128, &[less, equal, greater]: &[bool; 3]) {
        self.operation(&[left, right], |record| {
            if less != equal {
                record.order(left, right)?;
            }
            if equal != greater {
                record.order(right, left)?;
            }
            Some(())
        });
    }

    fn arrays(&mut self, left: &[i128], right: &[i128]) {
        // Cells that are equal in the first and the last lap are equal between them.
        let equal_cells = left.iter().zip(right).take_while(|(left, right)| left == right).count();
        self.pin(equal_cells as i128);
        if equal_cells < left.len() {
            self.comparison(left[equal_cells], right[equal_cells], &[false, true, false]);
        }
    }

    fn arithmetic(&mut self, op: Op, operands: [i128; 3], range: (i128, i128), faults: bool) {
        self.operation(&operands, |record| record.gauge_arithmetic(op, operands, range, faults));
    }
}
