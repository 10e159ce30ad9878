//! The values of arrays.
//!
//! A value is a path-copying tree that is interned like a term, so a store copies a few nodes, and equal arrays
//! have one number. That number stands for the array wherever a value is an `i128`, and 0 is the array of zeros.

use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

const FAN: usize = 4;

/// A map from all integers to integers, which is the same at all but a few of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Table(u32);

/// The root holds the background. Each other node holds one cell, as its exclusive or with the background.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Node {
    value: i128,
    children: [u32; FAN],
}

struct Forest {
    nodes: Vec<Node>,
    numbers: FxHashMap<Node, u32>,
}

static FOREST: LazyLock<Mutex<Forest>> = LazyLock::new(|| {
    Mutex::new(Forest { nodes: vec![Node::default()], numbers: FxHashMap::from_iter([(Node::default(), 0)]) })
});

fn forest() -> MutexGuard<'static, Forest> {
    FOREST.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The way from a node to a cell below it, or `None` for the node's own cell.
type Path = Option<u128>;

/// The child that a path goes through, and the path from there.
fn descend(path: u128) -> (usize, Path) {
    ((path % FAN as u128) as usize, (path / FAN as u128).checked_sub(1))
}

impl Forest {
    fn node(&self, number: u32) -> Node {
        self.nodes.get(number as usize).copied().unwrap_or_default()
    }

    fn intern(&mut self, node: Node) -> u32 {
        *self.numbers.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() as u32 - 1
        })
    }

    fn write(&mut self, number: u32, writes: &[(Path, i128)]) -> u32 {
        let mut node = self.node(number);
        let mut below: [Vec<(Path, i128)>; FAN] = Default::default();
        for &(path, value) in writes {
            match path.map(descend) {
                Some((child, rest)) => below[child].push((rest, value)),
                None => node.value = value,
            }
        }
        for (child, writes) in node.children.iter_mut().zip(below).filter(|(_, writes)| !writes.is_empty()) {
            *child = self.write(*child, &writes);
        }
        self.intern(node)
    }
}

impl Table {
    pub fn filled(background: i128) -> Table {
        Table(forest().intern(Node { value: background, ..Node::default() }))
    }

    /// With these cells from index 0 on, and zeros elsewhere.
    pub fn of_cells(cells: &[i128]) -> Table {
        Table::filled(0).with((0..).zip(cells.iter().copied()))
    }

    /// The inverse of [`Table::number`].
    pub fn numbered(number: i128) -> Table {
        Table(u32::try_from(number).unwrap_or(0))
    }

    pub fn number(self) -> i128 {
        self.0.into()
    }

    /// The value of all but a few cells.
    pub fn background(self) -> i128 {
        forest().node(self.0).value
    }

    pub fn get(self, index: i128) -> i128 {
        let forest = forest();
        let root = forest.node(self.0);
        let mut node = root;
        let mut path = Some(index.cast_unsigned());
        while let Some((child, rest)) = path.map(descend) {
            node = forest.node(node.children[child]);
            path = rest;
        }
        node.value ^ root.value
    }

    /// After `writes`, which are pairs of an index and a value. A later one wins.
    pub fn with(self, writes: impl IntoIterator<Item = (i128, i128)>) -> Table {
        self.with_cost(writes).0
    }

    /// The same, and how many nodes that has added for the life of the process.
    pub(super) fn with_cost(self, writes: impl IntoIterator<Item = (i128, i128)>) -> (Table, usize) {
        let background = self.background();
        let writes: Vec<(Path, i128)> =
            writes.into_iter().map(|(index, value)| (Some(index.cast_unsigned()), value ^ background)).collect();
        let mut forest = forest();
        let before = forest.nodes.len();
        (Table(forest.write(self.0, &writes)), forest.nodes.len() - before)
    }

    /// The cells that differ from the background, each with its index, in order.
    pub fn cells(self) -> Vec<(i128, i128)> {
        let forest = forest();
        let root = forest.node(self.0);
        let mut cells = Vec::new();
        // Child `n` of each holds the index `first + n * stride`.
        let mut pending = vec![(root, 0_u128, 1_u128)];
        while let Some((node, first, stride)) = pending.pop() {
            for (digit, child) in (0..).zip(node.children).filter(|&(_, child)| child != 0) {
                let child = forest.node(child);
                let index = first.wrapping_add(stride.wrapping_mul(digit));
                let stride = stride.wrapping_mul(FAN as u128);
                cells.extend((child.value != 0).then_some((index.cast_signed(), child.value ^ root.value)));
                pending.push((child, index.wrapping_add(stride), stride));
            }
        }
        cells.sort_unstable();
        cells
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::Table;

    #[test]
    fn a_table_is_a_map_and_equal_ones_have_one_number() {
        let mut rng = fastrand::Rng::with_seed(1);
        for background in [0, -7] {
            let mut table = Table::filled(background);
            let mut map = BTreeMap::new();
            for _ in 0..500 {
                let index = [rng.i128(-3..90), rng.i128(0..5000), i128::MIN, i128::MAX][rng.usize(..4)];
                let value = background + rng.i128(-1..=1);
                assert_eq!(table.get(index), map.insert(index, value).unwrap_or(background));
                table = table.with([(index, 99), (index, value)]);
            }
            map.retain(|_, value| *value != background);
            assert_eq!(table.cells(), Vec::from_iter(map.clone()));
            assert_eq!(table, Table::filled(background).with(map.clone()));
            assert_eq!(table.with(map.into_keys().map(|index| (index, background))), Table::filled(background));
        }
        assert_eq!(Table::of_cells(&[0; 9]).number(), 0);
    }
}
