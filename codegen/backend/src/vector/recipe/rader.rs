//! [`RaderMap`]'s convolution. With the inputs in the order of the outputs, the first DFT gives its
//! bins backward, so the second can be a forward one too.

use kronel_maths::convolution::RaderMap;

use super::choices::Recipe;
use super::lowering::{Instance, Lowering};
use crate::collecting::Collecting;
use crate::definition::{Line, rader_response};
use crate::real::Real;
use crate::vector::sum::{ComplexSum, Sum};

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
        let rader = RaderMap::new(line.n, line.inverse).expect("candidates offer it for primes");
        let (inner, powers) = (inner_line(line), Vec::from_iter(rader.powers()));
        let permute = |x: &Instance| {
            powers.iter().flat_map(|&j| ComplexSum::at(x, j).into_parts()).collect_vec()
        };
        let spectra = self.apply(recipe, inner, instances.iter().map(permute).collect_vec());

        let mut kernel = rader_response(rader);
        kernel[1..].reverse();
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
            products.push(kernel.iter().enumerate().flat_map(product).collect_vec());
        }
        let totals = self.builder.compute_in_order(&totals);
        self.builder.compute_unmoved(products.iter_mut().flatten());

        let restore = |(results, total): (Instance, &[Sum])| {
            let mut y: Instance = total.iter().cycle().take(2 * line.n).cloned().collect_vec();
            for (&k, result) in powers.iter().zip(results.chunks(2)) {
                y[2 * k..][..2].clone_from_slice(result);
            }
            y
        };
        self.apply(recipe, inner, products)
            .into_iter()
            .zip(totals.chunks(2))
            .map(restore)
            .collect_vec()
    }
}
