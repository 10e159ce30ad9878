//! Lists every small change of a few kinds to an example's guards, assignments and targets.

use std::fmt;
use std::ops::Range;

use kairos_lang::core::{NodeId, Unit};
use kairos_lang::lexer;
use kairos_lang::token::{Delimiter, Token, TokenKind};

use crate::example::Example;

const SWAPS: [(&str, &str); 15] = [
    ("<", "<="),
    ("<=", "<"),
    (">", ">="),
    (">=", ">"),
    ("==", "!="),
    ("!=", "=="),
    ("+", "-"),
    ("-", "+"),
    ("and", "or"),
    ("or", "and"),
    ("not", ""),
    ("true", "false"),
    ("false", "true"),
    ("min", "max"),
    ("exists", "forall"),
];
const SECTIONS: [&str; 9] =
    ["const", "node", "observers", "instances", "predicate", "action", "contracts", "states", "transitions"];

pub struct Mutant {
    /// The node that is changed.
    pub node: NodeId,
    file: String,
    line: u32,
    range: Range<usize>,
    before: String,
    after: String,
}

impl Mutant {
    pub fn applied_to(&self, original: &Example) -> Example {
        let mut example = original.clone();
        example.files.get_mut(&self.file).unwrap().replace_range(self.range.clone(), &self.after);
        example
    }
}

impl fmt::Display for Mutant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: `{}` to `{}` at byte {}", self.file, self.line, self.before, self.after, self.range.start)
    }
}

/// A token, or an operator of two.
struct Word<'t> {
    text: &'t str,
    start: usize,
    line: u32,
}

fn words(text: &str) -> Vec<Word<'_>> {
    let lines: Vec<usize> = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
    let offset = |(line, column): (u32, u32)| lines[line as usize - 1] + column as usize - 1;
    let mut words: Vec<Word> = Vec::new();
    let mut brackets = 0;
    for Token { kind, span } in lexer::lex(text, 0).unwrap() {
        match kind {
            TokenKind::Open(Delimiter::Bracket) => brackets += 1,
            TokenKind::Close(Delimiter::Bracket) => brackets -= 1,
            TokenKind::Doc(_) => continue,
            // In `[value; length]`, it ends no statement.
            TokenKind::Punct(';') if brackets > 0 => continue,
            _ => {}
        }
        let (start, end) = (offset(span.start()), offset(span.end()));
        match words.last_mut() {
            Some(last) if ["<=", ">=", "==", "!=", ":="].contains(&&text[last.start..end]) => {
                last.text = &text[last.start..end];
            }
            _ => words.push(Word { text: &text[start..end], start, line: span.line }),
        }
    }
    words
}

/// `example` has no `invariants` sections, and `unit` is its core.
pub fn all(example: &Example, unit: &Unit) -> Vec<Mutant> {
    let mut mutants = Vec::new();
    for (file, text) in &example.files {
        let words = words(text);
        let sections: Vec<&[Word]> = words.chunk_by(|_, next| !SECTIONS.contains(&next.text)).collect();
        let contracts = sections.iter().filter(|section| section[0].text == "contracts").copied().flatten();
        let mut node = None;
        for section in &sections {
            let is_code = match section[0].text {
                "node" => {
                    node = unit.node_ids().find(|&node| unit[node].name.text == section[1].text);
                    false
                }
                "predicate" => contracts.clone().all(|word| word.text != section[1].text),
                keyword => ["instances", "action", "transitions"].contains(&keyword),
            };
            let Some(node) = node.filter(|_| is_code) else { continue };
            let states: Vec<&str> = unit[node].states.iter().map(|state| state.name.text.as_str()).collect();
            for (first, last, after) in (1..section.len()).flat_map(|at| changes(text, section, at, &states)) {
                let range = first.start..last.start + last.text.len();
                let (file, before) = (file.clone(), text[range.clone()].to_owned());
                mutants.push(Mutant { node, file, line: first.line, range, before, after });
            }
        }
    }
    mutants
}

/// The changes that start at `words[at]`: the first and the last word of each, and what replaces them.
fn changes<'w>(text: &str, words: &'w [Word], at: usize, states: &[&str]) -> Vec<(&'w Word<'w>, &'w Word<'w>, String)> {
    let (word, previous) = (&words[at], words[at - 1].text);
    let up_to = |ends: &[&str]| words[at..].iter().position(|word| ends.contains(&word.text)).map(|length| at + length);
    let mut changes = Vec::new();
    changes.extend(SWAPS.iter().filter(|swap| swap.0 == word.text).map(|swap| (word, word, swap.1.to_owned())));
    changes.extend(word.text.parse::<u32>().map(|number| (word, word, (number + 1).to_string())));
    match previous {
        "to" => {
            // The next state but for the first, which is the initial one.
            let next = states.iter().skip_while(|&&state| state != word.text).nth(1).unwrap_or(&states[1]);
            changes.extend((*next != word.text).then(|| (word, word, next.to_string())));
        }
        "when" | "if" => {
            let end = up_to(&["{", "then"]).unwrap();
            let condition = text[word.start..words[end].start].trim();
            changes.extend([format!("not ({condition})"), "false".to_owned()].map(|new| (word, &words[end - 1], new)));
        }
        "{" | ";" | "then" if word.text != "end" => {
            // An assignment or a call, and not the head of a larger statement.
            let end = up_to(&[";", "{", "}", "then", "else", "=", "end"]).filter(|&end| words[end].text == ";");
            changes.extend(end.map(|end| (word, &words[end - 1], "skip".to_owned())));
        }
        _ => {}
    }
    changes
}
