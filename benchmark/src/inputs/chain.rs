//! A chain of filters of three kinds. Each needs its input in a range, which the one before it guarantees.

pub const LENGTHS: [usize; 2] = [5, 50];

/// The child whose body holds the `tuning`.
pub const TUNED: &str = "slew";

/// `tuning` changes a constant in the body of one child, and none of the contracts.
pub fn nodes(length: usize, tuning: u128) -> String {
    let step = 10 + tuning;
    let kinds = [
        (TUNED, format!("level := level + (raw - level).clamp(-{step}, {step});")),
        ("smooth", "level := (3 * level + raw) / 4;".to_owned()),
        ("peak", "level := raw.max(level - 1);".to_owned()),
    ];
    let children = kinds.iter().map(|(name, body)| {
        format!(
            "node {name}(raw: int) returns (level: int)
contracts
    requires: G (raw >= 0 and raw <= 1000);
    ensures: G (level >= 0 and level <= 1000);
states Start(init), Going;
invariants
    in Going: level >= 0 and level <= 1000;
transitions
    Start: to Going {{ level := raw; }}
    Going: to Going {{ {body} }}
end\n\n"
        )
    });
    let instances = (0..length).map(|at| {
        let source = at.checked_sub(1).map_or_else(|| "raw".to_owned(), |before| format!("stage{before}.level"));
        format!("    stage{at} = {}({source});\n", kinds[at % kinds.len()].0)
    });
    format!(
        "{}node chain(raw: int) returns (percent: int)
instances
{}contracts
    requires: G (raw >= 0 and raw <= 1000);
    ensures: G (percent >= 0 and percent <= 100);
states Only(init);
transitions Only: to Only {{ percent := stage{}.level / 10; }}
end
",
        children.collect::<String>(),
        instances.collect::<String>(),
        length - 1
    )
}
