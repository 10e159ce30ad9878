//! A program as source text, with one statement or clause to a line, so that a line names what went wrong.

use std::fmt::{self, Display};
use std::rc::Rc;

use kairos_lang::core::IntType;

use crate::model::temporal::Formula;
use crate::program::*;

pub fn source(program: &Program) -> String {
    let mut printer = Printer::default();
    printer.line(format!("type Kind = {};", KINDS.join(" | ")));
    printer.aliases();
    printer.line("spec def answers(p: Formula, q: Formula) = G ($p => X $q);");
    for constant in &program.constants {
        printer.line(format!("const {};", declaration(constant)));
    }
    for function in &program.functions {
        let result = function.result.as_ref().expect("predicates belong to nodes").scalar;
        printer.line(format!("function {}({}): {result}", function.name, declarations(&function.parameters)));
        printer.contract(&function.contract);
        function.line.set(printer.line(format!("= {};", function.body)));
    }
    program.nodes.iter().for_each(|node| printer.node(node));
    printer.lines.join("\n") + "\n"
}

#[derive(Default)]
struct Printer {
    lines: Vec<String>,
    depth: usize,
}

impl Printer {
    fn line(&mut self, text: impl Display) -> u32 {
        self.lines.push(format!("{}{text}", "  ".repeat(self.depth)));
        self.lines.len() as u32
    }

    /// Another name for each scalar type, which every other declaration uses.
    fn aliases(&mut self) {
        let scalars = [Scalar::Bool, Scalar::Kind, Scalar::Int].into_iter().chain(IntType::ALL.map(Scalar::Sized));
        self.line(list(scalars.map(|scalar| format!("type Like_{scalar} = {scalar};")), " "));
    }

    fn claim(&mut self, word: &str, Claim(line, formula): &Claim) {
        line.set(self.line(format!("  {word}: {formula};")));
    }

    fn contract(&mut self, contract: &Contract) {
        if let Some(requires) = &contract.requires {
            self.line(format!("  requires: {requires};"));
        }
        contract.ensures.iter().for_each(|ensures| self.claim("ensures", ensures));
    }

    fn node(&mut self, node: &Node) {
        let [inputs, outputs] = [Role::Input, Role::Output].map(|role| declarations(node.with_role(role)));
        self.line(format!("#[kairos(monitor)] node {}({inputs}) returns ({outputs})", node.name));
        for (section, role) in [("locals", Role::Local), ("ghosts", Role::Ghost)] {
            self.line(format!("{section} {}", list(node.with_role(role).map(|var| declaration(var) + ";"), " ")));
        }
        self.line("instances");
        for Instance { line, name, node, arguments, .. } in &node.instances {
            let mut rest = arguments.iter();
            let argument = |var: &Rc<Var>| whole(&var.dimensions, &mut rest);
            let arguments = list(node.with_role(Role::Input).map(argument), ", ");
            line.set(self.line(format!("  {name} = {}({arguments});", node.name)));
        }
        self.line("observers");
        for Observer { var, first, when, step } in &node.observers {
            let (head, name) = (format!("  {}: {}", var.name, var.scalar), &var.name);
            self.line(match when {
                None => format!("{head} = {first} -> {step};"),
                Some(when) => {
                    format!("{head} init {{ {name} := {first}; }} step {{ if {when} then {name} := {step}; end; }}")
                }
            });
        }
        for predicate in &node.predicates {
            let parameters = declarations(&predicate.parameters);
            predicate.line.set(self.line(format!("predicate {}({parameters}) = {};", predicate.name, predicate.body)));
        }
        for Action { name, parameters, contract, body } in node.actions.iter().map(|action| &**action) {
            let section = if contract.requires.is_some() || contract.ensures.is_some() { " contracts" } else { "" };
            self.line(format!("action {name}({}){section}", declarations(parameters)));
            self.contract(contract);
            self.block("{", body, "}");
        }
        self.clauses(node);
        let state = |at: usize| format!("S{at}{}", if at == node.initial { "(init)" } else { "" });
        self.line(format!("states {};", list((0..node.states.len()).map(state), ", ")));
        self.line("transitions");
        for (at, transitions) in node.states.iter().enumerate().filter(|state| !state.1.is_empty()) {
            self.line(format!("S{at}:"));
            for Transition { line, target, guard, body } in transitions {
                let guard = guard.as_ref().map(|guard| format!(" when {guard}")).unwrap_or_default();
                line.set(self.block(format!("to S{target}{guard} {{"), body, "}"));
            }
        }
        self.line("end");
    }

    fn clauses(&mut self, node: &Node) {
        self.line("contracts");
        for (word, clauses) in [("requires", &node.requires), ("ensures", &node.ensures)] {
            for clause in clauses {
                let mark = if self.lines.len().is_multiple_of(3) { "initially" } else { "" };
                clause.line.set(self.line(format!("  {word}: {mark}({});", formula(&clause.formula, &clause.atoms))));
            }
        }
        self.line("invariants");
        for clause in &node.invariants {
            let states = list(clause.states.iter().map(|state| format!("S{state}")), ", ");
            clause.line.set(self.line(format!("  in {{{states}}}: {};", clause.atoms[0])));
        }
    }

    /// Returns the line of `opening`.
    fn block(&mut self, opening: impl Display, block: &Block, closing: &str) -> u32 {
        let first = self.line(opening);
        self.depth += 1;
        block.iter().for_each(|(line, stmt)| line.set(self.stmt(stmt)));
        self.depth -= 1;
        if !closing.is_empty() {
            self.line(closing);
        }
        first
    }

    fn stmt(&mut self, stmt: &Stmt) -> u32 {
        let next = self.lines.len() as u32 + 1;
        match stmt {
            Stmt::Assign(pairs) => {
                let targets = list(pairs.iter().map(|pair| &pair.0), ", ");
                self.line(format!("{targets} := {};", list(pairs.iter().map(|pair| &pair.1), ", ")))
            }
            Stmt::Fill(var, items) => self.line(format!("{} := {};", var.name, array(var, items))),
            Stmt::Call(action, arguments) => self.line(format!("{}({});", action.name, list(arguments, ", "))),
            Stmt::For(var, body) => self.block(format!("for {} {{", binder(var)), body, "}"),
            Stmt::If(condition, then, otherwise) => {
                self.block(format!("if {condition} then"), then, "");
                self.block(if otherwise.is_empty() { "" } else { "else" }, otherwise, "end;")
            }
            Stmt::Match(subject, arms) => {
                self.line(format!("match {subject} with"));
                for (at, arm) in arms.iter().enumerate() {
                    let takes_several = at + 1 == arms.len() && arms.len() < KINDS.len();
                    self.block(format!("| {} {{", if takes_several { "_" } else { KINDS[at] }), arm, "}");
                }
                self.line("end;")
            }
            Stmt::While { condition, invariants, variant, body } => {
                self.line(format!("while {condition}"));
                invariants.iter().for_each(|invariant| self.claim("invariant", invariant));
                self.claim("variant", variant);
                self.block("do", body, "end;")
            }
        };
        next
    }
}

pub fn list(items: impl IntoIterator<Item = impl Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// A value with these dimensions, made of the next `cells`.
pub fn whole(dimensions: &[Domain], cells: &mut impl Iterator<Item = impl Display>) -> String {
    match dimensions {
        [] => cells.next().expect("there is an item for each cell").to_string(),
        [outer, inner @ ..] => format!("[{}]", list((0..outer.size()).map(|_| whole(inner, cells)), ", ")),
    }
}

fn declarations<'a>(vars: impl IntoIterator<Item = &'a Rc<Var>>) -> String {
    list(vars.into_iter().map(|var| declaration(var)), ", ")
}

fn declaration(var: &Var) -> String {
    let prefix = if var.role == Role::Reference { "inout " } else { "" };
    let element = format!("{}{}", if var.at % 2 == 1 { "Like_" } else { "" }, var.scalar);
    let head = if var.dimensions.first() == Some(&Domain::Kind) {
        format!("{}[{}]: {element}", var.name, list(var.dimensions.iter().map(|_| "Kind"), " * Like_"))
    } else {
        let array = |element, domain: &Domain| format!("[{element}; {}]", domain.size());
        format!("{}: {}", var.name, var.dimensions.iter().rfold(element, array))
    };
    if var.initial == 0 && var.role != Role::Constant {
        return format!("{prefix}{head}");
    }
    format!("{head} = {}", whole(&var.dimensions, &mut std::iter::repeat(Expr::Literal(var.initial, var.scalar))))
}

/// The `items` of an array like `var`: as the name of a variable if they are all its cells, and else as a list.
fn array(var: &Var, items: &[Expr]) -> String {
    let (first, back) = if let Expr::Pre(earlier, back) = &items[0] { (&**earlier, *back) } else { (&items[0], 0) };
    let earlier = |read: Expr| if back == 0 { read } else { Expr::Pre(read.into(), back) };
    match first {
        Expr::Read(Place(source, _))
            if source.dimensions == var.dimensions
                && list(source.reads().into_iter().map(earlier), ",") == list(items, ",") =>
        {
            earlier(Expr::of(source)).to_string()
        }
        _ => whole(&var.dimensions, &mut items.iter()),
    }
}

fn binder(var: &Var) -> String {
    match var.role {
        Role::Bound(Domain::Below(size)) => format!("{} in 0..={}", var.name, size - 1),
        _ => format!("{} in Kind", var.name),
    }
}

fn formula(whole: &Formula, atoms: &[Expr]) -> String {
    let part = |part: &Formula| formula(part, atoms);
    match whole {
        Formula::Constant(value) => value.to_string(),
        Formula::Atom(at) => atoms[*at].to_string(),
        Formula::Not(f) => format!("(not {})", part(f)),
        Formula::And(parts) => format!("({})", list(parts.iter().map(part), " and ")),
        Formula::Or(parts) => format!("({})", list(parts.iter().map(part), " or ")),
        Formula::Implies(f, g) => format!("({} => {})", part(f), part(g)),
        Formula::Next(f) => format!("(X {})", part(f)),
        Formula::Always(f) => match &**f {
            Formula::Implies(trigger, answer) => match &**answer {
                Formula::Next(answer) => format!("answers([{}], [{}])", part(trigger), part(answer)),
                _ => format!("(G {})", part(f)),
            },
            _ => format!("(G {})", part(f)),
        },
        Formula::WeakUntil(f, g) => format!("({} W {})", part(f), part(g)),
        Formula::Release(f, g) => format!("({} R {})", part(f), part(g)),
        Formula::Within(ticks, f) => format!("within({ticks}, {})", part(f)),
        Formula::During(ticks, f) => format!("during({ticks}, {})", part(f)),
    }
}

impl Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Scalar::Bool => f.write_str("bool"),
            Scalar::Kind => f.write_str("Kind"),
            Scalar::Int => f.write_str("int"),
            Scalar::Sized(ty) => ty.fmt(f),
        }
    }
}

impl Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.name)?;
        self.1.iter().try_for_each(|index| write!(f, "[{index}]"))
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Expr::Literal(value, Scalar::Bool) => write!(f, "{}", *value != 0),
            Expr::Literal(value, Scalar::Kind) => f.write_str(KINDS[*value as usize]),
            Expr::Literal(value, _) => write!(f, "{value}"),
            Expr::Read(place) => place.fmt(f),
            Expr::Pre(value, 1) => write!(f, "pre({value})"),
            Expr::Pre(value, ticks) => write!(f, "pre_k({value}, {ticks})"),
            Expr::Quantified(word, var, body) => write!(f, "({word} {}: {body})", binder(var)),
            Expr::Call(function, arguments) => write!(f, "{}({})", function.name, list(arguments, ", ")),
            Expr::Equals(var, items) => write!(f, "({} == {})", var.name, array(var, items)),
            Expr::Apply(operator, ty, operands) => match (*operator, &operands[..]) {
                ("not", [value]) => write!(f, "(not {value})"),
                ("neg", [value]) => write!(f, "(-{value})"),
                ("as", [value]) => write!(f, "({value} as {ty})"),
                ("if", [test, then, otherwise]) => write!(f, "(if {test} then {then} else {otherwise} end)"),
                (_, [receiver, rest @ ..]) if operator.starts_with('.') => {
                    write!(f, "{receiver}{operator}({})", list(rest, ", "))
                }
                _ => write!(f, "({})", list(operands, &format!(" {operator} "))),
            },
        }
    }
}
