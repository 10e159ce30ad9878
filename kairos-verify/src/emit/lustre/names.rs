//! Identifiers that JKind and Kind 2 both take: ASCII, not reserved, and each with one meaning.

use rustc_hash::{FxHashMap, FxHashSet};

const RESERVED: &str = "activate and any array assert assume assuming assumption_vars at bool check condact const \
    contract current default div else elsif ensure enum every exists false fby fi floor forall frame from function \
    guarantee history if import imported initial int int16 int32 int64 int8 invariant let merge mod mode node not of \
    opaque or param pre provided reachable real require restart returns struct subrange subtype tel then transparent \
    true type uint16 uint32 uint64 uint8 var weakly when with within xor";

pub struct Names {
    /// Reserved words, types, variants and nodes.
    global: FxHashSet<String>,
    /// The streams of the node being written.
    local: FxHashSet<String>,
    /// The streams of all nodes so far.
    streams: FxHashSet<String>,
    /// The last suffix that each stem got in the node being written.
    suffixes: FxHashMap<String, usize>,
}

impl Default for Names {
    fn default() -> Names {
        let global = RESERVED.split_whitespace().map(str::to_owned).collect();
        Names { global, local: <_>::default(), streams: <_>::default(), suffixes: <_>::default() }
    }
}

impl Names {
    pub fn global(&mut self, wish: &str) -> String {
        let name = first_free(&ascii(wish), &mut 1, |name| self.global.contains(name) || self.streams.contains(name));
        self.global.insert(name.clone());
        name
    }

    pub fn stream(&mut self, wish: &str) -> String {
        let stem = ascii(wish);
        let suffix = self.suffixes.entry(stem.clone()).or_insert(1);
        let name = first_free(&stem, suffix, |name| self.global.contains(name) || self.local.contains(name));
        self.local.insert(name.clone());
        self.streams.insert(name.clone());
        name
    }

    pub fn leave_node(&mut self) {
        self.local.clear();
        self.suffixes.clear();
    }
}

fn first_free(stem: &str, suffix: &mut usize, taken: impl Fn(&str) -> bool) -> String {
    let mut name = stem.to_owned();
    while taken(&name) {
        *suffix += 1;
        name = format!("{stem}_{suffix}");
    }
    name
}

/// `link[Front][2]` becomes `link_Front_2`, and `é` becomes `ue9`.
fn ascii(wish: &str) -> String {
    let spell = |letter: char| match letter {
        '[' | '.' => "_".to_owned(),
        ']' => String::new(),
        _ if letter == '_' || letter.is_ascii_alphanumeric() => letter.to_string(),
        _ => format!("u{:x}", u32::from(letter)),
    };
    wish.chars().map(spell).collect()
}
