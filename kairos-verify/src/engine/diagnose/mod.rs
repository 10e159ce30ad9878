//! Explains verdicts, and finds what deserves a warning. Nothing here can prove or refute a check.

pub mod checks;
pub mod covers;
mod dead_end;
mod denial;
mod doubt;
mod elements;
mod functions;
mod inquiry;
mod overflows;
mod remarks;
mod source;
mod step;
mod summary;
mod survey;
mod survey_entry;
mod vacuity;

pub use self::doubt::Doubts;
pub use self::remarks::remarks;
pub use self::source::as_source;
pub use self::summary::Summary;
pub use self::survey::{Basis, Scouting};
pub use self::survey_entry::SurveyEntry;
pub use self::vacuity::{Assumptions, assumptions};
