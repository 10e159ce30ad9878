//! The hardware and the versions that a set of figures belongs to.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::bench::Bench;
use crate::report::Table;
use crate::tool::Tool;

pub fn describe(bench: &Bench) {
    let unknown = || "unknown".to_owned();
    let cores = std::thread::available_parallelism().map_or_else(|_| unknown(), |cores| cores.to_string());
    let processor = field("/proc/cpuinfo", "model name").unwrap_or_else(unknown);
    let memory = kilobytes("/proc/meminfo", "MemTotal").map_or_else(unknown, |size| format!("{} GiB", size >> 20));
    let mut table = Table::new("Set-up", &["part", "what was used"]);
    table.row("processor", [format!("{processor} ({}), {cores} cores", std::env::consts::ARCH)]);
    table.row("memory", [memory]);
    let own = [
        ("Kairos", &*bench.kairos),
        ("Rust", Path::new("rustc")),
        ("Why3", Path::new("why3")),
        ("z3", Path::new("z3")),
    ];
    for (name, program) in own {
        table.row(name, [version(program, "--version").unwrap_or_else(|| "not installed".to_owned())]);
    }
    for peer in Tool::PEERS {
        let version = bench.peers.contains(&peer).then(|| peer.version()).flatten();
        table.row(peer.name(), [version.unwrap_or_else(|| "not run".to_owned())]);
    }
    table.row("timing", [format!("median of {}, timeout {} s", bench.repeats, bench.timeout.as_secs())]);
    table.print();
}

/// The first line that the program prints about itself, if it runs.
pub fn version(program: &Path, flag: &str) -> Option<String> {
    let output = Command::new(program).arg(flag).output().ok().filter(|output| output.status.success())?;
    String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).lines().next().map(str::to_owned)
}

/// A size from a file of `/proc`.
pub fn kilobytes(file: &str, name: &str) -> Option<u64> {
    field(file, name)?.strip_suffix(" kB")?.parse().ok()
}

fn field(file: &str, name: &str) -> Option<String> {
    let text = fs::read_to_string(file).ok()?;
    text.lines().find_map(|line| Some(line.strip_prefix(name)?.split_once(':')?.1.trim().to_owned()))
}
