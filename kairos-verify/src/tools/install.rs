//! How to get a prover on the system that this runs on.

/// A sentence with the command that installs `z3`, `cvc5` or `why3`.
pub fn how_to_install(name: &str) -> String {
    let release = std::fs::read_to_string("/etc/os-release").unwrap_or_default();
    advice(name, std::env::consts::OS, &release)
}

fn advice(name: &str, os: &str, release: &str) -> String {
    let families = release.lines().filter_map(|line| line.strip_prefix("ID=").or(line.strip_prefix("ID_LIKE=")));
    let mut systems = families.flat_map(|ids| ids.trim_matches(['"', '\'']).split(' ')).chain([os]);
    let manager = systems.find_map(|system| match (system, name) {
        ("debian" | "ubuntu", _) => Some("sudo apt-get install "),
        ("fedora", _) => Some("sudo dnf install "),
        ("nixos", _) => Some("nix-env -iA nixos."),
        ("arch", "z3") => Some("sudo pacman -S "),
        ("macos", "z3") => Some("brew install "),
        _ => None,
    });
    match (manager, name) {
        (Some(manager), _) => format!("install it with `{manager}{name}`"),
        (None, "z3") => "install it with `pip install z3-solver`".to_owned(),
        (None, "why3") => "install it with `opam install why3`".to_owned(),
        (None, _) => "install it from https://github.com/cvc5/cvc5/releases, into a folder on PATH".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::advice;

    #[test]
    fn the_advice_fits_the_system() {
        assert!(advice("why3", "linux", "ID=mint\nID_LIKE=\"ubuntu debian\"\n").contains("apt-get install why3"));
        assert!(advice("z3", "macos", "").contains("brew install z3"));
        assert!(advice("why3", "macos", "").contains("opam install why3"));
        assert!(advice("z3", "linux", "ID=unheard\n").contains("pip install z3-solver"));
    }
}
