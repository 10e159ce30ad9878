//! The `kairos_node!` macro.
