kairos_runtime::kairos_node! {
    import "imported/nowhere.kairos";
}

fn main() {}
