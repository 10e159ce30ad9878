//! Holds today's JSON against a release's. Fields may be added, and an undecided check or an error may get an answer.
//! Wording, warnings, statistics and the solver's choice of values may change. Nothing else may.

use serde_json::Value;

/// Fields that keep their form, but not their values.
const FREE: [&str; 10] =
    ["message", "help", "reason", "tools", "stats", "cached", "inferred", "opened", "step", "arguments"];

/// What only an undecided check has.
const DOUBT: [&str; 5] = ["verdict", "message", "reason", "help", "step"];

/// Where `new` fails to keep what `old` says.
pub fn breaks(old: &Value, new: &Value) -> Vec<String> {
    let mut comparison = Comparison::default();
    if old["verdict"] != "error" || new["verdict"] == "error" {
        comparison.meaning("", old, new);
    }
    comparison.breaks
}

pub fn exit_code(document: &Value) -> i32 {
    match document["verdict"].as_str() {
        Some("proved") => 0,
        Some("refuted" | "vacuous") => 1,
        Some("undecided") => 3,
        _ => 2,
    }
}

/// Whether `run` prints what it did. A row of JSON may gain fields.
pub fn same_rows(old: &str, new: &str) -> bool {
    let same = |(old, new)| match (serde_json::from_str(old), serde_json::from_str::<Value>(new)) {
        (Ok(Value::Object(old)), Ok(new)) => old.iter().all(|(key, value)| new.get(key) == Some(value)),
        _ => old == new,
    };
    old.lines().count() == new.lines().count() && old.lines().zip(new.lines()).all(same)
}

#[derive(Default)]
struct Comparison {
    breaks: Vec<String>,
}

impl Comparison {
    fn meaning(&mut self, at: &str, old: &Value, new: &Value) {
        match (old, new) {
            (Value::Object(fields), Value::Object(_)) => {
                let is_decided = old["verdict"] == "undecided" && new["verdict"] != "undecided";
                for (key, field) in fields.iter().filter(|(key, _)| !(is_decided && DOUBT.contains(&key.as_str()))) {
                    self.field(&format!("{at}.{key}"), key, field, new.get(key));
                }
            }
            (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
                for (index, (old, new)) in old.iter().zip(new).enumerate() {
                    self.meaning(&format!("{at}[{index}]"), old, new);
                }
            }
            _ if old != new => self.differs(at, old, new),
            _ => {}
        }
    }

    fn field(&mut self, at: &str, key: &str, old: &Value, new: Option<&Value>) {
        let Some(new) = new else { return self.breaks.push(format!("{at} is gone")) };
        match key {
            "diagnostics" => self.diagnostics(at, old, new),
            "trace" => self.trace(at, old, new),
            _ if FREE.contains(&key) => self.form(at, old, new),
            _ => self.meaning(at, old, new),
        }
    }

    /// A counterexample is still as short, ends in a fault if it did, and shows the same variables.
    fn trace(&mut self, at: &str, old: &Value, new: &Value) {
        let faults = |trace| items(trace).map(|tick| tick["outputs"].is_null()).collect::<Vec<_>>();
        if faults(old) == faults(new) { self.form(at, old, new) } else { self.differs(at, old, new) }
    }

    /// Each has the fields that they had, and the first error is still named at its line.
    fn diagnostics(&mut self, at: &str, old: &Value, new: &Value) {
        if let Some(model) = items(old).next() {
            items(new).for_each(|said| self.form(at, model, said));
        }
        let is_at = |error: &Value, said: &Value| ["level", "file", "line"].iter().all(|&key| said[key] == error[key]);
        let error = items(old).find(|said| said["level"] == "error");
        if !new.is_array() || error.is_some_and(|error| !items(new).any(|said| is_at(error, said))) {
            self.differs(at, old, new);
        }
    }

    /// The same fields and types. `null` stands for anything.
    fn form(&mut self, at: &str, old: &Value, new: &Value) {
        match (old, new) {
            (Value::Null, _) | (_, Value::Null) => {}
            (Value::Object(old), Value::Object(new)) => {
                for (key, old) in old {
                    match new.get(key) {
                        Some(new) => self.form(&format!("{at}.{key}"), old, new),
                        None => self.breaks.push(format!("{at}.{key} is gone")),
                    }
                }
            }
            (Value::Array(old), Value::Array(new)) => {
                old.iter().zip(new).for_each(|(old, new)| self.form(&format!("{at}[]"), old, new));
            }
            _ if std::mem::discriminant(old) != std::mem::discriminant(new) => self.differs(at, old, new),
            _ => {}
        }
    }

    fn differs(&mut self, at: &str, old: &Value, new: &Value) {
        self.breaks.push(format!("{at} was {old}, and is {new}"));
    }
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

#[test]
fn only_additions_and_answers_are_allowed() {
    let old = r#"{"stats": {"goals": 2}, "checks": [{"verdict": "undecided", "reason": "slow"},
        {"verdict": "refuted", "line": 4, "trace": [{"inputs": {"x": 1}, "outputs": {}}]}]}"#;
    let breaks = |from, to| breaks(&old.parse().unwrap(), &old.replace(from, to).parse().unwrap()).len();
    let allowed = [
        (r#""goals": 2"#, r#""goals": 3, "more": 1"#),
        (r#""undecided", "reason": "slow""#, r#""proved""#),
        (r#""x": 1"#, r#""x": 2"#),
    ];
    let forbidden = [
        ("goals", "aims"),
        ("reason", "why"),
        ("refuted", "undecided"),
        ("4", "5"),
        (r#""x": 1"#, r#""x": "1""#),
        (r#""outputs": {}"#, r#""outputs": null"#),
        (r#"{"verdict": "undecided", "reason": "slow"},"#, ""),
    ];
    assert_eq!(allowed.map(|(from, to)| breaks(from, to)), [0; 3]);
    assert_eq!(forbidden.map(|(from, to)| breaks(from, to)), [1; 7]);
}
