//! The nodes and the trace that are timed: generated ones, and edited copies of the examples.

pub mod chain;
mod edit;
pub mod family;
pub mod trace;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use kairos_lang::core::Unit;

use self::family::Size;
use crate::bench::workspace;

/// The folders under `examples` of the two pumps.
pub const SMALL_PUMP: &str = "infusion-pump";
pub const LARGE_PUMP: &str = "pca-pump";

/// In ticks.
pub const DEADLINES: [u32; 3] = [1000, 10_000, 4_000_000_000];
/// In cells.
pub const ARRAYS: [usize; 2] = [400, 4000];

pub struct Inputs {
    pub folder: PathBuf,
    /// Each example by name, as a file without `invariants`.
    pub stripped: Vec<(String, PathBuf)>,
}

impl Inputs {
    pub fn write(folder: &Path) -> Result<Inputs> {
        let mut inputs = Inputs { folder: std::path::absolute(folder)?, stripped: Vec::new() };
        for size in family::SIZES {
            write(&inputs.family(size), &family::node(size))?;
        }
        for length in chain::LENGTHS {
            write(&inputs.chain(length), &chain::nodes(length, 0))?;
        }
        write(&inputs.unsized_pump(), &edit::without_sized_types(&read(&pump(LARGE_PUMP))?))?;
        for name in [SMALL_PUMP, LARGE_PUMP] {
            write(&inputs.unmarked_pump(name), &edit::without_initially(&read(&pump(name))?))?;
        }
        for ticks in DEADLINES {
            write(&inputs.watchdog(ticks), &resized_case("long_deadline", "30_000", ticks)?)?;
        }
        for cells in ARRAYS {
            write(&inputs.frame_buffer(cells), &resized_case("frame_buffer", "256", cells)?)?;
        }
        write(&inputs.trace(), &trace::csv())?;
        inputs.strip_examples()?;
        Ok(inputs)
    }

    pub fn family(&self, Size { states, guarantees, variables }: Size) -> PathBuf {
        self.folder.join(format!("family_{states}_{guarantees}_{variables}.kairos"))
    }

    pub fn chain(&self, length: usize) -> PathBuf {
        self.folder.join(format!("chain_{length}.kairos"))
    }

    pub fn unsized_pump(&self) -> PathBuf {
        self.folder.join("pca_pump_int.kairos")
    }

    /// Without `initially`, which changes no meaning and which the first release does not know.
    pub fn unmarked_pump(&self, name: &str) -> PathBuf {
        self.folder.join(format!("{name}-unmarked.kairos"))
    }

    pub fn watchdog(&self, ticks: u32) -> PathBuf {
        self.folder.join(format!("watchdog_{ticks}.kairos"))
    }

    pub fn frame_buffer(&self, cells: usize) -> PathBuf {
        self.folder.join(format!("frame_buffer_{cells}.kairos"))
    }

    pub fn trace(&self) -> PathBuf {
        self.folder.join("infusion_pump.csv")
    }

    /// The copies keep their places relative to one another, so that imports still work.
    fn strip_examples(&mut self) -> Result<()> {
        let copy = |path: &Path| path.strip_prefix(workspace()).map(|within| self.folder.join("stripped").join(within));
        let examples = workspace().join("examples");
        for path in files(&examples, "kairos")? {
            write(&copy(&path)?, &edit::without_invariants(&edit::without_initially(&read(&path)?)))?;
        }
        for example in entries(&examples)?.into_iter().filter(|path| path.join("src").is_dir()) {
            let name = example.file_name().unwrap_or_default().to_string_lossy().into_owned();
            let sources =
                files(&example.join("src"), "rs")?.iter().map(|path| read(path)).collect::<Result<String>>()?;
            let root = copy(&example)?.join("src").join(format!("{name}-stripped.kairos"));
            write(&root, &edit::without_invariants(&edit::without_initially(&edit::invocations(&sources))))?;
            let nodes = compile(&root)?.nodes;
            ensure!(nodes.iter().all(|node| node.invariants.is_empty()), "{} still has invariants", root.display());
            if !nodes.is_empty() {
                self.stripped.push((name, root));
            }
        }
        Ok(())
    }
}

/// A case of `tests/cases/decide`, with another number in place of `size`.
fn resized_case(name: &str, size: &str, other: impl ToString) -> Result<String> {
    let text = read(&workspace().join(format!("tests/cases/decide/{name}.kairos")))?;
    ensure!(text.contains(size), "the size of {name} is no longer {size}");
    Ok(text.replace(size, &other.to_string()))
}

pub fn pump(example: &str) -> PathBuf {
    workspace().join(format!("examples/{example}/src/{}.kairos", example.replace('-', "_")))
}

pub fn compile(file: &Path) -> Result<Unit> {
    kairos_lang::compile_file(file).map_err(|failure| anyhow!("{}: {}", file.display(), failure.errors[0].message))
}

pub fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

pub fn write(path: &Path, text: &str) -> Result<()> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    folder.and_then(|()| fs::write(path, text)).with_context(|| format!("cannot write {}", path.display()))
}

/// The files with this extension at any depth, in order, apart from what Cargo has built.
pub fn files(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in entries(folder)? {
        if path.is_dir() && !path.ends_with("target") {
            found.extend(files(&path, extension)?);
        } else if path.extension().is_some_and(|own| own == extension) {
            found.push(path);
        }
    }
    Ok(found)
}

fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let listing = fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?;
    let mut paths = listing.map(|entry| Ok(entry?.path())).collect::<Result<Vec<PathBuf>>>()?;
    paths.sort();
    Ok(paths)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_inputs_compile_and_have_the_stated_sizes() -> Result<()> {
        let folder = tempfile::tempdir()?;
        let inputs = Inputs::write(folder.path())?;
        let main = |file: PathBuf| compile(&file)?.nodes.pop().context("no node");
        for size in family::SIZES {
            let node = main(inputs.family(size))?;
            let counts = (node.states.len(), node.ensures.len(), node.outputs.len() - 1);
            assert_eq!(counts, (size.states, size.guarantees, size.variables));
        }
        assert_eq!(main(inputs.chain(50))?.instances.len(), 50);
        let is_deadline = |expr: &kairos_lang::core::Expr| expr.op == kairos_lang::core::Op::Within(1000);
        assert!(compile(&inputs.watchdog(1000))?.exprs.iter().any(is_deadline));
        assert!(compile(&inputs.frame_buffer(4000))?.vars.iter().any(|var| var.ty.cells() == 4000));
        let sized = |var: &kairos_lang::core::Var| matches!(var.ty.scalar(), kairos_lang::core::Type::Sized(_));
        assert!(!compile(&inputs.unsized_pump())?.vars.iter().any(sized));
        for name in [SMALL_PUMP, LARGE_PUMP] {
            let (_, stripped) = inputs.stripped.iter().find(|example| example.0 == name).context(name)?;
            assert_eq!(main(stripped.clone())?.ensures.len(), main(pump(name))?.ensures.len());
        }
        Ok(())
    }
}
