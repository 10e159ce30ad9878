//! Finds the provers on this system, and says how to get the missing ones.

mod install;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use rustix::fs::Access;

pub use self::install::how_to_install;
use crate::cache::{self, Cache, Key};
use crate::process::{Child, Line};

/// A program has as long as a proof to tell its version, and at least this long.
const PATIENCE: Duration = Duration::from_secs(5);

/// Releases of z3 that answer `unsat` where there is a model, each with its fault and the release that mends it.
const UNSOUND_Z3: [(&str, &str, &str); 2] = [
    ("4.8.13", "derives equalities that do not follow", "4.8.14"),
    ("5.0.0", "confuses the divisors of two remainders", "5.1.0"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Prover {
    Z3,
    Cvc5,
}

impl Prover {
    pub fn name(self) -> &'static str {
        match self {
            Prover::Z3 => "z3",
            Prover::Cvc5 => "cvc5",
        }
    }

    /// The arguments that it gets from both backends. None needs quoting.
    pub fn arguments(self) -> &'static [&'static str] {
        match self {
            // Solving equations under a disjunction makes z3 4.12.0 to 4.12.2 answer `unsat` where there is a model.
            Prover::Z3 => &["-smt2", "tactic.solve_eqs.context_solve=false"],
            Prover::Cvc5 => &["--lang=smt2"],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Backend {
    /// Why3 where it is installed, and else smt
    Auto,
    /// Why3 proves the obligations, with the prover behind it
    Why3,
    /// The prover gets the obligations directly, which is faster
    Smt,
}

#[derive(Clone, Debug)]
pub struct Tool {
    pub name: &'static str,
    /// Absolute, so that it holds in any working folder.
    pub path: PathBuf,
    pub version: String,
}

/// The programs that one run proves with.
#[derive(Clone, Debug)]
pub struct Toolchain {
    pub prover: Prover,
    /// The program of `prover`.
    pub solver: Tool,
    /// Present exactly when the backend is `why3`.
    pub why3: Option<Tool>,
    /// z3, if it is installed, whichever `prover` is. Inference uses its Horn-clause engine.
    pub horn: Option<PathBuf>,
}

/// A prover is missing, crashed or answered nonsense.
#[derive(Clone, Debug)]
pub struct ProverError {
    pub message: String,
    pub help: String,
}

impl Toolchain {
    /// Without a `prover`, it is z3, or cvc5 if only that is installed. `cache` remembers versions.
    pub fn find(
        backend: Backend,
        prover: Option<Prover>,
        timeout: Duration,
        cache: Option<&Cache>,
    ) -> Result<Toolchain, ProverError> {
        let horn = locate("z3");
        let only_cvc5 = || horn.is_none() && locate("cvc5").is_some();
        let prover = prover.unwrap_or_else(|| if only_cvc5() { Prover::Cvc5 } else { Prover::Z3 });
        let wants_why3 = backend == Backend::Why3 || (backend == Backend::Auto && locate("why3").is_some());
        let (solver, why3) = std::thread::scope(|scope| {
            let why3 = wants_why3.then(|| scope.spawn(|| Tool::find("why3", timeout, cache)));
            let solver = Tool::find(prover.name(), timeout, cache);
            (solver, why3.map(|probe| probe.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))))
        });
        Ok(Toolchain { prover, why3: why3.transpose()?, solver: solver?, horn })
    }

    pub fn backend(&self) -> &'static str {
        if self.why3.is_some() { "why3" } else { "smt" }
    }

    pub fn tools(&self) -> impl Iterator<Item = &Tool> {
        self.why3.iter().chain([&self.solver])
    }

    /// Changes whenever one of the programs does, even if its version stays.
    pub fn identity(&self) -> String {
        self.tools().map(|tool| format!("{tool:?} {:?}", cache::stamp(&tool.path))).collect()
    }
}

impl Tool {
    /// `name` is `z3`, `cvc5` or `why3`.
    pub fn find(name: &'static str, timeout: Duration, cache: Option<&Cache>) -> Result<Tool, ProverError> {
        let path = locate(name).ok_or_else(|| ProverError {
            message: format!("`{name}` is not installed, or is not on PATH"),
            help: how_to_install(name),
        })?;
        // A script may stand for another program tomorrow, without having changed itself.
        let stamp = cache::stamp(&path).filter(|_| !is_script(&path));
        let slot = cache.zip(stamp.map(|stamp| Key::of(&["version", &path.to_string_lossy(), &stamp])));
        let version = match slot.as_ref().and_then(|(cache, key)| cache.get(key)) {
            Some(version) => version,
            None => ask_version(name, &path, timeout.max(PATIENCE))
                .inspect(|version| slot.iter().for_each(|(cache, key)| cache.put(key, version)))?,
        };
        match UNSOUND_Z3.iter().find(|release| name == "z3" && release.0 == version) {
            Some((_, fault, mended)) => Err(ProverError {
                message: format!("z3 {version} can prove what is false: it {fault}"),
                help: format!("put z3 {mended} or later on PATH before {}, or use `--prover cvc5`", path.display()),
            }),
            None => Ok(Tool { name, path, version }),
        }
    }
}

/// The first executable file of this name on PATH.
pub fn locate(name: &str) -> Option<PathBuf> {
    let found = std::env::split_paths(&std::env::var_os("PATH")?)
        .map(|folder| folder.join(name))
        .find(|path| path.is_file() && rustix::fs::access(path, Access::EXEC_OK).is_ok());
    std::path::absolute(found?).ok()
}

fn is_script(path: &Path) -> bool {
    let mut start = [0; 2];
    std::fs::File::open(path).and_then(|mut file| std::io::Read::read_exact(&mut file, &mut start)).is_ok()
        && start == *b"#!"
}

fn ask_version(name: &str, path: &Path, patience: Duration) -> Result<String, ProverError> {
    let broken = |trouble: String| ProverError {
        message: format!("`{} --version` {trouble}", path.display()),
        help: format!("that is no working {name}; take it off PATH, or {}", how_to_install(name)),
    };
    let mut command = Command::new(path);
    command.arg("--version");
    let mut child = Child::spawn(command).map_err(|error| broken(format!("cannot start: {error}")))?;
    match child.read_line(Instant::now() + patience) {
        Line::Text(line) => version_in(name, &line).ok_or_else(|| {
            broken(format!("printed {:?}, which is no version", line.chars().take(80).collect::<String>()))
        }),
        Line::TimedOut => Err(ProverError {
            help: "if the machine is busy, raise `--timeout`; otherwise that program is broken".to_owned(),
            ..broken(format!("did not answer within {} s", patience.as_secs()))
        }),
        Line::Closed => {
            let (code, errors) = child.finish();
            let ending = code.map_or("crashed".to_owned(), |code| format!("ended with exit code {code}"));
            Err(broken(format!("printed nothing and {ending}{}{errors}", if errors.is_empty() { "" } else { ": " })))
        }
    }
}

fn version_in(name: &str, line: &str) -> Option<String> {
    let is_version = |word: &&str| word.starts_with(|first: char| first.is_ascii_digit()) && word.contains('.');
    line.split_whitespace().find(is_version).filter(|_| line.to_lowercase().contains(name)).map(str::to_owned)
}

#[cfg(test)]
mod tests {
    use super::version_in;

    #[test]
    fn versions_are_read_and_rubbish_is_not() {
        assert_eq!(version_in("z3", "Z3 version 4.8.12 - 64 bit").unwrap(), "4.8.12");
        assert_eq!(version_in("cvc5", "This is cvc5 version 1.0.3").unwrap(), "1.0.3");
        assert_eq!(version_in("cvc5", "cvc5 1.3.4 [git 1a2b3c4 on branch HEAD]").unwrap(), "1.3.4");
        assert_eq!(version_in("why3", "Why3 platform, version 1.8.0+git").unwrap(), "1.8.0+git");
        assert_eq!(version_in("z3", "Python 3.11.7"), None);
        assert_eq!(version_in("z3", "z3: unsat"), None);
    }
}
