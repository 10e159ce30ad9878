//! Lays out a control graph: states around an ellipse in an order with few crossings, arrows bent clear
//! of the states, and labels where they cover least.

use std::f64::consts::{PI, TAU};

use super::geometry::{Curve, Point, Rect, SAMPLES};

pub const STATE_HEIGHT: f64 = 32.0;
pub const LABEL_HEIGHT: f64 = 15.0;
/// Pairs of arrows that the search for an order may compare, and that placing labels may.
const EFFORT: usize = 5_000_000;

/// All the transitions from one state to another, or to itself.
pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub label_width: f64,
}

pub struct Layout {
    pub states: Vec<Rect>,
    /// One of each for each arrow.
    pub curves: Vec<Curve>,
    pub labels: Vec<Rect>,
}

impl Layout {
    /// The `initial` state is leftmost.
    pub fn new(widths: &[f64], initial: usize, arrows: &[Arrow]) -> Layout {
        let states = place(widths, &order(widths.len(), initial, arrows), arrows);
        let ports = ports(&states, arrows);
        let curves = arrows.iter().zip(ports).map(|(arrow, ends)| route(&states, arrow, ends, arrows)).collect();
        let mut layout = Layout { states, curves, labels: Vec::new() };
        let has_time = arrows.len().pow(2) * SAMPLES < EFFORT;
        let traces: Vec<Vec<Point>> =
            layout.curves.iter().filter(|_| has_time).map(|curve| curve.samples().collect()).collect();
        for (at, arrow) in arrows.iter().enumerate() {
            layout.labels.push(layout.label(at, arrow, &traces));
        }
        layout
    }

    fn label(&self, at: usize, arrow: &Arrow, traces: &[Vec<Point>]) -> Rect {
        let (curve, size) = (self.curves[at], Point(arrow.label_width, LABEL_HEIGHT));
        if arrow.from == arrow.to {
            return Rect { centre: curve.at(0.5), size };
        }
        let cost = |&(step, label): &(usize, Rect)| {
            let roomy = Rect { size: size + Point(4.0, 4.0), ..label };
            let hidden = self.states.iter().chain(&self.labels).filter(|other| other.meets(roomy)).count();
            let others = traces.iter().enumerate().filter(|&(other, _)| other != at);
            let crossed = others.filter(|(_, trace)| trace.iter().any(|&point| label.covers(point, 2.0))).count();
            hidden * 1000 + crossed * 40 + step.abs_diff(16)
        };
        let places = (4..=32).map(|step| (step, Rect { centre: curve.at(step as f64 / 40.0), size }));
        places.min_by_key(cost).map(|place| place.1).unwrap_or_default()
    }
}

/// The place of each state around the ellipse: source order, improved by swaps while they help.
fn order(count: usize, initial: usize, arrows: &[Arrow]) -> Vec<usize> {
    let mut places: Vec<usize> = (0..count).map(|state| (state + count - initial) % count).collect();
    let chords: Vec<&Arrow> = arrows.iter().filter(|arrow| arrow.from != arrow.to).collect();
    let cost = |places: &[usize]| {
        let ends =
            |arrow: &&Arrow| (places[arrow.from].min(places[arrow.to]), places[arrow.from].max(places[arrow.to]));
        let ends: Vec<(usize, usize)> = chords.iter().map(ends).collect();
        let crossings = |&(a, b): &(usize, usize)| ends.iter().filter(|&&(c, d)| a < c && c < b && b < d).count();
        ends.iter()
            .map(|chord| 2 * crossings(chord) + (chord.1 - chord.0).min(count + chord.0 - chord.1))
            .sum::<usize>()
    };
    let tries = EFFORT / (chords.len() + 1).pow(2);
    if tries == 0 {
        return places;
    }
    let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (a, b))).filter(|&(a, b)| a != initial && b != initial);
    let (mut best, mut in_vain) = (cost(&places), 0);
    for (a, b) in pairs.cycle().take(tries) {
        places.swap(a, b);
        let swapped = cost(&places);
        if swapped < best {
            (best, in_vain) = (swapped, 0);
        } else {
            places.swap(a, b);
            in_vain += 1;
        }
        if in_vain > count * count / 2 {
            break;
        }
    }
    places
}

/// The ellipse starts at a size that suits the number of arrows, and grows until the states have room.
fn place(widths: &[f64], places: &[usize], arrows: &[Arrow]) -> Vec<Rect> {
    let count = widths.len();
    let mut radius = (80.0 + 9.0 * arrows.len() as f64).min(350.0);
    let label = arrows.iter().map(|arrow| arrow.label_width).fold(50.0, f64::max);
    loop {
        let state = |(&width, &place): (&f64, &usize)| {
            let angle = TAU * place as f64 / count as f64;
            Rect { centre: Point(-angle.cos(), -angle.sin() * 0.76) * radius, size: Point(width, STATE_HEIGHT) }
        };
        let states: Vec<Rect> = widths.iter().zip(places).map(state).collect();
        let roomy = |state: &Rect| Rect { size: state.size + Point(2.0 * label + 60.0, 110.0), ..*state };
        if !states.iter().enumerate().any(|(at, state)| states[..at].iter().any(|other| other.meets(roomy(state)))) {
            return states;
        }
        radius *= 1.05;
    }
}

/// Where each arrow leaves and where it arrives: facing the other state, but apart from the other arrows.
fn ports(states: &[Rect], arrows: &[Arrow]) -> Vec<[Point; 2]> {
    let mut ports = vec![[Point::default(); 2]; arrows.len()];
    for (at, state) in states.iter().enumerate() {
        let outward = state.centre.angle();
        let mut ends = Vec::new();
        for (number, arrow) in arrows.iter().enumerate().filter(|(_, arrow)| (arrow.from == at) != (arrow.to == at)) {
            let (end, other) = if arrow.from == at { (0, arrow.to) } else { (1, arrow.from) };
            let facing = (states[other].centre - state.centre).angle();
            ends.push((outward + (facing - outward).rem_euclid(TAU), end, number));
        }
        ends.sort_by(|left, right| left.0.total_cmp(&right.0).then(left.1.cmp(&right.1)));
        let gap = ((state.size.0 + state.size.1) / (ends.len() + 1) as f64).min(14.0);
        // Pushing them apart from one side alone would turn the whole fan.
        let push = |angles: &mut dyn Iterator<Item = f64>, step: f64| {
            let mut pushed: Vec<f64> = Vec::new();
            for mut angle in angles {
                let is_near = |angle: f64, last: f64| {
                    (angle - last) * step < 0.0 || (state.border(angle) - state.border(last)).length() < gap
                };
                while pushed.last().is_some_and(|&last| is_near(angle, last)) {
                    angle += step;
                }
                pushed.push(angle);
            }
            pushed
        };
        let forth = push(&mut ends.iter().map(|end| end.0), PI / 360.0);
        let back = push(&mut ends.iter().rev().map(|end| end.0), -PI / 360.0);
        for ((&(_, end, number), forth), back) in ends.iter().zip(forth).zip(back.into_iter().rev()) {
            ports[number][end] = state.border((forth + back) / 2.0);
        }
    }
    ports
}

fn route(states: &[Rect], arrow: &Arrow, [start, end]: [Point; 2], arrows: &[Arrow]) -> Curve {
    let (from, to) = (states[arrow.from], states[arrow.to]);
    if arrow.from == arrow.to {
        let out = if from.centre.1 > 1.0 { 1.0 } else { -1.0 };
        let outer = from.centre.0.signum() * (from.size.0 / 2.0 - 28.0).max(0.0);
        let foot = from.centre + Point(outer, out * STATE_HEIGHT / 2.0);
        return Curve(
            [Point(-10.0, 0.0), Point(-30.0, out * 44.0), Point(30.0, out * 44.0), Point(10.0, 0.0)]
                .map(|offset| foot + offset),
        );
    }
    let along = end - start;
    let bent = |bend: f64| {
        let aside = along.direction().turned() * bend;
        let [first, second] = [1.0, 2.0].map(|third| start + along * (third / 3.0) + aside);
        Curve([start, first, second, end]).between(from, to)
    };
    let hits = |curve: &Curve| {
        let others = || states.iter().enumerate().filter(|&(at, _)| at != arrow.from && at != arrow.to);
        curve.samples().any(|point| others().any(|(_, state)| state.covers(point, 8.0)))
    };
    let least = if arrows.iter().any(|other| (other.to, other.from) == (arrow.from, arrow.to)) { 14.0 } else { 0.0 };
    let mut curves = [0.0, 30.0, -60.0, 60.0, -100.0, 100.0].into_iter().map(|more| bent(least + more));
    curves.find(|curve| !hits(curve)).unwrap_or_else(|| bent(least))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_covers_a_state_or_a_label_in_a_dense_graph() {
        let widths = [80.0, 70.0, 130.0, 60.0, 90.0, 150.0, 110.0, 75.0, 100.0];
        let pairs = (0..9).flat_map(|from| [0, 1, 2, 4, 8].map(|step| (from, (from + step) % 9)));
        let arrows: Vec<Arrow> = pairs.map(|(from, to)| Arrow { from, to, label_width: 22.0 }).collect();
        let layout = Layout::new(&widths, 3, &arrows);
        let boxes = [&layout.states[..], &layout.labels].concat();
        for (at, rect) in boxes.iter().enumerate() {
            assert!(boxes[..at].iter().all(|other| !other.meets(*rect)), "box {at} covers another");
        }
        for (curve, arrow) in layout.curves.iter().zip(&arrows) {
            assert!(
                layout.states[arrow.from].covers(curve.0[0], 1.0) && layout.states[arrow.to].covers(curve.0[3], 1.0)
            );
            assert!(curve.samples().all(|point| layout.states.iter().all(|state| !state.covers(point, -1.0))));
        }
    }
}
