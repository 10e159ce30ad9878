kairos_runtime::kairos_node! {
    node gate(x: i16) returns (y: i16)
    contracts requires: G (y > 0);
    states Idle(init), Busy;
    transitions Idle: to Busy when ready { x := 1; y := true; }
    end
}

fn main() {}
