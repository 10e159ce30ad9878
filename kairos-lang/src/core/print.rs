//! Shows a core expression in the node language, for labels and messages.

use super::{Arith, ExprId, Op, Unit};

/// Shared expressions can be exponentially long as text, so a label stops at about this many bytes.
const LONGEST: usize = 2000;

const IMPLIES: u8 = 0;
const UNTIL: u8 = 1;
const OR: u8 = 2;
const AND: u8 = 3;
const PREFIX: u8 = 4;
const COMPARE: u8 = 5;
const SUM: u8 = 6;
const PRODUCT: u8 = 7;
const CAST: u8 = 8;
const UNARY: u8 = 9;
const ATOM: u8 = 10;

impl Unit {
    /// `expr` as source, with predicates under their own names.
    pub fn expr_text(&self, expr: ExprId) -> String {
        self.text_within(expr, IMPLIES)
    }

    /// The same, in brackets unless it can stand as it is after `not`, or beside `and` or `or`.
    pub fn operand_text(&self, expr: ExprId) -> String {
        self.text_within(expr, PREFIX)
    }

    fn text_within(&self, expr: ExprId, level: u8) -> String {
        let mut printer = Printer { unit: self, text: String::new() };
        printer.expr(expr, level);
        if printer.text.len() > LONGEST {
            printer.text += " ...";
        }
        printer.text
    }
}

struct Printer<'a> {
    unit: &'a Unit,
    text: String,
}

/// How an operator is written: text before, between and after its operands, and how tightly it binds.
struct Form(String, &'static str, &'static str, u8);

impl Printer<'_> {
    fn put(&mut self, text: &str) {
        if self.text.len() <= LONGEST {
            self.text += text;
        }
    }

    fn expr(&mut self, id: ExprId, outer: u8) {
        let unit = self.unit;
        if self.text.len() > LONGEST {
            return;
        }
        if let Ok(at) = unit.labels.binary_search_by_key(&id, |label| label.0) {
            return self.put(&unit.labels[at].1);
        }
        let expr = &unit[id];
        let Form(before, between, after, level) = self.form(id);
        self.put(if level < outer { "(" } else { "" });
        match expr.op {
            Op::If => {
                for (word, &arg) in ["if ", " then ", " else "].into_iter().zip(&expr.args) {
                    self.put(word);
                    self.expr(arg, IMPLIES);
                }
                self.put(" end");
            }
            Op::Cast => {
                self.expr(expr.args[0], CAST);
                self.put(&format!(" as {}", unit.type_name(&expr.ty)));
            }
            Op::Saturating(_) | Op::Wrapping(_) | Op::Abs | Op::Min | Op::Max | Op::Clamp | Op::Index => {
                self.expr(expr.args[0], ATOM);
                self.put(&before);
                self.operands(&expr.args[1..], between, IMPLIES, IMPLIES);
            }
            _ => {
                self.put(&before);
                let (first, rest) = match level {
                    ATOM => (IMPLIES, IMPLIES),
                    IMPLIES | UNTIL => (level + 1, level),
                    COMPARE => (level + 1, level + 1),
                    _ => (level, level + 1),
                };
                self.operands(&expr.args, between, first, rest);
            }
        }
        self.put(after);
        self.put(if level < outer { ")" } else { "" });
    }

    fn operands(&mut self, args: &[ExprId], between: &str, first: u8, rest: u8) {
        for (at, &arg) in args.iter().enumerate() {
            self.put(if at == 0 { "" } else { between });
            self.expr(arg, if at == 0 { first } else { rest });
        }
    }

    fn form(&self, id: ExprId) -> Form {
        let expr = &self.unit[id];
        let word = |text: String, level| Form(text, "", "", level);
        let infix = |between, level| Form(String::new(), between, "", level);
        let call = |name: &str| Form(format!("{name}("), ", ", ")", ATOM);
        match expr.op {
            Op::Const(value) => word(self.unit.value_text(&expr.ty, &[value]), if value < 0 { UNARY } else { ATOM }),
            Op::Read { var, back } => {
                let name = &self.unit[var].name.text;
                let text = match back {
                    0 => name.clone(),
                    1 => format!("pre({name})"),
                    _ => format!("pre_k({name}, {back})"),
                };
                word(text, ATOM)
            }
            Op::Not => word("not ".to_owned(), PREFIX),
            Op::Next => word("X ".to_owned(), PREFIX),
            Op::Always => word("G ".to_owned(), PREFIX),
            Op::Neg => word("-".to_owned(), UNARY),
            Op::And => infix(" and ", AND),
            Op::Or => infix(" or ", OR),
            Op::Implies => infix(" => ", IMPLIES),
            Op::WeakUntil => infix(" W ", UNTIL),
            Op::Release => infix(" R ", UNTIL),
            Op::Eq => infix(" == ", COMPARE),
            Op::Ne => infix(" != ", COMPARE),
            Op::Lt => infix(" < ", COMPARE),
            Op::Le => infix(" <= ", COMPARE),
            Op::Gt => infix(" > ", COMPARE),
            Op::Ge => infix(" >= ", COMPARE),
            Op::Arith(Arith::Add) => infix(" + ", SUM),
            Op::Arith(Arith::Sub) => infix(" - ", SUM),
            Op::Arith(Arith::Mul) => infix(" * ", PRODUCT),
            Op::Div => infix(" / ", PRODUCT),
            Op::Rem => infix(" % ", PRODUCT),
            Op::Cast => infix("", CAST),
            Op::If => infix("", ATOM),
            Op::Saturating(op) => call(&format!(".saturating_{}", op.name())),
            Op::Wrapping(op) => call(&format!(".wrapping_{}", op.name())),
            Op::Abs => call(".abs"),
            Op::Min => call(".min"),
            Op::Max => call(".max"),
            Op::Clamp => call(".clamp"),
            Op::Index | Op::Array => Form("[".to_owned(), ", ", "]", ATOM),
            Op::Call(function) => call(&self.unit[function].name.text),
            Op::Within(ticks) => Form(format!("within({ticks}, "), "", ")", ATOM),
            Op::During(ticks) => Form(format!("during({ticks}, "), "", ")", ATOM),
        }
    }
}
