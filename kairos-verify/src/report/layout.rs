//! Lays out a control graph: states around an ellipse in an order with few crossings, arrows bent clear
//! of the states, and labels where they cover least.

use std::f64::consts::TAU;
use std::ops::{Add, Mul, Sub};

pub const STATE_HEIGHT: f64 = 32.0;
pub const LABEL_HEIGHT: f64 = 15.0;
/// Pairs of arrows that the search for an order may compare, and that placing labels may.
const EFFORT: usize = 5_000_000;
const SAMPLES: usize = 64;

#[derive(Clone, Copy, Debug, Default)]
pub struct Point(pub f64, pub f64);

impl Add for Point {
    type Output = Point;

    fn add(self, other: Point) -> Point {
        Point(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Point {
    type Output = Point;

    fn sub(self, other: Point) -> Point {
        self + other * -1.0
    }
}

impl Mul<f64> for Point {
    type Output = Point;

    fn mul(self, factor: f64) -> Point {
        Point(self.0 * factor, self.1 * factor)
    }
}

impl Point {
    /// Of length 1.
    pub fn direction(self) -> Point {
        self * (1.0 / self.0.hypot(self.1).max(1e-9))
    }

    /// A quarter turn.
    pub fn turned(self) -> Point {
        Point(self.1, -self.0)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Rect {
    pub centre: Point,
    pub size: Point,
}

impl Rect {
    fn covers(self, point: Point, margin: f64) -> bool {
        self.meets(Rect { centre: point, size: Point(margin, margin) * 2.0 })
    }

    pub fn meets(self, other: Rect) -> bool {
        let (apart, reach) = (self.centre - other.centre, (self.size + other.size) * 0.5);
        apart.0.abs() < reach.0 && apart.1.abs() < reach.1
    }
}

/// All the transitions from one state to another, or to itself.
pub struct Arrow {
    pub from: usize,
    pub to: usize,
    pub label_width: f64,
}

/// A cubic Bézier curve.
#[derive(Clone, Copy)]
pub struct Curve(pub [Point; 4]);

impl Curve {
    /// The curve's blossom: with three equal arguments a point on it, and otherwise a control point of a part.
    fn blossom(self, [r, s, t]: [f64; 3]) -> Point {
        let mix = |from: Point, to: Point, share: f64| from + (to - from) * share;
        let [a, b, c, d] = self.0;
        let (e, f, g) = (mix(a, b, r), mix(b, c, r), mix(c, d, r));
        mix(mix(e, f, s), mix(f, g, s), t)
    }

    pub fn at(self, share: f64) -> Point {
        self.blossom([share; 3])
    }

    fn samples(self) -> impl Iterator<Item = Point> {
        (0..=SAMPLES).map(move |at| self.at(at as f64 / SAMPLES as f64))
    }

    /// The part that lies outside the two states at its ends.
    fn between(self, from: Rect, to: Rect) -> Curve {
        let border = |state: Rect, mut inside: f64| {
            let mut outside = 0.5;
            for _ in 0..20 {
                let middle = (inside + outside) / 2.0;
                *(if state.covers(self.at(middle), 0.5) { &mut inside } else { &mut outside }) = middle;
            }
            outside
        };
        let (s, t) = (border(from, 0.0), border(to, 1.0));
        Curve([[s, s, s], [s, s, t], [s, t, t], [t, t, t]].map(|shares| self.blossom(shares)))
    }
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
        let states = place(widths, &order(widths.len(), initial, arrows), arrows.len());
        let curves: Vec<Curve> = arrows.iter().map(|arrow| route(&states, arrow, arrows)).collect();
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
fn place(widths: &[f64], places: &[usize], arrows: usize) -> Vec<Rect> {
    let count = widths.len();
    let mut radius = (80.0 + 9.0 * arrows as f64).min(340.0);
    loop {
        let state = |(&width, &place): (&f64, &usize)| {
            let angle = TAU * place as f64 / count as f64;
            Rect { centre: Point(-angle.cos(), -angle.sin() * 0.76) * radius, size: Point(width, STATE_HEIGHT) }
        };
        let states: Vec<Rect> = widths.iter().zip(places).map(state).collect();
        let roomy = |state: &Rect| Rect { size: state.size + Point(110.0, 90.0), ..*state };
        if !states.iter().enumerate().any(|(at, state)| states[..at].iter().any(|other| other.meets(roomy(state)))) {
            return states;
        }
        radius *= 1.05;
    }
}

fn route(states: &[Rect], arrow: &Arrow, arrows: &[Arrow]) -> Curve {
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
    let along = to.centre - from.centre;
    let bent = |bend: f64| {
        let aside = along.direction().turned() * bend;
        let [first, second] = [1.0, 2.0].map(|third| from.centre + along * (third / 3.0) + aside);
        // The ends move aside too, so that the arrows of a pair keep apart all the way.
        let shift = along.direction().turned() * bend.clamp(-7.0, 7.0);
        Curve([from.centre + shift, first, second, to.centre + shift]).between(from, to)
    };
    let hits = |curve: &Curve| {
        let others = || states.iter().enumerate().filter(|&(at, _)| at != arrow.from && at != arrow.to);
        curve.samples().any(|point| others().any(|(_, state)| state.covers(point, 8.0)))
    };
    let least = if arrows.iter().any(|other| (other.to, other.from) == (arrow.from, arrow.to)) { 17.0 } else { 0.0 };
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
