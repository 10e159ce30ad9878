//! `run`: steps a node over a recorded trace.
