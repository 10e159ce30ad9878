//! Reads what `why3 prove --json` prints: one JSON object after another.

use serde::Deserialize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Valid,
    /// The solver found the goal false, gave up, or ran out of memory.
    GaveUp,
    OutOfTime,
    /// The solver crashed or printed something else.
    Failure(String),
}

#[derive(Deserialize)]
struct Entry {
    term: Goal,
    #[serde(rename = "prover-result")]
    result: Outcome,
}

#[derive(Deserialize)]
struct Goal {
    goal_name: String,
}

#[derive(Deserialize)]
struct Outcome {
    answer: String,
}

/// The goals and their answers, or `None` if `output` is anything else. Its last object may be cut off.
pub fn read(output: &str) -> Option<Vec<(String, Answer)>> {
    let entries = serde_json::Deserializer::from_str(output).into_iter::<Entry>();
    let whole = entries.take_while(|entry| !entry.as_ref().is_err_and(serde_json::Error::is_eof));
    whole.map(|entry| entry.ok().map(|entry| (entry.term.goal_name, judge(entry.result.answer)))).collect()
}

fn judge(answer: String) -> Answer {
    let gave_up = ["Invalid", "Unknown", "Out", "Step"];
    match answer.as_str() {
        "Valid" => Answer::Valid,
        "Timeout" => Answer::OutOfTime,
        other if gave_up.iter().any(|word| other.starts_with(word)) => Answer::GaveUp,
        _ => Answer::Failure(answer),
    }
}
