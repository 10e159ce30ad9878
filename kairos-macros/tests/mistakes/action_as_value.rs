kairos_runtime::kairos_node! {
    node gate(x: i16) returns (y: i16)
    action stop() { y := 0; }
    states Idle(init), Busy;
    transitions Idle: to Busy { y := stop(); }
    end
}

fn main() {}
