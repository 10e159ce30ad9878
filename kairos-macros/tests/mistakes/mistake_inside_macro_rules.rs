macro_rules! gate {
    ($limit:expr) => {
        kairos_runtime::kairos_node! {
            node gate(x: u8) returns (y: bool)
            states Idle(init);
            transitions Idle: to Idle { y := x > $limit; }
            end
        }
    };
}

gate!(300);

fn main() {}
