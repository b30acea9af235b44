//! Rader's algorithm. With the nonzero indices as powers of a generator `g`, a DFT of prime length
//! is a cyclic correlation, which two DFTs of one point fewer compute:
//!
//! `X[g^m] = x[0] + Σ(q) x[g^q] w^(g^(q + m))`

use super::{Instance, Lowering, Recipe};
use crate::definition::Line;
use crate::integers::units;
use crate::real::Real;
use crate::vector::sum::{ComplexSum, Sum, turn};

pub(super) fn inner_line(line: Line) -> Line {
    Line { n: line.n - 1, inverse: false, ..line }
}

impl Lowering<'_> {
    pub(super) fn rader(
        &mut self,
        line: Line,
        recipe: &Recipe,
        instances: &[Instance],
    ) -> Vec<Instance> {
        let (inner, powers) = (inner_line(line), units(line.n));
        let permute =
            |x: &Instance| powers.iter().flat_map(|&j| ComplexSum::at(x, j).into_parts()).collect();
        let spectra = self.apply(recipe, inner, instances.iter().map(permute).collect());

        let kernel = kernel(line, &powers);
        let (mut totals, mut products) = (Vec::new(), Vec::<Instance>::new());
        for (x, spectrum) in instances.iter().zip(&spectra) {
            totals
                .extend(ComplexSum::at(spectrum, 0).followed_by(ComplexSum::at(x, 0)).into_parts());
            // Added to bin 0, `x[0]` reaches every output.
            let product = |(k, &factor): (usize, &(Real, Real))| {
                let product = ComplexSum::at(spectrum, k).times(factor);
                if k == 0 { product.followed_by(ComplexSum::at(x, 0)) } else { product }
                    .into_parts()
            };
            products.push(kernel.iter().enumerate().flat_map(product).collect());
        }
        let totals = self.builder.compute_in_order(&totals);
        self.builder.compute_at_home(products.iter_mut().flatten());

        let restore = |(results, total): (Instance, &[Sum])| {
            let mut y: Instance = total.iter().cycle().take(2 * line.n).cloned().collect();
            for (&k, result) in powers.iter().zip(results.chunks(2)) {
                y[2 * k..][..2].clone_from_slice(result);
            }
            y
        };
        self.apply(recipe, inner, products).into_iter().zip(totals.chunks(2)).map(restore).collect()
    }
}

/// The sequence whose DFT is `w^(g^r)`.
fn kernel(line: Line, powers: &[usize]) -> Vec<(Real, Real)> {
    let (len, sign) = (powers.len(), if line.inverse { 1 } else { -1 });
    let roots: Vec<_> = powers.iter().map(|&power| turn(sign * power as isize, line.n)).collect();
    let twiddles: Vec<_> = (0..len).map(|r| turn(r as isize, len)).collect();
    let entry = |k: usize| {
        let terms = || roots.iter().enumerate().map(|(r, &root)| (root, twiddles[k * r % len]));
        let re: Real = terms().map(|(a, b)| a.0 * b.0 - a.1 * b.1).sum();
        let im: Real = terms().map(|(a, b)| a.0 * b.1 + a.1 * b.0).sum();
        (re / Real::count(len), im / Real::count(len))
    };
    (0..len).map(entry).collect()
}
