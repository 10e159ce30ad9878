kairos_runtime::kairos_node! {
    node gate(x: i16) returns (y: i16)
    locals buffer: [i16; 4];
    states Idle(init), Busy;
    transitions Idle: to Busy { buffer[4] := x; }
    end
}

fn main() {}
