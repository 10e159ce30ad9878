//! Reduced, ordered decision diagrams whose tests are bounds on counters.
//!
//! A test reads "this counter is at most `bound`", so it implies the same test with any greater bound.
//! The diagrams are canonical up to these implications: the conjunction of a thousand deadlines for one
//! event is a single node, the earliest. A counter that is only compared with 0 is a Boolean variable.

use rustc_hash::{FxHashMap, FxHashSet};

use super::TooLarge;
use super::budget::Budget;

/// Equal functions are equal values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Bdd(u32);

impl Bdd {
    pub const FALSE: Bdd = Bdd(0);
    pub const TRUE: Bdd = Bdd(1);

    pub fn constant(value: bool) -> Bdd {
        Bdd(value.into())
    }

    pub fn is_constant(self) -> bool {
        self.0 < 2
    }
}

/// Lesser tests are nearer the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Test {
    pub counter: u32,
    pub bound: u32,
}

/// `then` never tests the same counter again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub test: Test,
    pub then: Bdd,
    pub otherwise: Bdd,
}

pub struct Bdds<'a> {
    pub budget: &'a Budget,
    nodes: Vec<Node>,
    unique: FxHashMap<Node, Bdd>,
    choices: FxHashMap<(Bdd, Bdd, Bdd), Bdd>,
    restrictions: FxHashMap<(Bdd, Bdd), Bdd>,
}

impl<'a> Bdds<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        let last = Test { counter: u32::MAX, bound: 0 };
        let nodes = [Bdd::FALSE, Bdd::TRUE].map(|leaf| Node { test: last, then: leaf, otherwise: leaf }).to_vec();
        let (unique, choices, restrictions) = Default::default();
        Bdds { budget, nodes, unique, choices, restrictions }
    }

    /// A constant is a node that comes after all others and leads to itself.
    pub fn node(&self, f: Bdd) -> Node {
        self.nodes[f.0 as usize]
    }

    /// `test` must come before every test of `then` and `otherwise`.
    pub fn branch(&mut self, test: Test, then: Bdd, otherwise: Bdd) -> Bdd {
        if then == self.cofactors(otherwise, test).0 {
            return otherwise;
        }
        let node = Node { test, then, otherwise };
        *self.unique.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Bdd(self.nodes.len() as u32 - 1)
        })
    }

    pub fn test(&mut self, counter: u32, bound: u32) -> Bdd {
        self.branch(Test { counter, bound }, Bdd::TRUE, Bdd::FALSE)
    }

    /// `f` where `test` holds and where it fails. No test of `f` comes before `test`.
    fn cofactors(&self, f: Bdd, test: Test) -> (Bdd, Bdd) {
        let node = self.node(f);
        if node.test.counter != test.counter {
            (f, f)
        } else if node.test.bound == test.bound {
            (node.then, node.otherwise)
        } else {
            (node.then, f)
        }
    }

    /// If `f` then `g` else `h`.
    pub fn ite(&mut self, f: Bdd, g: Bdd, h: Bdd) -> Result<Bdd, TooLarge> {
        match (f, g, h) {
            (Bdd::TRUE, ..) => return Ok(g),
            (Bdd::FALSE, ..) => return Ok(h),
            (_, Bdd::TRUE, Bdd::FALSE) => return Ok(f),
            _ if g == h => return Ok(g),
            _ => {}
        }
        if let Some(&known) = self.choices.get(&(f, g, h)) {
            return Ok(known);
        }
        self.budget.spend(1)?;
        let test = self.node(f).test.min(self.node(g).test).min(self.node(h).test);
        let (fs, gs, hs) = (self.cofactors(f, test), self.cofactors(g, test), self.cofactors(h, test));
        let then = self.ite(fs.0, gs.0, hs.0)?;
        let otherwise = self.ite(fs.1, gs.1, hs.1)?;
        let result = self.branch(test, then, otherwise);
        self.choices.insert((f, g, h), result);
        Ok(result)
    }

    pub fn not(&mut self, f: Bdd) -> Result<Bdd, TooLarge> {
        self.ite(f, Bdd::FALSE, Bdd::TRUE)
    }

    pub fn and(&mut self, f: Bdd, g: Bdd) -> Result<Bdd, TooLarge> {
        self.ite(f, g, Bdd::FALSE)
    }

    pub fn or(&mut self, f: Bdd, g: Bdd) -> Result<Bdd, TooLarge> {
        self.ite(f, Bdd::TRUE, g)
    }

    /// A function, usually simpler, that agrees with `f` wherever `care` holds, and tests nothing that
    /// `f` does not (Coudert and Madre's operator). Both are over Boolean variables, and `care` can hold.
    pub fn restrict(&mut self, f: Bdd, care: Bdd) -> Result<Bdd, TooLarge> {
        if care.is_constant() || f.is_constant() {
            return Ok(f);
        }
        if let Some(&known) = self.restrictions.get(&(f, care)) {
            return Ok(known);
        }
        self.budget.spend(1)?;
        let (node, cared) = (self.node(f), self.node(care));
        let result = if cared.test < node.test {
            let either = self.or(cared.then, cared.otherwise)?;
            self.restrict(f, either)?
        } else {
            match self.cofactors(care, node.test) {
                (care, Bdd::FALSE) => self.restrict(node.then, care)?,
                (Bdd::FALSE, care) => self.restrict(node.otherwise, care)?,
                (then, otherwise) => {
                    let then = self.restrict(node.then, then)?;
                    let otherwise = self.restrict(node.otherwise, otherwise)?;
                    self.branch(node.test, then, otherwise)
                }
            }
        };
        self.restrictions.insert((f, care), result);
        Ok(result)
    }

    /// The nodes of `f` other than the constants, in the order of their tests.
    pub fn nodes_of(&self, f: Bdd) -> Result<Vec<Bdd>, TooLarge> {
        let mut seen = FxHashSet::default();
        let (mut found, mut pending) = (Vec::new(), vec![f]);
        while let Some(f) = pending.pop() {
            if !f.is_constant() && seen.insert(f) {
                found.push(f);
                pending.extend([self.node(f).then, self.node(f).otherwise]);
            }
        }
        self.budget.spend(found.len())?;
        found.sort_by_key(|&f| self.node(f).test);
        Ok(found)
    }
}
