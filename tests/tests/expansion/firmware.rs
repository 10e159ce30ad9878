//! Generated code on a Cortex-M3: what it does under QEMU, and what it links.

use std::path::{Path, PathBuf};
use std::process::Command;

use kairos_tests::{Run, repository, sandbox};

#[path = "../../../examples/firmware/src/control.rs"]
mod control;
#[path = "../../../examples/firmware/src/recording.rs"]
mod recording;

const TARGET: &str = "thumbv7m-none-eabi";

fn target_folder() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("thumb")
}

fn example() -> PathBuf {
    repository().join("examples/firmware")
}

/// Runs `command` in `folder`, for a release build with the Cortex-M3 toolchain.
fn thumb(folder: &Path, command: &[&str]) -> Run {
    let mut script = Command::new(repository().join("scripts/thumb"));
    script.args(command).args(["--release", "--target", TARGET]);
    Run::of(script.current_dir(folder).env("CARGO_TARGET_DIR", target_folder()))
}

#[test]
fn the_firmware_prints_the_trace_that_the_host_computes() {
    let mut expected = String::new();
    control::run(recording::samples(), &mut expected).unwrap();
    for event in ["Infusing", "Tripped", "Unacknowledged", "shut down: the inputs broke `requires meter_in_range`"] {
        assert!(expected.contains(event), "the recording never leads to {event}:\n{expected}");
    }
    thumb(&example(), &["cargo", "build"]).exits(0);
    assert_eq!(thumb(&example(), &["timeout", "300", "cargo", "run"]).exits(0).stdout, expected);
}

#[test]
fn the_firmware_is_verified_for_its_own_target() {
    let verify = [env!("CARGO_BIN_EXE_kairos"), "verify", "--no-cache", "-p", "pump-firmware", "-p", "infusion-pump"];
    let document = thumb(&example(), &[&verify[..], &["--format", "json"]].concat()).exits(0).json();
    let mut nodes: Vec<_> = document["nodes"].as_array().unwrap().iter().map(|node| node["name"].as_str()).collect();
    nodes.sort_unstable();
    assert_eq!(nodes, [Some("alarm_key"), Some("infusion_pump")]);
}

/// What a firmware links.
struct Image {
    flash: usize,
    panics: bool,
    formats: bool,
}

/// Builds a firmware with the example's settings. It declares `items`, and runs `tick` for ever on a default
/// `node`, which like `any()` is hidden from the optimizer.
fn link(name: &str, items: &str, node: &str, tick: &str) -> Image {
    const MARK: &str = "the panic handler is linked";
    let sandbox = sandbox!();
    let manifest = std::fs::read_to_string(example().join("Cargo.toml")).unwrap();
    let paths = format!("path = \"{}/", example().display());
    sandbox.write("Cargo.toml", manifest.replace("pump-firmware", name).replace("path = \"", &paths));
    for file in ["build.rs", "memory.x"] {
        sandbox.write(file, std::fs::read(example().join(file)).unwrap());
    }
    sandbox.write("src/shadowed.rs", include_str!("nodes/shadowed.rs"));
    let main = format!(
        "#![no_std] #![no_main] use core::hint::black_box; {items}
         fn any<T: Default>() -> T {{ black_box(T::default()) }}
         #[cortex_m_rt::entry] fn main() -> ! {{
             let mut node = <{node}>::default();
             loop {{ let node = black_box(&mut node); let _ = black_box({tick}); }}
         }}
         #[panic_handler] fn stop(_: &core::panic::PanicInfo) -> ! {{ loop {{ black_box({MARK:?}); }} }}"
    );
    sandbox.write("src/main.rs", main);
    thumb(&sandbox.path(""), &["cargo", "build"]).exits(0);

    let image = target_folder().join(TARGET).join("release").join(name);
    let bytes = String::from_utf8_lossy(&std::fs::read(&image).unwrap()).into_owned();
    let sizes = Run::of(Command::new("size").arg(image)).exits(0).stdout;
    let flash = sizes.split_whitespace().filter_map(|word| word.parse::<usize>().ok()).take(2).sum();
    Image { flash, panics: bytes.contains(MARK), formats: bytes.contains("4core3fmt") }
}

#[test]
fn try_step_and_the_monitor_link_no_panic_and_no_formatting() {
    let items = "mod shadowed; use {infusion_pump::*, shadowed::*};";
    let nodes = "(InfusionPump, InfusionPumpMonitor, Shadowed, ShadowedMonitor)";
    let tick = "(node.0.try_step(any()), node.1.check(&any()), node.2.try_step(any()), node.3.check(&any()))";
    let quiet = link("quiet", items, nodes, tick);
    assert_eq!((quiet.panics, quiet.formats), (false, false));
    let loud = link(
        "loud",
        items,
        nodes,
        "(node.2.step(any()), <kairos_runtime::Fault as core::fmt::Display>::fmt as fn(&_, &mut _) -> _)",
    );
    assert_eq!((loud.panics, loud.formats), (true, true), "the search should find what is there");
}

fn watchdog(name: &str, sections: &str, node: &str, tick: &str) -> usize {
    let items = format!(
        "kairos_runtime::kairos_node! {{
             #[kairos(monitor)] node dog(armed: bool, fed: bool) returns (hunger: u16) {sections}
             states On(init); transitions On: to On when armed {{ hunger := hunger.saturating_add(1); }} end
         }}"
    );
    link(name, &items, node, tick).flash
}

#[test]
fn contracts_and_observers_cost_no_flash() {
    let flash = |name, sections| watchdog(name, sections, "Dog", "node.try_step(any())");
    let proof = "observers ticks: int = 1 -> pre(ticks) + 1; contracts requires: G fed; ensures: G (hunger <= ticks);";
    assert_eq!(flash("annotated", proof), flash("stripped", ""));
}

#[test]
fn a_long_deadline_costs_a_monitor_no_more_flash_than_a_short_one() {
    let flash = |ticks: u32| {
        let contract = format!("contracts requires: G (armed => within({ticks}, fed));");
        watchdog(&format!("deadline{ticks}"), &contract, "DogMonitor", "node.check(&any())")
    };
    let (short, long) = (flash(10), flash(1000));
    assert!(long <= short + 16, "{long} bytes against {short}");
}
