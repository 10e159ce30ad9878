//! Freezes a release as `tests/releases/COMMIT`: its cases and example crates, and what its own command made of them.
//!
//! ```text
//! cargo run -p kairos-tests --bin freeze -- COMMIT PATH_OF_ITS_CARGO_KAIROS
//! ```
//!
//! A case that is already in that folder is recorded too.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use kairos_lang::core::{Type, Unit, VarId};
use kairos_tests::{Run, Sandbox, repository};
use serde_json::{Map, Value, json};

const TICKS: usize = 24;

fn main() {
    let [_, commit, binary] = &std::env::args().collect::<Vec<_>>()[..] else {
        panic!("give the commit of a release, and the path of its `cargo-kairos`");
    };
    let release = Sandbox::new(fs::canonicalize(binary).unwrap());
    let mut archive = Command::new("git");
    Run::of(archive.current_dir(repository()).args(["archive", commit, "--output"]).arg(release.path("tar"))).exits(0);
    Run::of(release.program("tar").args(["xf", "tar"])).exits(0);

    let frozen = repository().join("tests/releases").join(commit);
    fs::create_dir_all(&frozen).unwrap();
    Run::of(release.program("cp").args(["-R", "tests/cases", "examples"]).arg(&frozen)).exits(0);
    Run::of(release.program("cp").arg("-R").arg(frozen.join("cases")).arg(".")).exits(0);
    // Cargo reads every manifest of a repository that a user depends on, and these belong to no workspace.
    for manifest in files(&frozen.join("examples")).iter().filter(|file| file.ends_with("Cargo.toml")) {
        fs::rename(manifest, manifest.with_extension("toml.frozen")).unwrap();
    }

    let mut records = Vec::new();
    for case in files(&frozen.join("cases")) {
        if case.extension().is_some_and(|extension| extension == "kairos") && !case.iter().any(|part| part == "parts") {
            records.push(record(&release, &[case.strip_prefix(&frozen).unwrap().to_str().unwrap()]));
        }
    }
    for library in files(&frozen.join("examples")).iter().filter(|file| file.ends_with("src/lib.rs")) {
        let package = library.ancestors().nth(2).unwrap().file_name().unwrap();
        records.push(record(&release, &["--package", package.to_str().unwrap()]));
    }
    let path = frozen.join("records.jsonl");
    fs::write(&path, records.iter().map(|record| format!("{record}\n")).collect::<String>()).unwrap();
    Run::of(Command::new("gzip").args(["--best", "--no-name", "--force"]).arg(path)).exits(0);
}

/// All that are below `path`, in order.
fn files(path: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(path) else { return vec![path.to_owned()] };
    let mut files: Vec<PathBuf> = entries.flat_map(|entry| files(&entry.unwrap().path())).collect();
    files.sort();
    files
}

/// What the release says of the nodes that the arguments in `subject` choose.
fn record(release: &Sandbox, subject: &[&str]) -> Value {
    let run = |arguments: &[&str]| release.run(&[arguments, subject].concat());
    let _ = fs::remove_dir_all(release.path("traces"));
    let proving = ["verify", "--format=json", "--backend=smt", "--prover=z3", "--timeout=600", "--no-cache"];
    let verified = run(&[&proving[..], &["--emit-traces=traces", "--trace-format=csv,jsonl"]].concat());
    let listed = run(&["list", "--format=json"]);
    let cores = run(&["emit", "core"]).stdout;

    let replay = |node: &str, format: &str, inputs: String| {
        release.write("inputs", &inputs);
        let ran = run(&["run", "--inputs=inputs", "--all-variables", "--node", node, "--format", format]);
        assert!(matches!(ran.code, Some(0 | 1)), "{subject:?}: {ran}");
        json!({ "node": node, "format": format, "inputs": inputs, "code": ran.code, "outputs": ran.stdout })
    };
    let mut runs = Vec::new();
    for trace in files(&release.path("traces")).iter().filter(|trace| trace.is_file()) {
        let (node, _) = trace.file_name().unwrap().to_str().unwrap().split_once('-').unwrap();
        runs.push(replay(node, trace.extension().unwrap().to_str().unwrap(), fs::read_to_string(trace).unwrap()));
    }
    for unit in cores.lines().map(|core| Unit::from_json(core).unwrap()) {
        let Some(node) = unit.nodes.last() else { continue };
        let mut random = fastrand::Rng::with_seed(0);
        let tick = |_| {
            let input = |&var: &VarId| (unit[var].name.text.clone(), any_value(&unit, &unit[var].ty, &mut random));
            format!("{}\n", Value::Object(node.inputs.iter().map(input).collect::<Map<_, _>>()))
        };
        runs.push(replay(&node.name.text, "csv", (0..TICKS).map(tick).collect()));
    }
    json!({ "subject": subject, "verify": verified.json(), "list": listed.json(), "cores": cores, "runs": runs })
}

/// Numbers are small, so that a run seldom ends in an overflow at once.
fn any_value(unit: &Unit, ty: &Type, random: &mut fastrand::Rng) -> Value {
    match ty {
        Type::Bool => json!(random.bool()),
        Type::Sized(sized) if !sized.signed() => json!(random.u8(..12)),
        Type::Int | Type::Sized(_) => json!(random.i8(-8..12)),
        Type::Enum(id) => json!(random.choice(&unit[*id].variants).unwrap().text),
        Type::Array { element, length, .. } => (0..*length).map(|_| any_value(unit, element, random)).collect(),
    }
}
