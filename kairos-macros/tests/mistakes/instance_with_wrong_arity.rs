kairos_runtime::kairos_node! {
    node filter(x: i16) returns (y: i16)
    states Idle(init), Busy;
    transitions Idle: to Busy { y := x; }
    end

    node gate(x: i16) returns (y: i16)
    instances smooth = filter(x, x);
    states Idle(init), Busy;
    transitions Idle: to Busy { y := x; }
    end
}

fn main() {}
