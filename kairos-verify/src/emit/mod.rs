//! What `emit` prints, apart from the core and the obligations.

pub mod hoa;
pub mod lustre;
pub mod picture;
mod watchers;
