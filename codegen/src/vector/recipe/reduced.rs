//! Each real transform as a simpler one between two sparse steps, down to a complex DFT of half the
//! length. The steps only build sums, so a chain of reductions costs one step on each side.

use super::{Instance, Lowering, Recipe};
use crate::definition::Line;
use crate::integers::{bit_reversed, inverse};
use crate::real::Real;
use crate::spec::Kind;
use crate::vector::sum::{ComplexSum, Sum, turn};

/// What `line` reduces to.
pub(super) fn inner_line(line: Line) -> Option<Line> {
    let (n, halves) = (line.n, line.n.is_multiple_of(2));
    let (kind, n, inverse) = match line.canonical().kind {
        _ if n < 4 => return None,
        Kind::Rdft if halves => (Kind::Dft, n / 2, line.inverse),
        Kind::Dct4 if halves => (Kind::Dft, n / 2, false),
        Kind::Dht | Kind::Dct2 | Kind::Dct4 => (Kind::Rdft, n, false),
        Kind::Dct3 => (Kind::Rdft, n, true),
        Kind::Dct1 => (Kind::Rdft, 2 * (n - 1), false),
        Kind::Dst1 => (Kind::Rdft, 2 * (n + 1), false),
        Kind::Dst2 => (Kind::Dct2, n, false),
        Kind::Dst3 => (Kind::Dct3, n, false),
        Kind::Dst4 | Kind::Mdct => (Kind::Dct4, n, false),
        Kind::Walsh => (Kind::Hadamard, n, false),
        _ => return None,
    };
    Some(Line { kind, n, inverse })
}

pub(super) fn can_pair(line: Line) -> bool {
    line.kind == Kind::Rdft && !line.inverse
}

impl Lowering<'_> {
    pub(super) fn reduced(
        &mut self,
        line: Line,
        recipe: &Recipe,
        paired: bool,
        instances: &[Instance],
    ) -> Vec<Instance> {
        let inner = inner_line(line).expect("candidates reduce only what can be");
        let results =
            self.apply(recipe, inner, instances.iter().map(|x| before(line, x)).collect());
        if paired {
            return self.untangle_in_pairs(line.n, &results);
        }
        results.iter().map(|v| after(line, v)).collect()
    }

    /// With `Z' = conj Z[m − k]` and `T = a (Z[k] − Z')`, both `X[k] = Z' + T` and
    /// `X[m − k] = conj (Z[k] − T)`. That is fewer multiplications, but needs steps of its own.
    fn untangle_in_pairs(&mut self, n: usize, spectra: &[Instance]) -> Vec<Instance> {
        let (m, pairs) = (n / 2, n.div_ceil(4));
        let own = |i: usize| ComplexSum::at(&spectra[i / pairs], i % pairs);
        let mirror =
            |i: usize| ComplexSum::at(&spectra[i / pairs], (m - i % pairs) % m).conjugate();
        let mut step = |formula: &dyn Fn(usize) -> ComplexSum| {
            let sums: Vec<Sum> =
                (0..spectra.len() * pairs).flat_map(|i| formula(i).into_parts()).collect();
            self.builder.compute_in_order(&sums)
        };
        let difference = step(&|i| own(i).followed_by(mirror(i).negated()));
        let turned =
            step(&|i| ComplexSum::at(&difference, i).times(untangling_weights(i % pairs, n).0));
        let low = step(&|i| ComplexSum::at(&turned, i).followed_by(mirror(i)));
        let high = step(&|i| own(i).followed_by(ComplexSum::at(&turned, i).negated()).conjugate());
        let bin = |t: usize, k: usize| match k {
            _ if k < pairs => ComplexSum::at(&low, t * pairs + k),
            _ if m - k < pairs => ComplexSum::at(&high, t * pairs + m - k),
            _ => ComplexSum::at(&spectra[t], k).conjugate(),
        };
        (0..spectra.len()).map(|t| (0..=m).flat_map(|k| bin(t, k).into_parts()).collect()).collect()
    }
}

/// The inner transform's input.
fn before(line: Line, x: &[Sum]) -> Instance {
    let n = line.n;
    let reals = |len: usize, real: &dyn Fn(usize) -> Sum| (0..len).map(real).collect();
    let complexes = |len: usize, value: &dyn Fn(usize) -> ComplexSum| {
        (0..len).flat_map(|j| value(j).into_parts()).collect()
    };
    match line.canonical().kind {
        Kind::Rdft if line.inverse => complexes(n / 2, &|k| {
            let twice_conjugated = |(re, im): (Real, Real)| (re + re, -(im + im));
            let (a, b) = untangling_weights(k, n);
            let mirror = ComplexSum::at(x, n / 2 - k).conjugate();
            ComplexSum::at(x, k)
                .times(twice_conjugated(a))
                .followed_by(mirror.times(twice_conjugated(b)))
        }),
        Kind::Dct1 => reals(2 * (n - 1), &|j| x[j.min(2 * (n - 1) - j)].clone()),
        Kind::Dst1 => reals(2 * (n + 1), &|j| match j {
            _ if j % (n + 1) == 0 => Sum::zero(),
            _ if j <= n => x[j - 1].clone(),
            _ => x[2 * n + 1 - j].negated(),
        }),
        // Makhoul's order: the even samples, then the odd ones backwards.
        Kind::Dct2 => reals(n, &|j| x[if 2 * j < n { 2 * j } else { 2 * (n - j) - 1 }].clone()),
        Kind::Dct3 => complexes(n / 2 + 1, &|k| {
            let im = x.get(n - k).map_or_else(Sum::zero, Sum::negated);
            ComplexSum { re: x[k].clone(), im }.times(turn(k as isize, 4 * n))
        }),
        Kind::Dct4 if n % 2 == 1 => {
            let mut signed = x.to_vec();
            for (j, sum) in x.iter().enumerate() {
                let (residue, sign) = split_modulo_8n(2 * j + 1, 1, n);
                signed[residue] = sum.times(sign);
            }
            signed
        }
        Kind::Dct4 => complexes(n / 2, &|j| {
            ComplexSum { re: x[2 * j].clone(), im: x[n - 1 - 2 * j].clone() }
                .times(turn(-(4 * j as isize + 1), 8 * n))
        }),
        Kind::Dst2 => alternate(x),
        Kind::Dst3 | Kind::Dst4 => reversed(x),
        Kind::Mdct if !line.inverse => reals(n, &|j| {
            let aliases = [3 * n / 2 - 1 - j, (3 * n / 2 + j) % (2 * n)];
            let [a, b] = aliases.map(|sample| x[sample].times(mdct_fold(sample, n).1));
            a.followed_by(b)
        }),
        _ => x.to_vec(),
    }
}

/// The output, from the inner transform's.
fn after(line: Line, v: &[Sum]) -> Instance {
    let n = line.n;
    let reals = |len: usize, real: &dyn Fn(usize) -> Sum| (0..len).map(real).collect();
    let bin = |k: usize| {
        if 2 * k < n { ComplexSum::at(v, k) } else { ComplexSum::at(v, n - k).conjugate() }
    };
    let doubled = |(re, im): (Real, Real)| (re + re, im + im);
    match line.canonical().kind {
        Kind::Rdft if !line.inverse => {
            let untangle = |k: usize| {
                let ((a, b), m) = (untangling_weights(k, n), n / 2);
                ComplexSum::at(v, k % m)
                    .times(a)
                    .plus(ComplexSum::at(v, (m - k) % m).conjugate().times(b))
            };
            (0..=n / 2).flat_map(|k| untangle(k).into_parts()).collect()
        }
        Kind::Dht => reals(n, &|k| bin(k).times((Real::ONE, Real::ONE)).re),
        Kind::Dct1 => reals(n, &|k| v[2 * k].clone()),
        Kind::Dst1 => reals(n, &|k| v[2 * k + 3].negated()),
        Kind::Dct2 => reals(n, &|k| bin(k).times(doubled(turn(-(k as isize), 4 * n))).re),
        Kind::Dct3 => reals(n, &|k| v[if k % 2 == 0 { k / 2 } else { n - 1 - k / 2 }].clone()),
        Kind::Dct4 if n % 2 == 1 => reals(n, &|k| {
            // An odd number is its own inverse modulo 8.
            let (residue, sign) = split_modulo_8n(2 * k + 1, n, n);
            let gain = Real::TWO.sqrt() * sign;
            bin(residue * inverse(8 % n, n) % n).times((gain, -gain)).re
        }),
        Kind::Dct4 => reals(n, &|k| {
            let turned = |j: usize| ComplexSum::at(v, j).times(doubled(turn(-(j as isize), 2 * n)));
            if k % 2 == 0 { turned(k / 2).re } else { turned((n - 1 - k) / 2).im.negated() }
        }),
        Kind::Dst2 => reversed(v),
        Kind::Dst3 | Kind::Dst4 => alternate(v),
        Kind::Mdct if line.inverse => reals(2 * n, &|sample| {
            let (index, weight) = mdct_fold(sample, n);
            v[index].times(weight)
        }),
        Kind::Walsh => reals(n, &|k| v[bit_reversed(k ^ k >> 1, n)].clone()),
        _ => v.to_vec(),
    }
}

/// `a` and `b` in `X[k] = a Z[k] + b conj Z[n/2 − k]`, where `Z` is the DFT of the samples taken
/// as complex pairs. They are `(1 ∓ i w(n)^k) / 2`.
fn untangling_weights(k: usize, n: usize) -> ((Real, Real), (Real, Real)) {
    let ((cos, sin), half) = (turn(k as isize, n), Real::HALF);
    (((Real::ONE - sin) * half, -cos * half), ((Real::ONE + sin) * half, cos * half))
}

/// For odd `n`, the DCT-IV's angle `a b / 8n` turns, with `a` and `b` odd, is an odd number of eighths
/// plus a number of n-ths. The eighths give only signs. For a factor `odd` that counts `eighths`
/// times among them, this is its index in a real DFT, and its sign there.
fn split_modulo_8n(odd: usize, eighths: usize, n: usize) -> (usize, Real) {
    let octant = odd * eighths % 8;
    let residue = if octant % 4 == 1 { odd % n } else { (n - odd % n) % n };
    (residue, Real::ONE.negated_if(octant == 3 || octant == 5))
}

/// The element of a DCT-IV that one of an MDCT's `2n` samples aliases to, and its weight there.
fn mdct_fold(sample: usize, n: usize) -> (usize, Real) {
    let (shifted, half) = (sample + n / 2, Real::HALF);
    match shifted / n {
        0 => (shifted, half),
        1 => (2 * n - 1 - shifted, -half),
        _ => (shifted - 2 * n, -half),
    }
}

fn alternate(x: &[Sum]) -> Instance {
    x.iter()
        .enumerate()
        .map(|(j, sum)| if j % 2 == 0 { sum.clone() } else { sum.negated() })
        .collect()
}

fn reversed(x: &[Sum]) -> Instance {
    x.iter().rev().cloned().collect()
}
