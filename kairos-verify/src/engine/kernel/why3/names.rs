//! WhyML identifiers for the user's names, which may be keywords, capitalised or not ASCII.

use rustc_hash::FxHashSet;

const RESERVED: &str = "abstract absurd alias any as assert assume at axiom begin break by check clone coinductive constant \
    continue diverges do done downto else end ensures epsilon exception exists export false float for forall fun function \
    ghost goal if import in inductive invariant label lemma let match meta module mutable not old partial predicate private \
    pure raise raises range reads rec ref requires return returns scope so then theory to true try type use val variant \
    while with writes result contents div mod abs zero one int bool unit real string map get set const";

/// Hands out identifiers, each once.
pub struct Names(FxHashSet<String>);

impl Default for Names {
    fn default() -> Names {
        Names(RESERVED.split_whitespace().map(str::to_owned).collect())
    }
}

impl Names {
    pub fn variable(&mut self, wanted: &str) -> String {
        let name = plain(wanted);
        self.unique(if name.starts_with(|first: char| first.is_ascii_lowercase()) { name } else { format!("v_{name}") })
    }

    pub fn module(&mut self, wanted: &str) -> String {
        self.unique(format!("Kairos_{}", plain(wanted)))
    }

    fn unique(&mut self, name: String) -> String {
        let mut candidates = std::iter::once(name.clone()).chain((1..).map(|number| format!("{name}_{number}")));
        candidates.find(|candidate| self.0.insert(candidate.clone())).unwrap_or(name.clone())
    }
}

fn plain(name: &str) -> String {
    let words =
        name.split(|letter: char| !letter.is_ascii_alphanumeric() && letter != '_').filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_")
}

/// Text that can stand in a comment or an attribute.
pub fn harmless(text: &str) -> String {
    let letter = |letter: char| match letter {
        '[' => '<',
        ']' => '>',
        '"' => '\'',
        _ if letter.is_control() => ' ',
        _ => letter,
    };
    text.chars().take(160).map(letter).collect::<String>().replace("(*", "( *").replace("*)", "* )")
}
