kairos_runtime::kairos_node! {
    function twice(n: i16): i16 = n + n;
    node gate(x: i16) returns (y: i16)
    states Idle(init), Busy;
    transitions Idle: to Busy { y := twice(x, x); }
    end
}

fn main() {}
