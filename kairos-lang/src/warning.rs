//! The stable codes of warnings. Users write them in `allow`, and programs read them in JSON.

use serde::{Deserialize, Serialize};

macro_rules! codes {
    ($($(#[$doc:meta])* $variant:ident => $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Code {
            $($(#[$doc])* #[serde(rename = $name)] $variant,)*
        }

        impl Code {
            pub const ALL: &[Code] = &[$(Code::$variant),*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    /// A clause stops mattering after a fixed number of ticks.
    FirstTicksOnly => "first_ticks_only",
    /// A promise holds only because it never applies.
    SaysNothing => "says_nothing",
    /// A run that keeps the assumptions can reach a tick for which no input does.
    DeadEnd => "dead_end",
    /// Code computes with `int`, and may leave the `i64` that runs it.
    IntOverflow => "int_overflow",
    /// A declaration hides a constant, a pattern or an operator word.
    Shadowed => "shadowed",
    /// No run gets to a state, or takes a transition.
    Unreachable => "unreachable",
    /// It is not known whether any inputs can keep the assumptions.
    MaybeVacuous => "maybe_vacuous",
    /// The build holds a node or a function that the run leaves out.
    NotVerified => "not_verified",
    /// The rows of a trace are not evenly spaced in time.
    UnevenTime => "uneven_time",
    /// A build or a saved core is older than its source.
    Stale => "stale",
    /// A setting in `Cargo.toml` has no effect on this run.
    IgnoredSetting => "ignored_setting",
    /// A counterexample cannot be written as a test.
    NoTest => "no_test",
    /// A run breaks a check whose proof was accepted.
    ContradictedProof => "contradicted_proof",
}

impl Code {
    pub fn named(name: &str) -> Option<Code> {
        Code::ALL.iter().copied().find(|code| code.name() == name)
    }

    /// Whether `allow` may name it. A sign that the verifier is unsound is always shown.
    pub fn can_be_allowed(self) -> bool {
        self != Code::ContradictedProof
    }
}
