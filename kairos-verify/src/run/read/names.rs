//! Finds each input of a node among the names in a header or the keys of an object.

use kairos_lang::core::{Node, Type, Unit, VarId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lines::{is_blank, trim};
use super::mistake::{Mistake, listed, quoted};

/// An input, or one cell of it, and where a row has it.
pub struct Field<'u> {
    pub name: String,
    pub ty: &'u Type,
    pub column: usize,
    /// The radix that the column's name states.
    pub radix: Option<u32>,
}

/// What a node wants of a trace.
pub struct Inputs<'u> {
    pub unit: &'u Unit,
    pub node: &'u str,
    /// The folded name of each of the node's variables.
    variables: FxHashSet<String>,
    /// The same as they are written.
    names: FxHashSet<&'u str>,
    inputs: Vec<Input<'u>>,
    /// How many inputs and cells have each folded name.
    folded: FxHashMap<String, usize>,
}

struct Input<'u> {
    name: &'u str,
    ty: &'u Type,
    /// Empty for a scalar.
    cells: Vec<String>,
}

#[derive(Clone, Copy)]
struct Column {
    index: usize,
    radix: Option<u32>,
}

/// How well some names serve.
#[derive(Default)]
pub struct Layout<'u> {
    /// In the order of the inputs' cells.
    pub fields: Vec<Field<'u>>,
    pub missing: Vec<String>,
    /// A name that two columns have.
    pub twice: Option<(String, [usize; 2])>,
}

impl<'u> Inputs<'u> {
    pub fn new(unit: &'u Unit, node: &'u Node) -> Inputs<'u> {
        let input = |&var: &VarId| {
            let (name, ty) = (unit[var].name.text.as_str(), &unit[var].ty);
            Input { name, ty, cells: if ty.is_array() { unit.cell_names(name, ty) } else { Vec::new() } }
        };
        let inputs: Vec<Input> = node.inputs.iter().map(input).collect();
        let mut folded = FxHashMap::default();
        for input in &inputs {
            for name in input.cells.iter().map(String::as_str).chain([input.name]) {
                *folded.entry(fold(name)).or_default() += 1;
            }
        }
        let variables = node.vars().map(|var| fold(&unit[var].name.text)).collect();
        let names = node.vars().map(|var| unit[var].name.text.as_str()).collect();
        Inputs { unit, node: &node.name.text, variables, names, inputs, folded }
    }

    /// Whether `name` may stand for one of the node's variables.
    pub fn is_variable(&self, name: &str) -> bool {
        self.variables.contains(&fold(name))
    }

    /// Whether a variable has exactly this `name`.
    pub fn is_taken(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    pub fn is_named(&self, name: &str) -> bool {
        self.inputs.iter().any(|input| input.name == name)
    }

    /// The header that a clean table would have.
    pub fn columns(&self) -> Vec<String> {
        self.inputs.iter().flat_map(|input| self.unit.cell_names(input.name, input.ty)).collect()
    }

    /// An exact name wins over one in another case or spacing, and that over one with a unit after it.
    pub fn locate<'n>(&self, names: impl Iterator<Item = &'n str>) -> Layout<'u> {
        let mut tiers: [FxHashMap<String, Vec<Column>>; 3] = Default::default();
        for (column, name) in names.enumerate() {
            let label = Label::of(name);
            let keys = [(name.to_owned(), None), (fold(name), None), (fold(label.name), label.radix())];
            for (tier, (key, radix)) in tiers.iter_mut().zip(keys) {
                tier.entry(key).or_default().push(Column { index: column, radix });
            }
        }
        let find = |name: &str| {
            let folded = fold(name);
            // Inputs that differ only in case must be spelled exactly.
            let mut loose = tiers[1..].iter().filter(|_| self.folded[&folded] == 1);
            tiers[0].get(name).or_else(|| loose.find_map(|tier| tier.get(&folded)))
        };
        let mut layout = Layout::default();
        for input in &self.inputs {
            if input.cells.iter().any(|cell| find(cell).is_some()) {
                input.cells.iter().for_each(|cell| layout.add(cell, input.ty.scalar(), find(cell)));
            } else {
                layout.add(input.name, input.ty, find(input.name));
            }
        }
        layout
    }
}

impl<'u> Layout<'u> {
    fn add(&mut self, name: &str, ty: &'u Type, columns: Option<&Vec<Column>>) {
        let name = name.to_owned();
        let Some(columns) = columns else { return self.missing.push(name) };
        if let [first, second, ..] = columns[..] {
            self.twice.get_or_insert((name.clone(), [first.index, second.index]));
        }
        self.fields.push(Field { name, ty, column: columns[0].index, radix: columns[0].radix });
    }

    /// The fields, if each input has exactly one `kind` ("column" or "key") among `names`.
    pub fn complete(self, kind: &str, names: &[&str]) -> Result<Vec<Field<'u>>, Mistake> {
        if !self.missing.is_empty() {
            let plural = if self.missing.len() == 1 { "" } else { "s" };
            let missing = listed(self.missing.iter().map(|name| format!("`{name}`")));
            let is_spare = |&(column, name): &(usize, &&str)| {
                !name.is_empty() && self.fields.iter().all(|field| field.column != column)
            };
            let spare = listed(names.iter().enumerate().filter(is_spare).map(|(_, name)| quoted(name)));
            let rename = if spare.is_empty() { spare } else { format!(", or rename one that no input uses: {spare}") };
            return Err(Mistake::new(
                format!("there is no {kind} for the input{plural} {missing}"),
                format!("add the {kind}{plural}{rename}"),
            ));
        }
        if let Some((name, [first, second])) = self.twice {
            let message = format!("{kind}s {} and {} both name the input `{name}`", first + 1, second + 1);
            return Err(Mistake::new(message, "remove or rename one of them"));
        }
        Ok(self.fields)
    }
}

/// A name without its case, and without what people put between words.
pub fn fold(name: &str) -> String {
    name.chars().filter(|&c| !is_blank(c) && c != '_' && c != '-').flat_map(char::to_lowercase).collect()
}

/// The name of a column, apart from the unit and the radix that follow it in brackets.
pub struct Label<'n> {
    pub name: &'n str,
    /// What the brackets hold.
    pub words: Vec<&'n str>,
}

impl<'n> Label<'n> {
    /// `rate (ml/h)`, `rate [ml/h]`, `adc[hex]` and `adc [mV] (hex)` have brackets. The cell `rate[0]` has none.
    pub fn of(text: &'n str) -> Label<'n> {
        let Some(last) = Label::split(text) else { return Label { name: text, words: Vec::new() } };
        let both = Label::split(trim(last.name)).filter(|first| first.radix().or(last.radix()).is_some());
        match both {
            Some(first) => Label { name: first.name, words: [first.words, last.words].concat() },
            None => last,
        }
    }

    pub fn radix(&self) -> Option<u32> {
        self.words.iter().find_map(|word| match word.to_ascii_lowercase().as_str() {
            "hex" | "hexadecimal" | "0x" => Some(16),
            "oct" | "octal" => Some(8),
            "bin" | "binary" => Some(2),
            _ => None,
        })
    }

    fn split(text: &'n str) -> Option<Label<'n>> {
        let between = |open, close| {
            let (name, inside) = text.strip_suffix(close)?.rsplit_once(open)?;
            let words = inside.split(|c| is_blank(c) || c == ',' || c == ';').filter(|word| !word.is_empty());
            Some(Label { name, words: words.collect() })
        };
        let is_no_index = |label: &Label| label.name.ends_with(' ') || label.radix().is_some();
        between('(', ')').or_else(|| between('[', ']').filter(is_no_index))
    }
}
