kairos_runtime::kairos_node! {
    import "imported/limits.kairos";
    import "imported/outer.kairos";
}

fn main() {}
