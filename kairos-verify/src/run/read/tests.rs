//! Traces as they come, and as they must be refused.
