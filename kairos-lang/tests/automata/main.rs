//! The automata, held against the meaning of their formulas.

mod formulas;
mod random;
mod scale;
mod wording;
