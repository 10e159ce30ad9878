//! The text of a node. Only the equations that something reads are printed, and a long term only once.

use std::mem;

use rustc_hash::FxHashSet;

use super::program::{Enum, Equation, Program};
use super::term::{Form, Infix, Sort, Term};

/// A term with more symbols than this gets a name if it is used twice.
const REPEATABLE: usize = 12;
/// A term with more symbols than this gets a name anyway, which bounds the depth that a parser meets.
const LARGEST: usize = 400;
const WIDTH: usize = 116;

const LOOSEST: u8 = 0;
const ATOM: u8 = 8;

/// The symbol, how tightly it binds, and how tightly its left and right operands must.
/// Where the two checkers' grammars differ, or a reader might hesitate, that makes for brackets.
fn notation(op: Infix) -> (&'static str, u8, u8, u8) {
    let comparison = |symbol| (symbol, 4, 5, 5);
    match op {
        Infix::Then => ("->", LOOSEST, 5, 5),
        Infix::Implies => ("=>", 1, 2, 2),
        Infix::Or => ("or", 2, 2, 2),
        Infix::And => ("and", 3, 3, 3),
        Infix::Eq => comparison("="),
        Infix::Ne => comparison("<>"),
        Infix::Lt => comparison("<"),
        Infix::Le => comparison("<="),
        Infix::Gt => comparison(">"),
        Infix::Ge => comparison(">="),
        Infix::Add => ("+", 5, 5, 6),
        Infix::Sub => ("-", 5, 5, 6),
        Infix::Mul => ("*", 6, ATOM, ATOM),
        Infix::Div => ("div", 6, ATOM, ATOM),
        Infix::Mod => ("mod", 6, ATOM, ATOM),
    }
}

impl Program<'_> {
    /// Appends the draft to the text as the node `name`, and starts an empty one.
    pub fn finish_node(&mut self, name: &str, main: bool) {
        let (uses, live) = self.uses();
        let shared = self.name_shared(&uses);
        let text = Printer { program: self, shared: &shared }.node(name, main, &live);
        self.text += &text;
        self.names.leave_node();
        mem::take(&mut self.terms);
        mem::take(&mut self.draft);
    }

    /// How often each term is used, and which equations are.
    fn uses(&self) -> (Vec<usize>, Vec<bool>) {
        let draft = &self.draft;
        let (mut uses, mut live) = (vec![0; self.terms.count()], vec![false; draft.equations.len()]);
        let mut pending = [&draft.outputs[..], &draft.assertions, &draft.properties].concat();
        while let Some(term) = pending.pop() {
            uses[term.0] += 1;
            if uses[term.0] > 1 {
                continue;
            }
            pending.extend(self.terms[term].operands());
            if let Form::Stream(at) = self.terms[term]
                && let Some(equation) = draft.streams[at].equation
                && !mem::replace(&mut live[equation], true)
            {
                pending.extend(&draft.equations[equation].values);
            }
        }
        (uses, live)
    }

    /// A name for each term that gets an equation of its own.
    fn name_shared(&mut self, uses: &[usize]) -> Vec<Option<String>> {
        let (mut sizes, mut shared, mut count) = (vec![1; uses.len()], vec![None; uses.len()], 0);
        for at in (0..uses.len()).filter(|&at| uses[at] > 0) {
            let size = 1 + self.terms[Term(at)].operands().iter().map(|operand| sizes[operand.0]).sum::<usize>();
            if size > if uses[at] > 1 { REPEATABLE } else { LARGEST } {
                count += 1;
                shared[at] = Some(self.names.stream(&format!("term_{count}")));
            } else {
                sizes[at] = size;
            }
        }
        shared
    }

    pub fn types(&self) -> String {
        let line = |declared: &Enum| {
            wrapped("", &format!("type {} = enum {{{}}};", declared.name, declared.variants.join(", ")))
        };
        self.enums.iter().map(line).collect()
    }
}

struct Printer<'a> {
    program: &'a Program<'a>,
    shared: &'a [Option<String>],
}

impl Printer<'_> {
    fn node(&self, name: &str, main: bool, live: &[bool]) -> String {
        let draft = &self.program.draft;
        let equations: Vec<&Equation> = draft.equations.iter().zip(live).filter(|it| *it.1).map(|it| it.0).collect();
        let shared: Vec<Term> = (0..self.shared.len()).filter(|&at| self.shared[at].is_some()).map(Term).collect();
        let outputs: FxHashSet<Term> = draft.outputs.iter().copied().collect();
        let defined = equations.iter().flat_map(|equation| &equation.streams).chain(&shared);
        let locals = self.declarations(defined.filter(|term| !outputs.contains(term)).map(|&term| (term, None)));

        let mut text = "\n".to_owned();
        text += &wrapped("", &format!("node {name}({})", self.declarations(draft.inputs.iter().copied()).join("; ")));
        let outputs = self.declarations(draft.outputs.iter().map(|&output| (output, None)));
        text += &wrapped("", &format!("returns ({});", outputs.join("; ")));
        text += if locals.is_empty() { "" } else { "var\n" };
        text.extend(locals.iter().map(|group| wrapped("  ", &format!("{group};"))));
        text += if main { "let\n  --%MAIN;\n" } else { "let\n" };
        text.extend(equations.iter().map(|equation| self.equation(equation)));
        text.extend(shared.iter().map(|&term| self.definition(&self.term(term, ATOM), &self.spelled(term).0)));
        text.extend(draft.assertions.iter().map(|&term| format!("  assert {};\n", self.term(term, LOOSEST))));
        text.extend(draft.properties.iter().map(|&term| format!("  --%PROPERTY {};\n", self.term(term, ATOM))));
        text + "tel\n"
    }

    /// `a, b: int`, for each run of streams of one type.
    fn declarations(&self, streams: impl Iterator<Item = (Term, Option<(i128, i128)>)>) -> Vec<String> {
        let type_of = |term, range| match (self.program.terms.sort(term), range) {
            (_, Some((least, greatest))) => format!("subrange [{least}, {greatest}] of int"),
            (Sort::Bool, _) => "bool".to_owned(),
            (Sort::Int, _) => "int".to_owned(),
            (Sort::Enum(at), _) => self.program.enums[at].name.clone(),
        };
        let typed: Vec<(Term, String)> = streams.map(|(term, range)| (term, type_of(term, range))).collect();
        let group = |run: &[(Term, String)]| format!("{}: {}", self.list(run.iter().map(|it| &it.0)), run[0].1);
        typed.chunk_by(|a, b| a.1 == b.1).map(group).collect()
    }

    fn equation(&self, equation: &Equation) -> String {
        let values = self.list(&equation.values);
        let value = equation.callee.as_ref().map_or(values.clone(), |callee| format!("{callee}({values})"));
        let comment = equation.comment.as_ref().map(|text| format!("  -- {}\n", text.replace(['\n', '\r'], " ")));
        comment.unwrap_or_default() + &self.definition(&self.list(&equation.streams), &value)
    }

    /// On one line if it fits, and else with a line for each case.
    fn definition(&self, streams: &str, value: &str) -> String {
        let line = format!("{streams} = {value};");
        if line.len() <= WIDTH || !value.starts_with("if ") {
            return wrapped("  ", &line);
        }
        let cases = format!("{value};").replace(" else if ", "\nelse if ");
        format!("  {streams} =\n") + &cases.lines().map(|case| wrapped("    ", case)).collect::<String>()
    }

    fn list<'t>(&self, terms: impl IntoIterator<Item = &'t Term>) -> String {
        terms.into_iter().map(|&term| self.term(term, LOOSEST)).collect::<Vec<_>>().join(", ")
    }

    fn term(&self, term: Term, needed: u8) -> String {
        let (text, level) = self.shared[term.0].clone().map_or_else(|| self.spelled(term), |name| (name, ATOM));
        if level < needed { format!("({text})") } else { text }
    }

    /// The text of the term itself, even if it has a name, and how tightly that binds.
    fn spelled(&self, term: Term) -> (String, u8) {
        let program = self.program;
        match program.terms[term] {
            Form::Const(value) => match program.terms.sort(term) {
                Sort::Bool => ((value != 0).to_string(), ATOM),
                Sort::Int => (value.to_string(), if value < 0 { 5 } else { ATOM }),
                Sort::Enum(at) => (program.enums[at].variants[value as usize].clone(), ATOM),
            },
            Form::Stream(at) => (program.draft.streams[at].name.clone(), ATOM),
            Form::Pre(operand) => (format!("pre {}", self.term(operand, ATOM)), 7),
            Form::Not(operand) => (format!("not {}", self.term(operand, ATOM)), 4),
            Form::Neg(operand) => (format!("-{}", self.term(operand, ATOM)), 5),
            Form::Infix(op, left, right) => {
                let (symbol, level, left_needs, right_needs) = notation(op);
                (format!("{} {symbol} {}", self.term(left, left_needs), self.term(right, right_needs)), level)
            }
            Form::If(condition, then, otherwise) => {
                let chained = matches!(program.terms[otherwise], Form::If(..));
                let otherwise = self.term(otherwise, if chained { LOOSEST } else { 1 });
                (format!("if {} then {} else {otherwise}", self.term(condition, 1), self.term(then, 1)), LOOSEST)
            }
        }
    }
}

/// `line` after `indent`, broken between words where it is too long.
fn wrapped(indent: &str, line: &str) -> String {
    let (mut text, mut column) = (indent.to_owned(), indent.len());
    for (at, word) in line.split(' ').enumerate() {
        if at > 0 && column + word.len() > WIDTH {
            text += &format!("\n{indent}    ");
            column = indent.len() + 4;
        } else if at > 0 {
            text.push(' ');
        }
        text += word;
        column += word.len() + 1;
    }
    text + "\n"
}
