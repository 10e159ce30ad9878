//! Points, boxes and curves in the plane of a picture.

use std::ops::{Add, Mul, Sub};

/// Steps in which a curve is traced.
pub const SAMPLES: usize = 64;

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
    pub fn length(self) -> f64 {
        self.0.hypot(self.1)
    }

    pub fn angle(self) -> f64 {
        self.1.atan2(self.0)
    }

    /// Of length 1.
    pub fn direction(self) -> Point {
        self * (1.0 / self.length().max(1e-9))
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
    pub fn covers(self, point: Point, margin: f64) -> bool {
        self.meets(Rect { centre: point, size: Point(margin, margin) * 2.0 })
    }

    /// Where a ray from its centre leaves it.
    pub fn border(self, angle: f64) -> Point {
        let ray = Point(angle.cos(), angle.sin());
        self.centre + ray * (0.5 / (ray.0.abs() / self.size.0).max(ray.1.abs() / self.size.1))
    }

    pub fn meets(self, other: Rect) -> bool {
        let (apart, reach) = (self.centre - other.centre, (self.size + other.size) * 0.5);
        apart.0.abs() < reach.0 && apart.1.abs() < reach.1
    }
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

    pub fn samples(self) -> impl Iterator<Item = Point> {
        (0..=SAMPLES).map(move |at| self.at(at as f64 / SAMPLES as f64))
    }

    /// The part that lies outside the two states at its ends.
    pub fn between(self, from: Rect, to: Rect) -> Curve {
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
