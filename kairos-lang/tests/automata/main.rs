//! The automata, held against the meaning of their formulas.

mod formulas;
mod random;
mod run;
mod scale;
mod timed;
mod wording;
