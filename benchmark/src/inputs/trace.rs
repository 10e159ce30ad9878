//! A long recording of the small pump's inputs. It keeps the assumptions, and has stops and alarms.

use std::fmt::Write;

pub const TICKS: usize = 1_000_000;

pub fn csv() -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = "run,acknowledge,occluded,rate,rate_limit,flow,volume_limit\n".to_owned();
    for _ in 0..TICKS {
        let [run, acknowledge, occluded, flowing] = [90, 30, 2, 20].map(|percent| random.u8(..100) < percent);
        let (rate, flow) = (random.u16(..=410), if flowing { random.u16(..=80) } else { 0 });
        writeln!(text, "{run},{acknowledge},{occluded},{rate},400,{flow},9000000").expect("a string takes any text");
    }
    text
}
