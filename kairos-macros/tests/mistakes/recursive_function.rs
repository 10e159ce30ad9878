kairos_runtime::kairos_node! {
    function sum(n: int): int = n + sum(n - 1);
    node gate(x: i16) returns (y: i16)
    states Idle(init), Busy;
    transitions Idle: to Busy { y := x; }
    end
}

fn main() {}
