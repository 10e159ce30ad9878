//! Reads the S-expressions that solvers print.

/// The value of an array has a store, or a `let`, for each of its cells.
const DEEPEST: usize = kairos_lang::limits::ARRAY + 2000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sexp<'a> {
    /// A quoted symbol is without its bars, and a string has its quotes.
    Atom(&'a str),
    List(Vec<Sexp<'a>>),
}

impl<'a> Sexp<'a> {
    /// `None` unless `text` is exactly one S-expression.
    pub fn parse(text: &'a str) -> Option<Sexp<'a>> {
        let (mut open, mut items): (Vec<Vec<Sexp>>, Vec<Sexp>) = (Vec::new(), Vec::new());
        let mut rest = text.trim_start();
        while let Some(first) = rest.chars().next() {
            let length = match first {
                '(' | ')' => 1,
                '|' | '"' => rest[1..].find(first)? + 2,
                ';' => rest.find('\n').unwrap_or(rest.len()),
                _ => rest.find(|next: char| next.is_whitespace() || "()|\";".contains(next)).unwrap_or(rest.len()),
            };
            match first {
                '(' if open.len() == DEEPEST => return None,
                '(' => open.push(std::mem::take(&mut items)),
                ')' => {
                    let list = std::mem::replace(&mut items, open.pop()?);
                    items.push(Sexp::List(list));
                }
                ';' => {}
                '|' => items.push(Sexp::Atom(&rest[1..length - 1])),
                _ => items.push(Sexp::Atom(&rest[..length])),
            }
            rest = rest[length..].trim_start();
        }
        items.pop().filter(|_| items.is_empty() && open.is_empty())
    }

    pub fn atom(&self) -> Option<&'a str> {
        if let Sexp::Atom(text) = self { Some(text) } else { None }
    }

    pub fn list(&self) -> Option<&[Sexp<'a>]> {
        if let Sexp::List(items) = self { Some(items) } else { None }
    }

    /// A Boolean or an integer. One of more than 127 bits becomes the nearest that has 127.
    pub fn value(&self) -> Option<i128> {
        match self {
            Sexp::Atom("true") => Some(1),
            Sexp::Atom("false") => Some(0),
            Sexp::Atom(digits) => {
                let is_number = !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
                is_number.then(|| digits.parse().unwrap_or(i128::MAX))
            }
            Sexp::List(items) => match &items[..] {
                [Sexp::Atom("-"), magnitude @ Sexp::Atom(_)] => Some(-magnitude.value()?),
                _ => None,
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Sexp::{self, Atom, List};

    #[test]
    fn reads_values_and_quoted_symbols() {
        let pairs = Sexp::parse("((|a (b)@0| (- 7)) ; note\n (c true))").unwrap();
        let first = List(vec![Atom("a (b)@0"), List(vec![Atom("-"), Atom("7")])]);
        assert_eq!(pairs, List(vec![first, List(vec![Atom("c"), Atom("true")])]));
        assert_eq!(pairs.list().unwrap()[0].list().unwrap()[1].value(), Some(-7));
    }

    #[test]
    fn refuses_anything_but_one_whole_expression() {
        for text in ["", "(a", "a)", "a b", "(|a)", "\"a", &"(".repeat(100_000)] {
            assert_eq!(Sexp::parse(text), None, "{text:.20}");
        }
    }
}
