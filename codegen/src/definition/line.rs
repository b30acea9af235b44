//! One-dimensional transforms without scaling.

use std::fmt;

use super::hadamard;
use crate::real::Real;
use crate::spec::Kind;

/// One 1-D transform with `norm = none`, on flat reals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Line {
    /// Its family.
    pub kind: Kind,
    /// Its length, as a declaration gives it.
    pub n: usize,
    /// Its direction.
    pub inverse: bool,
}

impl Line {
    /// How many reals it reads.
    pub fn reals_in(self) -> usize {
        Line { inverse: !self.inverse, ..self }.reals_out()
    }

    /// How many reals it writes.
    pub fn reals_out(self) -> usize {
        match (self.kind, self.inverse) {
            (Kind::Dft, _) | (Kind::Mdct, true) => 2 * self.n,
            (Kind::Rdft, false) => 2 * (self.n / 2 + 1),
            _ => self.n,
        }
    }

    /// The same matrix, named without `inverse` if it can be.
    pub(crate) fn canonical(self) -> Line {
        let kind = match self.kind {
            _ if !self.inverse => return self,
            Kind::Dft | Kind::Rdft | Kind::Mdct => return self,
            Kind::Hadamard if !self.n.is_power_of_two() => return self,
            Kind::Dct2 => Kind::Dct3,
            Kind::Dct3 => Kind::Dct2,
            Kind::Dst2 => Kind::Dst3,
            Kind::Dst3 => Kind::Dst2,
            own_inverse => own_inverse,
        };
        Line { kind, n: self.n, inverse: false }
    }

    /// The defining matrix, with a row for each output.
    pub fn matrix(self) -> Vec<Vec<Real>> {
        let entries = Entries::of(self);
        let row = |row| {
            let weighted = entries.places(row).into_iter().zip(&entries.weights);
            weighted.map(|(place, &weight)| entries.values[place] * Real::from(weight)).collect()
        };
        (0..self.reals_out()).map(row).collect()
    }

    /// Transforms vectors that lie back to back, with compensated sums.
    pub(crate) fn apply(self, batch: &[f64]) -> Vec<f64> {
        let entries = Entries::of(self);
        let values: Vec<f64> = entries.values.iter().map(|value| value.to_f64()).collect();
        let weighted: Vec<f64> = batch
            .iter()
            .zip(entries.weights.iter().cycle())
            .map(|(x, weight)| x * weight)
            .collect();
        let (columns, rows) = (self.reals_in(), self.reals_out());
        let mut result = vec![0.0; batch.len() / columns * rows];
        for row in 0..rows {
            let places = entries.places(row);
            for (index, x) in weighted.chunks(columns).enumerate() {
                result[index * rows + row] = dot(&values, &places, x);
            }
        }
        result
    }
}

/// Σ x[j] values[places[j]]. It indexes slices, since iterators are slow in a macro.
fn dot(values: &[f64], places: &[usize], x: &[f64]) -> f64 {
    let (mut sum, mut error, mut j, len) = (0.0, 0.0, 0, x.len());
    while j < len {
        let term = x[j] * values[places[j]];
        let next = sum + term;
        let share = next - sum;
        error += (sum - (next - share)) + (term - share);
        sum = next;
        j += 1;
    }
    sum + error
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{} {}", if self.inverse { "inverse " } else { "" }, self.kind, self.n)
    }
}

/// A matrix whose entries are a few values, each column with a weight.
struct Entries {
    line: Line,
    /// One period of a cosine, or of cos + sin for Hartley, or 1 and −1 for Hadamard.
    values: Vec<Real>,
    weights: Vec<f64>,
    paley: Vec<Vec<bool>>,
}

impl Entries {
    fn of(line: Line) -> Entries {
        let line @ Line { kind, n, inverse } = line.canonical();
        let period = match kind {
            Kind::Hadamard | Kind::Walsh => 2,
            Kind::Dct1 => 2 * (n - 1),
            Kind::Dst1 => 4 * (n + 1),
            Kind::Dct4 | Kind::Dst4 | Kind::Mdct => 8 * n,
            _ => 4 * n,
        };
        let mut values = vec![Real::ZERO; period];
        for place in 0..=period / 4 {
            let cos = Real::cos_sin(place as i64, period as u64).0;
            (values[period / 2 - place], values[period / 2 + place]) = (-cos, -cos);
            (values[place], values[(period - place) % period]) = (cos, cos);
        }
        if kind == Kind::Dht {
            values = (0..period).map(|at| values[at].plus(values[(at + 3 * n) % period])).collect();
        }
        let weight = |j: usize| match kind {
            Kind::Rdft if inverse && (j / 2 == 0 || j / 2 * 2 == n) => 1.0,
            Kind::Rdft if inverse => 2.0,
            Kind::Dft | Kind::Rdft | Kind::Dht | Kind::Hadamard | Kind::Walsh | Kind::Mdct => 1.0,
            Kind::Dct1 | Kind::Dct3 if j == 0 => 1.0,
            Kind::Dct1 | Kind::Dst3 if j == n - 1 => 1.0,
            _ => 2.0,
        };
        let order = if kind == Kind::Hadamard { hadamard::paley_order(n) } else { 1 };
        let weights = (0..line.reals_in()).map(weight).collect();
        Entries { line, values, weights, paley: hadamard::paley(order) }
    }

    /// Where in `values` each entry of a row is.
    fn places(&self, row: usize) -> Vec<usize> {
        let Line { kind, n, inverse } = self.line;
        let period = self.values.len();
        // Added to a phase, this turns a cosine into a sine.
        let sine = 3 * period / 4;
        let (k, part) = (row / 2, row % 2);
        let (first, step) = match kind {
            Kind::Hadamard | Kind::Walsh => return self.signs(row),
            Kind::Dft if inverse => (part * sine, 4 * k),
            Kind::Rdft if inverse => (0, 4 * row),
            Kind::Dft | Kind::Rdft => (part * sine, period - 4 * k),
            Kind::Dht => (0, 4 * row),
            Kind::Dct1 => (0, row),
            Kind::Dct2 => (row, 2 * row),
            Kind::Dct3 => (0, 2 * row + 1),
            Kind::Dct4 => (2 * row + 1, 4 * row + 2),
            Kind::Dst1 => (sine + 2 * row + 2, 2 * row + 2),
            Kind::Dst2 => (sine + row + 1, 2 * row + 2),
            Kind::Dst3 => (sine + 2 * row + 1, 2 * row + 1),
            Kind::Dst4 => (sine + 2 * row + 1, 4 * row + 2),
            Kind::Mdct if inverse => (2 * row + 1 + n, 2 * (2 * row + 1 + n)),
            Kind::Mdct => ((n + 1) * (2 * row + 1), 4 * row + 2),
        };
        let is_complex = kind == Kind::Dft || kind == Kind::Rdft && inverse;
        let mut all = vec![0; self.weights.len()];
        let (places, mut phase, mut j) = (&mut all[..], first % period, 0);
        while j < places.len() {
            places[j] = phase;
            j += 1;
            if is_complex {
                places[j] = (phase + period / 4) % period;
                j += 1;
            }
            phase = (phase + step) % period;
        }
        all
    }

    fn signs(&self, row: usize) -> Vec<usize> {
        let Line { kind, n, inverse } = self.line;
        let row = if kind == Kind::Walsh { hadamard::row_of_sequency(row, n) } else { row };
        let block = n / self.paley.len();
        let sign = |column: usize| {
            let (i, j) = (row / block, column / block);
            let outer = if inverse { self.paley[j][i] } else { self.paley[i][j] };
            (usize::from(outer) + (row & column & (block - 1)).count_ones() as usize) % 2
        };
        (0..n).map(sign).collect()
    }
}
