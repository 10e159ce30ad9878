//! The macro's expansion of many programs, built by Cargo into one binary that steps any of their nodes.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use kairos_tests::{Run, repository, seed};

use crate::print::{list, whole};
use crate::program::{Node, Role, Scalar};
use crate::{Case, Trace};

const MAIN: &str = r#"
fn main() {
    for line in std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap().lines() {
        let (node, ticks) = line.split_once(':').unwrap();
        let cells = |tick: &str| tick.split_whitespace().map(|cell| cell.parse().unwrap()).collect();
        println!("{}", run(node, &ticks.split(';').map(cells).collect::<Vec<_>>()).join(";"));
    }
}

trait Cells {
    fn cells(self) -> Vec<i128>;
}

impl<T: Cells, const N: usize> Cells for [T; N] {
    fn cells(self) -> Vec<i128> {
        self.into_iter().flat_map(T::cells).collect()
    }
}

macro_rules! scalars {
    ($($ty:ty),*) => {$(impl Cells for $ty { fn cells(self) -> Vec<i128> { vec![self as i128] } })*};
}
scalars!(bool, i8, i16, i32, i64, u8, u16, u32, u64);

macro_rules! drive {
    ($ticks:ident, $node:ty, $monitor:ty, |$cells:ident| $inputs:expr, $($output:ident),*) => {{
        let (mut node, mut monitor, mut kept) = (<$node>::new(), <$monitor>::new(), true);
        let tick = |$cells: &Vec<i128>| {
            kept = kept && monitor.check(&$inputs).is_ok();
            let result = node.try_step($inputs).map(|outputs| [$(outputs.$output.cells()),*].concat());
            format!("{:?} {:?} {kept}", result.map_err(|fault| (fault.kind(), fault.line())), node.state())
        };
        $ticks.iter().map(tick).collect()
    }};
}
"#;

pub struct Compiled {
    folder: PathBuf,
    binary: PathBuf,
}

impl Compiled {
    /// Builds a package of its own for each `name` and seed, so that campaigns can run side by side.
    pub fn new(name: &str, cases: &[Case]) -> Compiled {
        let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("random");
        let name = format!("{name}{}", seed());
        let folder = root.join(&name);
        fs::create_dir_all(folder.join("src")).unwrap();
        let (mut modules, mut arms) = (String::new(), String::new());
        for case in cases {
            let module = format!("case{}", case.seed);
            let text = format!("kairos_runtime::kairos_node! {{ {}}}\n", case.source);
            fs::write(folder.join(format!("src/{module}.rs")), text).unwrap();
            modules += &format!("mod {module};\nscalars!({module}::Kind);\n");
            arms.extend(case.program.nodes.iter().map(|node| arm(&module, node)));
        }
        let run = format!(
            "fn run(node: &str, ticks: &[Vec<i128>]) -> Vec<String> {{ match node {{\n{arms}_ => panic!() }} }}"
        );
        fs::write(folder.join("src/main.rs"), format!("#![deny(warnings)]{MAIN}{modules}{run}\n")).unwrap();
        let runtime = repository().join("kairos-runtime");
        let manifest = format!(
            "[package]\nname = {name:?}\nedition = \"2024\"\n[dependencies]\nkairos-runtime.path = {runtime:?}\n\
             [profile.dev]\ndebug = false\nincremental = false\n[workspace]\n"
        );
        fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        fs::copy(repository().join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
        let mut cargo = Command::new(env!("CARGO"));
        Run::of(
            cargo.args(["build", "--quiet", "--offline", "--target-dir"]).arg(root.join("target")).current_dir(&folder),
        )
        .exits(0);
        Compiled { folder, binary: root.join("target/debug").join(name) }
    }

    /// What each tick of each trace gave, in the form of [`crate::agreement::report`].
    pub fn run(&self, traces: &[Trace]) -> Vec<Vec<String>> {
        let line = |trace: &Trace| {
            let ticks = list(trace.inputs.iter().map(|cells| list(cells, " ")), ";");
            format!("case{} {}:{ticks}\n", trace.case.seed, trace.node.name)
        };
        let path = self.folder.join("traces.txt");
        fs::write(&path, traces.iter().map(line).collect::<String>()).unwrap();
        let run = Run::of(Command::new(&self.binary).arg(path)).exits(0);
        assert_eq!(run.stdout.lines().count(), traces.len());
        run.stdout.lines().map(|line| line.split(';').map(str::to_owned).collect()).collect()
    }
}

fn arm(module: &str, node: &Node) -> String {
    let ty = format!("{module}::N{}", &node.name[1..]);
    let inputs = node.with_role(Role::Input).map(|var| {
        let cell = |at| match var.scalar {
            Scalar::Bool => format!("cells[{at}] != 0"),
            Scalar::Kind => {
                format!("[{module}::Kind::Low, {module}::Kind::Mid, {module}::Kind::High][cells[{at}] as usize]")
            }
            _ => format!("cells[{at}] as _"),
        };
        format!("{}: {}", var.name, whole(&var.dimensions, &mut var.cells().map(cell)))
    });
    let (inputs, outputs) = (list(inputs, ", "), list(node.with_role(Role::Output).map(|var| &var.name), ", "));
    format!(
        "\"{module} {}\" => drive!(ticks, {ty}, {ty}Monitor, |cells| {ty}Inputs {{ {inputs} }}, {outputs}),\n",
        node.name
    )
}
