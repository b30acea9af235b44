//! Every transform as the sum that defines it, sharing no code with the product.

use kronel::{Kind, Norm};
use std::f64::consts::{FRAC_1_SQRT_2, TAU};

/// Every kind.
pub const KINDS: [Kind; 14] = {
    use Kind::*;
    [Dft, Rdft, Dht, Dct1, Dct2, Dct3, Dct4, Dst1, Dst2, Dst3, Dst4, Hadamard, Walsh, Mdct]
};

/// Every norm.
pub const NORMS: [Norm; 4] = [Norm::None, Norm::Backward, Norm::Forward, Norm::Ortho];

/// One transform. Its data is flat reals, row-major, a complex value being re then im.
#[derive(Clone, Debug)]
pub struct Case {
    /// Which transform.
    pub kind: Kind,
    /// The length of each axis.
    pub shape: Vec<usize>,
    /// The axes that are transformed. An `rdft` halves the last of them.
    pub axes: Vec<usize>,
    /// Its scaling.
    pub norm: Norm,
    /// Its direction.
    pub inverse: bool,
}

impl Case {
    /// A transform along every axis.
    pub fn new(kind: Kind, shape: &[usize], norm: Norm, inverse: bool) -> Self {
        Case { kind, shape: shape.to_vec(), axes: (0..shape.len()).collect(), norm, inverse }
    }

    /// Whether its input, and its output, are complex.
    pub fn is_complex(&self) -> [bool; 2] {
        match self.kind {
            Kind::Rdft => [self.inverse, !self.inverse],
            kind => [kind == Kind::Dft; 2],
        }
    }

    /// How many reals it reads, and writes.
    pub fn reals(&self) -> [usize; 2] {
        let width = self.is_complex().map(|complex| 1 + usize::from(complex));
        [0, 1].map(|side| width[side] * self.side(side == 0).iter().product::<usize>())
    }

    /// The shape of the input or of the output, in elements.
    pub(crate) fn side(&self, input: bool) -> Vec<usize> {
        let mut shape = self.shape.clone();
        match (self.kind, input != self.inverse) {
            (Kind::Mdct, true) => self.axes.iter().for_each(|&axis| shape[axis] *= 2),
            (Kind::Rdft, false) => {
                let halved = &mut shape[*self.axes.last().unwrap()];
                *halved = *halved / 2 + 1;
            }
            _ => {}
        }
        shape
    }

    /// The transform of `x`.
    pub fn apply(&self, x: &[f64]) -> Vec<f64> {
        assert_eq!(x.len(), self.reals()[0]);
        let (mut data, mut shape, target) = (x.to_vec(), self.side(true), self.side(false));
        let mut axes = self.axes.clone();
        if !self.inverse {
            axes.reverse();
        }
        for axis in axes {
            let whole = self.kind == Kind::Rdft && Some(&axis) != self.axes.last();
            let kind = if whole { Kind::Dft } else { self.kind };
            let line = Case::new(kind, &[self.shape[axis]], self.norm, self.inverse);
            let inner: usize = shape[axis + 1..].iter().product();
            let [from, to] = line.is_complex().map(|complex| 1 + usize::from(complex));
            let mut next = Vec::new();
            for block in data.chunks(line.reals()[0] * inner) {
                let column = |at: usize| block.chunks(from).skip(at).step_by(inner).flatten();
                let columns: Vec<_> = (0..inner)
                    .map(|at| line.apply_to_line(column(at).copied().collect()))
                    .collect();
                for k in 0..target[axis] {
                    next.extend(columns.iter().flat_map(|column| &column[k * to..][..to]));
                }
            }
            (data, shape[axis]) = (next, target[axis]);
        }
        let divisor = self.divisor();
        data.into_iter().map(|value| value / divisor).collect()
    }

    fn apply_to_line(&self, mut x: Vec<f64>) -> Vec<f64> {
        use Kind::*;
        let n = self.shape[0];
        let kind = match (self.kind, self.inverse) {
            (Dct2, true) => Dct3,
            (Dct3, true) => Dct2,
            (Dst2, true) => Dst3,
            (Dst3, true) => Dst2,
            (kind, _) => kind,
        };
        let (light_inputs, heavy_outputs): (&[usize], &[usize]) = match kind {
            Dct1 => (&[0, n - 1], &[0, n - 1]),
            Dct2 => (&[], &[0]),
            Dct3 => (&[0], &[]),
            Dst2 => (&[], &[n - 1]),
            Dst3 => (&[n - 1], &[]),
            _ => (&[], &[]),
        };
        let ortho = self.norm == Norm::Ortho;
        light_inputs
            .iter()
            .for_each(|&j| x[j] = if ortho { over_root_two(x[j]) } else { x[j] / 2.0 });
        let mut y = unscaled(kind, n, self.inverse, &x);
        heavy_outputs.iter().for_each(|&k| y[k] = if ortho { over_root_two(y[k]) } else { y[k] });
        y
    }

    /// What the norm divides by, for all axes at once so that it is rounded once.
    fn divisor(&self) -> f64 {
        use Kind::*;
        let along = |n: usize| match self.kind {
            Dft | Rdft | Dht | Hadamard | Walsh => n,
            Dct1 => 2 * (n - 1),
            Dst1 => 2 * (n + 1),
            Mdct => n / 2,
            _ => 2 * n,
        };
        let round_trip: f64 =
            self.axes.iter().map(|&axis| along(self.shape[axis]) as f64).product();
        match (self.norm, self.inverse) {
            (Norm::Ortho, _) => round_trip.sqrt(),
            (Norm::Backward, true) | (Norm::Forward, false) => round_trip,
            _ => 1.0,
        }
    }
}

/// Without the rounded constant's bias, which would add up over many axes.
fn over_root_two(value: f64) -> f64 {
    value.mul_add(FRAC_1_SQRT_2, value * -4.833_646_656_726_457e-17)
}

/// The sums with no scaling, and with the cosine and sine transforms' end points at full weight.
fn unscaled(kind: Kind, n: usize, inverse: bool, x: &[f64]) -> Vec<f64> {
    use Kind::*;
    // The angle is (2j + a)(2k + b) steps of a circle of 8m.
    let (m, a, b) = match kind {
        Dft | Rdft | Dht => return fourier(kind, n, inverse, x),
        Hadamard | Walsh => {
            let entry = signs(kind, n);
            let entry = |k, j| if inverse { entry(j, k) } else { entry(k, j) };
            return (0..n).map(|k| sum((0..n).map(|j| x[j] * entry(k, j)))).collect();
        }
        Dct1 => (n - 1, 0, 0),
        Dct2 => (n, 1, 0),
        Dct3 => (n, 0, 1),
        Dct4 | Dst4 => (n, 1, 1),
        Dst1 => (n + 1, 2, 2),
        Dst2 => (n, 1, 2),
        Dst3 => (n, 2, 1),
        Mdct if inverse => (n, 1, n + 1),
        Mdct => (n, n + 1, 1),
        _ => unreachable!("{kind} has no definition here"),
    };
    let circle = Circle::new(8 * m);
    let lag = if matches!(kind, Dst1 | Dst2 | Dst3 | Dst4) { 6 * m } else { 0 };
    let (outputs, factor) = if kind == Mdct { (n << u8::from(inverse), 1.0) } else { (n, 2.0) };
    (0..outputs).map(|k| factor * circle.dot(x, a * (2 * k + b) + lag, 2 * (2 * k + b))).collect()
}

fn fourier(kind: Kind, n: usize, inverse: bool, x: &[f64]) -> Vec<f64> {
    let circle = Circle::new(8 * n);
    let cos = |x: &[f64], k| circle.dot(x, 0, 8 * k);
    let sin = |x: &[f64], k| circle.dot(x, 6 * n, 8 * k);
    let part = |part: usize| x.iter().skip(part).step_by(2).copied().collect::<Vec<_>>();
    let (mut re, mut im) = (part(0), part(1));
    match (kind, inverse) {
        (Kind::Dht, _) => (0..n).map(|k| cos(x, k) + sin(x, k)).collect(),
        (Kind::Rdft, false) => (0..=n / 2).flat_map(|k| [cos(x, k), -sin(x, k)]).collect(),
        (Kind::Rdft, true) => {
            (1..n.div_ceil(2)).for_each(|j| (re[j], im[j]) = (2.0 * re[j], 2.0 * im[j]));
            (0..n).map(|k| cos(&re, k) - sin(&im, k)).collect()
        }
        _ => (0..n)
            .map(|k| if inverse { n - k } else { k })
            .flat_map(|k| [cos(&re, k) + sin(&im, k), cos(&im, k) - sin(&re, k)])
            .collect(),
    }
}

/// The entry in row `k` and column `j` of a Hadamard or Walsh matrix.
fn signs(kind: Kind, n: usize) -> impl Fn(usize, usize) -> f64 {
    let outer = paley(n).expect("a size that exists");
    let n = n / outer.len();
    move |k, j| {
        let (block, k, j) = (outer[k / n][j / n], k % n, j % n);
        let sequency = || (k ^ k >> 1).reverse_bits().checked_shr(usize::BITS - n.ilog2());
        let row = if kind == Kind::Walsh { sequency().unwrap_or(0) } else { k };
        if (row & j).count_ones() % 2 == 0 { block } else { -block }
    }
}

/// The prime of the smallest of Paley's matrices whose size is `n` over a power of two.
pub fn paley_prime(n: usize) -> Option<usize> {
    let sizes = (0..n.trailing_zeros()).rev().map(|twos| n >> twos);
    let mut candidates = sizes.flat_map(|size| [(size - 1, 3), (size / 2 - 1, 1)]);
    let is_prime = |q: usize| q > 2 && (2..=q.isqrt()).all(|divisor| !q.is_multiple_of(divisor));
    candidates.find(|&(q, residue)| q % 4 == residue && is_prime(q)).map(|(q, _)| q)
}

/// That matrix, or `[[1]]` for a power of two.
fn paley(n: usize) -> Option<Vec<Vec<f64>>> {
    if n.is_power_of_two() {
        return Some(vec![vec![1.0]]);
    }
    let q = paley_prime(n)?;
    let size = if q % 4 == 3 { q + 1 } else { 2 * (q + 1) };
    let mut character = vec![-1.0; q];
    (0..q).for_each(|root| character[root * root % q] = f64::from(root != 0));
    let entry = |row: usize, column: usize| {
        let (i, j) = (row % (q + 1), column % (q + 1));
        let conference = match (i, j) {
            (0, _) => f64::from(j != 0),
            (_, 0) => character[q - 1],
            _ => character[(j + q - i) % q],
        };
        match (row > q, column > q) {
            (false, false) => conference + f64::from(i == j),
            (true, true) => -conference - f64::from(i == j),
            _ => conference - f64::from(i == j),
        }
    };
    Some((0..size).map(|row| (0..size).map(|column| entry(row, column)).collect()).collect())
}

/// The cosines of a circle's steps.
struct Circle(Vec<f64>);

impl Circle {
    fn new(steps: usize) -> Self {
        let quarter: Vec<_> = (0..=steps / 4).map(|step| cos_sin(step, steps).0).collect();
        let upper =
            |step: usize| quarter.get(step).copied().unwrap_or_else(|| -quarter[steps / 2 - step]);
        Circle((0..steps).map(|step| upper(step.min(steps - step))).collect())
    }

    /// `Σ x[j] cos(first + j * step)`.
    fn dot(&self, x: &[f64], first: usize, step: usize) -> f64 {
        let steps = self.0.len();
        let (mut at, step) = (first % steps, step % steps);
        sum(x.iter().map(|x| {
            let term = x * self.0[at];
            at += step;
            at -= if at >= steps { steps } else { 0 };
            term
        }))
    }
}

/// The cosine and sine of `step / steps` of a turn, reduced in integers to within an eighth.
pub fn cos_sin(step: usize, steps: usize) -> (f64, f64) {
    let (step, steps) = (step as i64 % steps as i64, steps as i64);
    let quarters = (8 * step + steps) / (2 * steps);
    let (sin, cos) = (TAU * ((4 * step - quarters * steps) as f64 / (4 * steps) as f64)).sin_cos();
    [(cos, sin), (-sin, cos), (-cos, -sin), (sin, -cos)][quarters as usize % 4]
}

/// A sum that carries its rounding errors along.
pub(crate) fn sum(terms: impl Iterator<Item = f64>) -> f64 {
    let (total, error) = terms.fold((0.0, 0.0), |(total, error), term| {
        let next = total + term;
        let absorbed = next - total;
        (next, error + ((total - (next - absorbed)) + (term - absorbed)))
    });
    total + error
}
