kairos_runtime::kairos_node! {
    node heat_pump(x: i16) returns (y: i16)
    states Idle(init), Busy;
    transitions Idle: to Busy { y := x; }
    end

    node HeatPump(x: i16) returns (y: i16)
    states Idle(init), Busy;
    transitions Idle: to Busy { y := x; }
    end
}

fn main() {}
