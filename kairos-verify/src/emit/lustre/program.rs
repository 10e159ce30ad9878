//! A Lustre program under construction: its types, its finished nodes and the equations of the next one.

use kairos_lang::core::{FunctionId, NodeId, Type, Unit};
use rustc_hash::FxHashMap;

use super::names::Names;
use super::term::{Form, Sort, Term, Terms};

pub struct Enum {
    pub name: String,
    pub variants: Vec<String>,
}

pub struct Program<'u> {
    pub unit: &'u Unit,
    pub names: Names,
    /// The unit's own, and then those for control and automaton states.
    pub enums: Vec<Enum>,
    pub functions: FxHashMap<FunctionId, String>,
    pub nodes: FxHashMap<NodeId, String>,
    /// The finished nodes, callees first.
    pub text: String,
    pub terms: Terms,
    pub draft: Draft,
}

/// The node being written. Its inputs and outputs are streams.
#[derive(Default)]
pub struct Draft {
    pub streams: Vec<Stream>,
    pub equations: Vec<Equation>,
    /// Each with its range, if the node may assume one.
    pub inputs: Vec<(Term, Option<(i128, i128)>)>,
    pub outputs: Vec<Term>,
    pub assertions: Vec<Term>,
    pub properties: Vec<Term>,
    /// The results of the functions called so far, by their arguments.
    pub calls: FxHashMap<(FunctionId, Vec<Term>), Vec<Term>>,
}

pub struct Stream {
    pub name: String,
    /// An index into the equations; an input has none.
    pub equation: Option<usize>,
}

pub struct Equation {
    pub comment: Option<String>,
    pub streams: Vec<Term>,
    /// The node that is called on `values`. Without one, there is one stream and one value.
    pub callee: Option<String>,
    pub values: Vec<Term>,
}

impl<'u> Program<'u> {
    pub fn new(unit: &'u Unit) -> Program<'u> {
        let mut program = Program {
            unit,
            names: Names::default(),
            enums: Vec::new(),
            functions: FxHashMap::default(),
            nodes: FxHashMap::default(),
            text: String::new(),
            terms: Terms::default(),
            draft: Draft::default(),
        };
        for declared in &unit.enums {
            program.enumeration(&declared.name.text, declared.variants.iter().map(|variant| variant.text.clone()));
        }
        program
    }

    pub fn enumeration(&mut self, name: &str, variants: impl Iterator<Item = String>) -> Sort {
        let name = self.names.global(name);
        let variants = variants.map(|variant| self.names.global(&variant)).collect();
        self.enums.push(Enum { name, variants });
        Sort::Enum(self.enums.len() - 1)
    }

    pub fn stream(&mut self, name: &str, sort: Sort) -> Term {
        self.draft.streams.push(Stream { name: self.names.stream(name), equation: None });
        self.terms.intern(Form::Stream(self.draft.streams.len() - 1), sort)
    }

    /// A stream for each cell of a value.
    pub fn streams(&mut self, name: &str, ty: &Type) -> Vec<Term> {
        self.unit.cell_names(name, ty).iter().map(|cell| self.stream(cell, sort_of(ty))).collect()
    }

    /// The same, as inputs. The inputs of the main node carry their range.
    pub fn inputs(&mut self, name: &str, ty: &Type, main: bool) -> Vec<Term> {
        let cells = self.streams(name, ty);
        self.draft.inputs.extend(cells.iter().map(|&cell| (cell, range_of(ty).filter(|_| main))));
        cells
    }

    pub fn add(&mut self, equation: Equation) {
        for &stream in &equation.streams {
            if let Form::Stream(at) = self.terms[stream] {
                self.draft.streams[at].equation = Some(self.draft.equations.len());
            }
        }
        self.draft.equations.push(equation);
    }

    pub fn equate(&mut self, stream: Term, value: Term) {
        self.add(Equation { comment: None, streams: vec![stream], callee: None, values: vec![value] });
    }

    pub fn define(&mut self, name: &str, value: Term, comment: Option<String>) -> Term {
        let stream = self.stream(name, self.terms.sort(value));
        self.add(Equation { comment, streams: vec![stream], callee: None, values: vec![value] });
        stream
    }

    /// A new stream that follows `stream` by one tick.
    pub fn previous(&mut self, name: &str, initial: i128, stream: Term) -> Term {
        let value = self.terms.delayed(initial, stream);
        self.define(name, value, None)
    }
}

pub fn sort_of(ty: &Type) -> Sort {
    match ty.scalar() {
        Type::Bool => Sort::Bool,
        Type::Enum(id) => Sort::Enum(id.index()),
        _ => Sort::Int,
    }
}

/// The bounds on each cell of a sized type.
pub fn range_of(ty: &Type) -> Option<(i128, i128)> {
    if let Type::Sized(sized) = ty.scalar() { Some(sized.range()) } else { None }
}
